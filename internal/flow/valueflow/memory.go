package valueflow

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file lets the form do without memory. While a block is lowered, l.cells lists the storage whose contents are
// known, so that a load can become the value that is there:
//
//	p.n = 1    // remembers the cell p.n
//	x := p.n   // x is the constant 1
//	q.n = 2    // forgets p.n, since q may be p
//	f()        // forgets all but the private variables, whose addresses have not escaped
//
// Storage is followed if it has an [address]. Where paths meet, a cell whose values differ gets a phi.

// maxCells bounds what is remembered about memory at one point. Forgetting is always sound.
const maxCells = 64

// A path is a sequence of fields, as a list that begins with the last. The empty path is nil. Paths are interned, so
// equal paths are the same pointer.
type path struct {
	parent *path
	field  *types.Var
}

// extend returns the path p followed by field.
func (l *lowering) extend(p *path, field *types.Var) *path {
	key := path{p, field}
	interned := l.paths[key]
	if interned == nil {
		interned = &key
		l.paths[key] = interned
	}
	return interned
}

// concat returns the path p followed by the path q.
func (l *lowering) concat(p, q *path) *path {
	if q == nil {
		return p
	}
	return l.extend(l.concat(p, q.parent), q.field)
}

func (p *path) hasPrefix(prefix *path) bool {
	for p != nil && p != prefix {
		p = p.parent
	}
	return p == prefix
}

// An address names storage by the values that lead to it.
type address struct {
	base  *Value // a pointer, slice or map; nil if the storage is not followed
	index *Value // the index into a slice or the key of a map; nil for a pointer
	path  *path  // the fields that are selected from there
}

// A site is an address with what is needed to tell whether it aliases another.
type site struct {
	address
	variable *variable        // the variable that the storage is a part of, or nil if that is not known
	location sharing.Location // its class, for telling aliases by type
}

// A cell is storage whose contents are known to be value.
type cell struct {
	site
	value *Value
}

// A leaf is a field, at any depth of a struct, that is worth following.
type leaf struct {
	path  *path
	value *Value
}

// siteOf returns the site that pointer points to.
func (l *lowering) siteOf(pointer ssa.Value) site {
	switch p := pointer.(type) {
	case *ssa.FieldAddr:
		s := l.siteOf(p.X)
		fields := structOf(p.X.Type())
		if fields == nil {
			return site{variable: s.variable}
		}
		field := fields.Field(p.Field)
		s.path = l.extend(s.path, field)
		s.location = s.location.Field(field)
		return s
	case *ssa.IndexAddr:
		s := site{location: sharing.Contents(p.X.Type())}
		if source.Under[*types.Slice](p.X.Type()) != nil {
			s.base = l.value(p.X)
			s.index = l.canonical(l.value(p.Index))
		} else if source.Under[*types.Pointer](p.X.Type()) != nil {
			// The elements of an array are not followed, but a store to one still changes its variable.
			s.variable = l.siteOf(p.X).variable
			s.location = s.location.Element(pointee(p.Type()))
		}
		return s
	}
	base := l.value(pointer)
	t := pointee(pointer.Type())
	switch {
	case t == nil:
		return site{}
	case l.variables[base] != nil:
		return site{address{base: base}, l.variables[base], sharing.Variable(nil, t)}
	}
	return site{address{base: base}, nil, sharing.Contents(pointer.Type())}
}

// entryOf is the site of m[key]. It is followed only if equal keys surely find one entry, which rules out NaN, and if
// the entry is no struct or array.
func (l *lowering) entryOf(m, key ssa.Value) site {
	s := site{location: sharing.Contents(m.Type())}
	if t := source.Under[*types.Map](m.Type()); t != nil && l.pkg.IsPlainKey(t.Key()) && !source.IsAggregate(t.Elem()) {
		s.base = l.value(m)
		s.index = l.canonical(l.value(key))
	}
	return s
}

// canonical returns one value for all equal constants, so that they make equal addresses.
func (l *lowering) canonical(v *Value) *Value {
	if v.Op != Const || v.Constant() == nil {
		return v
	}
	key := v.Constant().ExactString()
	if l.constants[key] == nil {
		l.constants[key] = v
	}
	return l.constants[key]
}

func pointee(t types.Type) types.Type {
	if p := source.Under[*types.Pointer](t); p != nil {
		return p.Elem()
	}
	return nil
}

// structOf returns the struct that t is or points to, or nil.
func structOf(t types.Type) *types.Struct {
	if elem := pointee(t); elem != nil {
		t = elem
	}
	return source.Under[*types.Struct](t)
}

// leavesOf appends to into the path, after prefix, of each leaf of t: each field, at any depth, that the function reads
// and whose class is not Other. A type that is no struct is its own leaf.
func (l *lowering) leavesOf(t types.Type, prefix *path, into []*path) []*path {
	fields := source.Under[*types.Struct](t)
	if fields == nil {
		// One struct gets at most half the cells, so that it cannot crowd out all else.
		if ShapeOf(t).Class != Other && len(into) < maxCells/2 {
			into = append(into, prefix)
		}
		return into
	}
	for field := range fields.Fields() {
		if l.readFields[field] {
			into = l.leavesOf(field.Type(), l.extend(prefix, field), into)
		}
	}
	return into
}

// at returns the site of the part of s that the fields in rest select.
func (l *lowering) at(s site, rest *path) site {
	if rest != nil {
		s.path = l.concat(s.path, rest)
		s.location = s.location.Field(rest.field)
	}
	return s
}

// findCell returns the value that cells know to be at a, or nil.
func findCell(cells []cell, a address) *Value {
	for i := range cells {
		if cells[i].address == a {
			return cells[i].value
		}
	}
	return nil
}

// remember notes that s holds v, unless s is not followed or the function never reads it.
func (l *lowering) remember(s site, v *Value) {
	unreadField := s.path != nil && !l.readFields[s.path.field]
	unreadVariable := s.variable != nil && !s.variable.loaded
	followed := s.base != nil && v.Class != Other
	if !followed || unreadField || unreadVariable {
		return
	}
	if len(l.cells) == maxCells {
		// Private variables outlive calls, so they are the last to go.
		oldest := max(slices.IndexFunc(l.cells, func(c cell) bool { return !l.isPrivate(c.variable) }), 0)
		l.cells = slices.Delete(l.cells, oldest, oldest+1)
	}
	l.cells = append(l.cells, cell{s, v})
}

// load returns the value of type t at s: the one remembered there, or else a new unknown value that it remembers. A
// struct is loaded leaf by leaf.
func (l *lowering) load(s site, t types.Type) *Value {
	if source.Under[*types.Struct](t) != nil {
		whole := l.newValue(Aggregate, t)
		for _, p := range l.leavesOf(t, nil, nil) {
			l.leaves[whole] = append(l.leaves[whole], leaf{p, l.load(l.at(s, p), p.field.Type())})
		}
		return whole
	}
	if v := findCell(l.cells, s.address); v != nil {
		return v
	}
	v := l.newValue(Unknown, t)
	l.remember(s, v)
	return v
}

// store forgets the cells that s may alias, and then remembers that s holds v, of type t.
func (l *lowering) store(s site, v *Value, t types.Type) {
	private := l.isPrivate(s.variable)
	l.invalidate(func(c *cell) bool {
		switch {
		case private || l.isPrivate(c.variable): // a private variable has no alias
			nested := c.path.hasPrefix(s.path) || s.path.hasPrefix(c.path)
			return c.variable == s.variable && s.base != nil && nested
		case l.f.Source.File.Unsafe: // types then say nothing of what a pointer leads to
			return true
		case s.variable != nil && c.variable != nil && s.variable != c.variable:
			return false
		}
		return c.address == s.address || sharing.Overlap(l.pkg, s.location, c.location)
	})
	if s.base == nil {
		return
	}
	for _, p := range l.leavesOf(t, nil, nil) {
		l.remember(l.at(s, p), l.project(v, p))
	}
}

// project returns the part of the struct v at p.
func (l *lowering) project(v *Value, p *path) *Value {
	if p == nil {
		return v
	}
	v = l.project(v, p.parent)
	field := l.extend(nil, p.field)
	t := p.field.Type()
	if v.Op == Const {
		return l.zero(t)
	}
	if i := slices.IndexFunc(l.leaves[v], func(f leaf) bool { return f.path == field }); i >= 0 {
		return l.leaves[v][i].value
	}
	// Make a value for the field, and hand down to it the leaves that lie inside.
	part := l.newValue(Unknown, t)
	part.Block = v.Block
	for _, f := range l.leaves[v] {
		if f.path.hasPrefix(field) {
			l.leaves[part] = append(l.leaves[part], leaf{l.strip(f.path), f.value})
		}
	}
	l.leaves[v] = append(l.leaves[v], leaf{field, part})
	return part
}

// strip removes the first field of p.
func (l *lowering) strip(p *path) *path {
	if p.parent == nil {
		return nil
	}
	return l.extend(l.strip(p.parent), p.field)
}

// forget drops the cells for which changed returns true.
func (l *lowering) forget(changed func(*cell) bool) {
	kept := l.cells[:0]
	for i := range l.cells {
		if !changed(&l.cells[i]) {
			kept = append(kept, l.cells[i])
		}
	}
	l.cells = kept
}

// invalidate is like forget, for cells that may have been written. A watched form also gets an [Overwritten] step that
// lists their values.
func (l *lowering) invalidate(changed func(*cell) bool) {
	if l.f.watched {
		watch := l.newValue(Overwritten, nil)
		l.block.Values = append(l.block.Values, watch)
		for i := range l.cells {
			if changed(&l.cells[i]) {
				watch.Args = append(watch.Args, l.cells[i].value)
			}
		}
	}
	l.forget(changed)
}

// clobber forgets the cells that unknown code can change. If written is not nil, it also forgets the private variables
// for which written returns true.
func (l *lowering) clobber(written func(*variable) bool) { l.clobberBy(nil, written) }

// clobberBy is like clobber, for a call of callee if that is not nil. Only a trace makes use of callee, to forget less.
func (l *lowering) clobberBy(callee *types.Func, written func(*variable) bool) {
	if l.tracing != nil {
		l.loosen(callee, written)
		return
	}
	l.invalidate(func(c *cell) bool { return !l.isPrivate(c.variable) || written != nil && written(c.variable) })
}

// merge gives the current block the cells that all its predecessors know. At
// the head of a loop each gets a phi, which is dropped later if nothing changes it.
func (l *lowering) merge() {
	var known [][]cell // the cells at the end of each predecessor that has been lowered
	complete := true   // no predecessor is still to be lowered
	for _, e := range l.f.Flow.In(l.block.Index) {
		if l.f.Flow.Reachable(e.From) && l.f.Flow.Retreats(e) {
			complete = false
		} else if l.f.Flow.Reachable(e.From) {
			known = append(known, l.exits[e.From])
		}
	}
	l.cells = nil
	if len(known) == 0 {
		return
	}
	l.cells = slices.Clone(known[0])
	if len(known) == 1 && complete {
		return
	}
	l.forget(func(c *cell) bool {
		same := complete
		for _, other := range known[1:] {
			v := findCell(other, c.address)
			if v == nil {
				return true
			}
			same = same && v == c.value
		}
		if !same {
			phi := l.newPhi(c.value.Shape)
			l.cellPhis = append(l.cellPhis, cell{c.site, phi})
			c.value = phi
		}
		return false
	})
}

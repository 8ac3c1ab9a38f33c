package interproc

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// Effects is the engine's own summary: what the lowering of a trace must know of a callee. Since every other summary
// is inferred from a trace, this one comes first, and from the syntax alone: it is the join of what the function and all
// that it can call do themselves. So a change to it needs no body of any caller.
type Effects struct {
	// Sets holds the names of the fields and globals that the function may set, among those that can be compared with nil.
	Sets    []string // sorted
	SetsAny bool     // there are more than mostSets

	// MayStop is set unless all that the function calls, as a statement, is known to return.
	MayStop bool
}

// mostSets bounds [Effects.Sets]. Past it a call is taken to set every field, which only loses findings.
const mostSets = 24

// effectsLattice orders effects by inclusion.
type effectsLattice struct{}

func (effectsLattice) Bottom() Effects             { return Effects{} }
func (effectsLattice) Copy(_, src Effects) Effects { return src } // Join never changes a list in place

func (effectsLattice) Join(dst, src Effects) (Effects, bool) {
	isNew := func(name string) bool { return !dst.maySet(name) }
	beginsToStop := src.MayStop && !dst.MayStop
	dst.MayStop = dst.MayStop || src.MayStop
	if dst.SetsAny || !src.SetsAny && !slices.ContainsFunc(src.Sets, isNew) {
		return dst, beginsToStop
	}
	names := slices.Concat(dst.Sets, src.Sets)
	slices.Sort(names)
	dst.Sets = slices.Compact(names)
	if src.SetsAny || len(dst.Sets) > mostSets {
		dst.Sets = nil
		dst.SetsAny = true
	}
	return dst, true
}

func (e Effects) maySet(name string) bool { return e.SetsAny || slices.Contains(e.Sets, name) }

// solveEffects gives all the members of c their effects, which are the same since each can call every other.
func (c *Component) solveEffects() {
	var all Effects
	for _, f := range c.Members {
		all, _ = effectsLattice{}.Join(all, Effects{Sets: f.Sets, MayStop: f.MayStop})
		for callee := range f.targets {
			all, _ = effectsLattice{}.Join(all, callee.effects)
			all.MayStop = all.MayStop || !callee.isVisible
		}
	}
	for _, f := range c.Members {
		f.node.effects = all
	}
}

// noteAccess notes the fields that n selects, and the fields and globals that it assigns or takes the address of.
func (r *Record) noteAccess(pkg *source.Package, n ast.Node) {
	set := func(e ast.Expr) {
		v, ok := pkg.Object(ast.Unparen(e)).(*types.Var)
		if ok && !source.IsLocal(v) && valueflow.ShapeOf(v.Type()).Nilable() {
			r.Sets = append(r.Sets, v.Name())
		}
	}
	switch n := n.(type) {
	case *ast.AssignStmt:
		for _, target := range n.Lhs {
			set(target)
		}
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			set(n.X)
		}
	case *ast.SelectorExpr:
		if r.Callees != nil { // otherwise no callee is known to set anything
			r.noteFields(pkg.Info.Selections[n])
		}
	}
}

// noteStop notes a statement after which execution may not go on, as far as its own text shows.
func (r *Record) noteStop(pkg *source.Package, imported func(string) *Exports, n ast.Node) {
	switch n := n.(type) {
	case *ast.ForStmt:
		r.MayStop = r.MayStop || n.Cond == nil
	case *ast.SelectStmt:
		r.MayStop = r.MayStop || len(n.Body.List) == 0
	case *ast.ExprStmt:
		call, ok := n.X.(*ast.CallExpr)
		if !ok {
			return
		}
		switch callee := pkg.Info.Uses[source.CalleeName(call)].(type) {
		case *types.Builtin:
			r.MayStop = r.MayStop || !pkg.MayReturn(call)
		case *types.Func:
			if isOurs(callee, pkg, imported) && !source.IsAbstract(callee) { // its own effects will say
				r.AsksIfStops = r.AsksIfStops || source.SeemsToStop(call)
			} else if !r.MayStop {
				r.MayStop = !model.IsStandard(callee) || isOurs(callee, pkg, imported) || source.SeemsToStop(call)
			}
			r.MayStop = r.MayStop || !pkg.MayReturn(call)
		default: // a function value, which may be a literal whose callees decide whether it stops
			r.MayStop = true
			r.AsksIfStops = r.AsksIfStops || source.SeemsToStop(call)
		}
	}
}

// noteFields notes a field that is selected, and the embedded fields on the way to any member. selection may be nil.
func (r *Record) noteFields(selection *types.Selection) {
	if selection == nil {
		return
	}
	for field := range embeddedFields(selection) {
		r.Reads.add(field.Name())
	}
	if selection.Kind() == types.FieldVal {
		r.Reads.add(selection.Obj().Name())
	}
}

// embeddedFields yields the fields that a selection goes through on the way to its member.
func embeddedFields(selection *types.Selection) iter.Seq[*types.Var] {
	return func(yield func(*types.Var) bool) {
		t, path := selection.Recv(), selection.Index()
		for _, index := range path[:len(path)-1] {
			if pointer := source.Under[*types.Pointer](t); pointer != nil {
				t = pointer.Elem()
			}
			field := source.Under[*types.Struct](t).Field(index)
			if !yield(field) {
				return
			}
			t = field.Type()
		}
	}
}

// A NameFilter is a Bloom filter: it has the names that were added, and a few others.
type NameFilter [4]uint64

func (filter *NameFilter) add(name string) {
	word, mask := bitFor(name)
	filter[word] |= mask
}

func (filter *NameFilter) has(name string) bool {
	word, mask := bitFor(name)
	return filter[word]&mask != 0
}

func bitFor(name string) (word int, mask uint64) {
	var hash uint32
	for i := range len(name) {
		hash = (hash + uint32(name[i])) * 2654435761 // Knuth's multiplier; the top bits depend on all of the name
	}
	return int(hash >> 30), 1 << (hash >> 24 & 63)
}

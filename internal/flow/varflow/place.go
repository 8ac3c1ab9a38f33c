package varflow

import (
	"go/types"
	"strconv"

	"github.com/mfplint/mfplint/internal/monotone"
)

// A Var is a local variable, parameter or result as one graph sees it.
type Var struct {
	Place // the whole of it
	Obj   *types.Var
	Index int

	Captured bool // it belongs to an enclosing graph
	Exposed  bool // somewhere, code outside the graph can get at it
	Volatile bool // that code may also write it

	read, written, escapes bool       // what the graph, with the closures that it makes, may do to it
	observers              *observers // shared with the other graphs; nil unless some graph captures it
}

// Written reports whether the graph may change v after declaring it.
func (v *Var) Written() bool { return v.written }

// A Place is a variable, or a field or constant-index element of a place.
type Place struct {
	Var    *Var
	Parent *Place

	// Span is its bits in a set of places: a first bit for whatever part of it no other place names, and then the bits
	// of each place inside it. If the function names only p.x, the span of p has two bits, for p.* and p.x.
	Span monotone.Span

	field    *types.Var // the field of Parent that it is, or nil for an element
	index    int64      // the index of that element
	children []*Place
}

// IsVar reports whether p is a whole variable.
func (p *Place) IsVar() bool { return p.Parent == nil }

// Covers reports whether q is p or a part of it.
func (p *Place) Covers(q *Place) bool { return p.Span.From <= q.Span.From && q.Span.To <= p.Span.To }

// Overlaps reports whether p and q share storage.
func (p *Place) Overlaps(q *Place) bool { return p.Covers(q) || q.Covers(p) }

func (p *Place) String() string {
	switch {
	case p.IsVar():
		return p.Var.Obj.Name()
	case p.field != nil:
		return p.Parent.String() + "." + p.field.Name()
	}
	return p.Parent.String() + "[" + strconv.FormatInt(p.index, 10) + "]"
}

// Members names the largest places in p that lie wholly in set. A place of
// which only the unnamed rest is in the set ends in ".*".
func (p *Place) Members(set monotone.Bits) (names []string) {
	count := 0
	for range set.Within(p.Span) {
		count++
	}
	if count == p.Span.To-p.Span.From {
		return []string{p.String()}
	}
	if set.Has(p.Span.From) {
		names = append(names, p.String()+".*")
	}
	for _, child := range p.children {
		names = append(names, child.Members(set)...)
	}
	return names
}

// find returns the child of p for a field or, if field is nil, for an index. It returns nil if there is no such child.
func (p *Place) find(field *types.Var, index int64) *Place {
	for _, child := range p.children {
		if child.field == field && child.index == index {
			return child
		}
	}
	return nil
}

// child is like find, but adds the child if it is missing.
func (p *Place) child(field *types.Var, index int64) *Place {
	child := p.find(field, index)
	if child == nil {
		child = &Place{Var: p.Var, Parent: p, field: field, index: index}
		p.children = append(p.children, child)
	}
	return child
}

// number gives p and the places in it their spans, and returns the next free bit.
func (p *Place) number(next int) int {
	p.Span.From = next
	next++
	for _, child := range p.children {
		next = child.number(next)
	}
	p.Span.To = next
	return next
}

// variable returns the Var for obj, and adds it on first use.
func (g *Graph) variable(obj *types.Var) *Var {
	v := g.vars[obj]
	if v == nil {
		v = &Var{Obj: obj, Index: len(g.Vars), Captured: true} // until it is declared
		v.Var = v
		g.vars[obj] = v
		g.Vars = append(g.Vars, v)
	}
	return v
}

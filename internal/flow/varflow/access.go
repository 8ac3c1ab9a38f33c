package varflow

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file answers, for the passes that follow a [Term], whether an operation can read or change it. Storage is either
// a place, which the graph follows exactly, or memory, which is known only by its [sharing.Location].

// An Access is the storage that one operation may read or write.
type Access struct {
	place  *Place            // the place that is accessed, or nil
	memory *sharing.Location // the memory that is accessed, or nil if the access is to a place that is not exposed
	pkg    *source.Package
}

// Changes returns the storage that op may write, or false if op writes nothing.
func (g *Graph) Changes(op *Op) (Access, bool) {
	if !op.Is(Write, Store, Call, Declare) {
		return Access{}, false
	}
	return g.access(op), true
}

// Sees returns the storage that op may read, or false if op reads nothing.
func (g *Graph) Sees(op *Op) (Access, bool) {
	if !op.Is(Read, Load, Call) {
		return Access{}, false
	}
	return g.access(op), true
}

// access returns the storage of op. An exposed place also counts as memory, since a pointer may lead to it.
func (g *Graph) access(op *Op) Access {
	e, spelled := op.Node.(ast.Expr)
	anonymous := !spelled && op.Place == nil
	switch {
	case op.Place != nil && !op.Place.Var.Exposed:
		return Access{place: op.Place}
	// All of memory may be meant. In a file that imports unsafe, types say nothing of what a pointer leads to.
	case op.Kind == Call || g.Func.File.Unsafe || anonymous:
		return Access{op.Place, &sharing.Location{}, g.Func.Pkg}
	case op.Place != nil:
		obj := op.Place.Var.Obj
		return Access{op.Place, new(sharing.Variable(obj, obj.Type())), g.Func.Pkg}
	}
	at := sharing.LocationOf(g.Func.Pkg, e)
	return Access{memory: &at, pkg: g.Func.Pkg}
}

func (a Access) overlaps(at sharing.Location) bool {
	return a.memory != nil && sharing.Overlap(a.pkg, *a.memory, at)
}

// Touches reports whether a may include the storage that t denotes.
func (a Access) Touches(t *Term) bool {
	samePlace := a.place != nil && t.Place != nil && a.place.Overlaps(t.Place)
	return samePlace || t.Memory != nil && a.overlaps(*t.Memory)
}

// Moves reports whether writing a may change an operand of t, as writing i does to s[i].
func (a Access) Moves(t *Term) bool {
	movesPlace := a.place != nil && slices.ContainsFunc(t.places, a.place.Overlaps)
	return movesPlace || slices.ContainsFunc(t.memory, a.overlaps)
}

// Disturbs reports whether writing a may change the value of t.
func (a Access) Disturbs(t *Term) bool { return a.Touches(t) || a.Moves(t) }

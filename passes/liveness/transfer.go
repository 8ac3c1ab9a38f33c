package liveness

import (
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// effect returns what op does to the set of live places: the places that some path reads before it overwrites them.
func effect(op *varflow.Op) (e monotone.Effect) {
	switch {
	case op.Kind == varflow.Read, op.Kind == varflow.Escape && op.Observes:
		e.Gen = op.Place.Span
	case op.Kind == varflow.Write && !op.Assign.Weak:
		e.Kill = op.Place.Span
	}
	return e
}

// live returns the liveness problem for g.
func live(g *varflow.Graph) *monotone.Problem[monotone.Bits] {
	return &monotone.Problem[monotone.Bits]{
		Graph: g.Flow, Direction: monotone.Backward, Steps: g.Steps,
		Lattice: monotone.May{Size: g.Places}, Boundary: monotone.NewBits(g.Places),
		Transfer: monotone.GenKill(func(block, step int) monotone.Effect { return effect(g.Op(block, step)) }),
	}
}

// stronglyLive returns the strong liveness problem for g, in which a read that only feeds an assignment counts only if
// that assignment is itself useful. The problem is not gen/kill, but it is still distributive. owns comes from
// [ownsContents].
func stronglyLive(g *varflow.Graph, owns func(*varflow.Var) bool) *monotone.Problem[monotone.Bits] {
	p := live(g)
	plain := p.Transfer
	p.Transfer = func(block, step int, set monotone.Bits) (monotone.Bits, bool) {
		op := g.Op(block, step)
		// A feeding read is accounted for at its assignment, below.
		if op.Feeds {
			return set, true
		}
		useful := op.Is(varflow.Write, varflow.Fill) && (set.HasAny(op.Place.Span) || showsElsewhere(op, owns))
		set, _ = plain(block, step, set)
		if useful {
			for _, source := range op.Assign.Sources {
				set.AddSpan(source.Span)
			}
		}
		return set, true
	}
	return p
}

// showsElsewhere reports whether the write op can be observed other than by reading its place in this graph.
func showsElsewhere(op *varflow.Op, owns func(*varflow.Var) bool) bool {
	writesContents := op.Kind == varflow.Fill || op.Assign.Appends
	return op.Assign.Shared || writesContents && !owns(op.Place.Var)
}

// ownsContents returns a test for whether a variable of g only ever holds a slice, map or pointer that the function has
// made and hands to nobody. What is stored in that can be read only through the variable. The set of such variables is
// computed on first use.
func ownsContents(g *varflow.Graph) func(*varflow.Var) bool {
	var owners monotone.Bits
	return func(v *varflow.Var) bool {
		if owners == nil {
			owners = g.Owners()
		}
		return owners.Has(v.Index)
	}
}

// unread solves p, and returns the reachable writes and fills after which no part of their place is live. A fill, such
// as m[k] = v, sets a part of what a variable refers to. It omits writes that code outside the graph may read.
func unread(g *varflow.Graph, p *monotone.Problem[monotone.Bits]) (writes []varflow.Point) {
	solution := monotone.MFP(p)
	for _, block := range g.Flow.Order() {
		solution.Replay(block, func(step int, after monotone.Bits) {
			op := g.Op(block, step)
			if op.Is(varflow.Write, varflow.Fill) && !op.Assign.Shared && !after.HasAny(op.Place.Span) {
				writes = append(writes, varflow.Point{Block: block, Step: step})
			}
		}, nil)
	}
	return writes
}

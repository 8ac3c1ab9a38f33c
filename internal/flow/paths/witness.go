package paths

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Witness is one path from the entry of a function to a fault.
type Witness struct {
	Trace *valueflow.Trace
	Edges []monotone.Edge
	Fault *valueflow.Value

	// Turns are the branches, from where the machine starts, that are worth showing: those that start it, that test
	// what it follows, or whose other edge cannot lead to the fault.
	Turns []Turn
}

// A Turn is the way that a path goes at a condition or case.
type Turn struct {
	Expr  ast.Expr
	Holds bool // the path takes the edge on which Expr is true
	Cond  *valueflow.Value

	OnSubject, OnCompanion bool // the condition is about the machine's subject, or about its companion
}

// Witness returns a path on which the machine raises alarm, or nil if it finds none.
func (r *Run[K]) Witness(alarm Alarm[K]) *Witness {
	block := alarm.Step.Block
	step := slices.Index(block.Values, alarm.Step)
	raises := func(s state[K]) bool {
		r.track.raised = r.track.raised[:0]
		r.problem.Transfer(block.Index, step, monotone.Clone(r.problem.Lattice, s))
		return slices.Contains(r.track.raised, alarm)
	}
	r.seeksWitness = true
	edges, found := r.simulation.Witness(block.Index, step, raises, &r.explorer.budget)
	r.seeksWitness = false
	if !found {
		if r.explorer.budget.Steps <= 0 {
			r.explorer.Trace.Source.Exceed(OutOfBudget)
		}
		return nil
	}
	w := &Witness{Trace: r.explorer.Trace, Edges: edges, Fault: alarm.Step}
	r.findTurns(w)
	return w
}

// findTurns replays w to set its Turns. A branch is one if it starts the machine, if it tests the machine's subject or
// companion, or if its other edge cannot lead to the fault.
func (r *Run[K]) findTurns(w *Witness) {
	f := w.Trace
	s := monotone.Clone(r.problem.Lattice, r.problem.Boundary)
	for _, e := range w.Edges {
		for step := range f.Blocks[e.From].Values {
			s, _ = r.problem.Transfer(e.From, step, s)
		}
		before := s.State
		branch := f.Blocks[e.From].Branch
		s, _ = r.problem.Edge(e, s)
		if !s.Started || branch == nil || branch.Expr == nil {
			continue
		}
		turn := Turn{
			Expr:        branch.Expr,
			Holds:       e.Index == 0,
			Cond:        branch.Cond,
			OnSubject:   before.Subject.FeedInto(f, branch.Cond),
			OnCompanion: before.Companion.FeedInto(f, branch.Cond),
		}
		other := f.Flow.Out(e.From)[1-e.Index]
		isOnFollowed := turn.OnSubject || turn.OnCompanion
		if isOnFollowed || !before.Started || !w.mayStillFail(other) {
			w.Turns = append(w.Turns, turn)
		}
	}
}

// mayStillFail reports whether the fault can be reached over other, the edge of a branch that w does not take, without
// coming back to that branch.
func (w *Witness) mayStillFail(other monotone.Edge) bool {
	goal := w.Fault.Block.Index
	avoidsBranch := func(e monotone.Edge) bool { return e.To != other.From }
	return other.To == goal || w.Trace.Flow.Search(other.To, monotone.Forward, avoidsBranch).Has(goal)
}

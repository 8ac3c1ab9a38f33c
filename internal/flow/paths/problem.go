package paths

import (
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file joins a machine and the fact domains into one dataflow problem, and says which edges are not worth taking.

// A state is the state of a machine, with what is known on all the paths that bring it.
type state[K comparable] struct {
	State[K]
	facts   facts.State
	answers answers
}

// lattice joins only the facts and answers, since the simulation never joins states whose [State] differs.
type lattice[K comparable] struct{ facts monotone.Lattice[facts.State] }

func (l lattice[K]) Bottom() state[K] { return state[K]{facts: l.facts.Bottom()} }

func (l lattice[K]) Copy(dst, src state[K]) state[K] {
	return state[K]{src.State, l.facts.Copy(dst.facts, src.facts), src.answers}
}

func (l lattice[K]) Join(dst, src state[K]) (state[K], bool) {
	joined, grew := l.facts.Join(dst.facts, src.facts)
	common, shrank := dst.answers.common(src.answers)
	return state[K]{src.State, joined, common}, grew || shrank
}

// newProblem returns the dataflow problem that applies first the machine and then the facts at each step and edge.
func (r *Run[K]) newProblem(d *domains, precision Precision) *monotone.Problem[state[K]] {
	trace := r.explorer.Trace
	t := &r.track

	// The transitions work on t and current, which saves an allocation for each step.
	var current facts.State
	t.Facts = d.Env(&current)
	t.product = d.Product
	enter := func(s state[K]) {
		t.State = s.State
		t.stopped = false
		current = s.facts
	}

	isWorthFollowing := r.worthFollowing(precision)
	p := &monotone.Problem[state[K]]{Graph: trace.Flow, Lattice: lattice[K]{d.problem.Lattice}, Steps: d.problem.Steps}
	p.Transfer = func(block, step int, s state[K]) (_ state[K], passes bool) {
		enter(s)
		t.step = trace.Blocks[block].Values[step]
		r.step(t.step, t)
		if !t.stopped {
			current, passes = d.problem.Transfer(block, step, current)
		}
		return state[K]{t.State, current, s.answers}, passes
	}
	p.Edge = func(e monotone.Edge, s state[K]) (_ state[K], passes bool) {
		if r.seeksWitness {
			var isConsistent bool
			s.answers, isConsistent = s.answers.cross(trace, e)
			if !isConsistent {
				return s, false
			}
		}
		enter(s)
		if r.machine.Edge != nil {
			r.machine.Edge(e, t)
		}
		t.Subject.cross(trace, e)
		t.Companion.cross(trace, e)
		if !t.stopped && isWorthFollowing(e, &t.State) && !r.explorer.isImplausible(e, t.Facts) {
			current, passes = d.problem.Edge(e, current)
		}
		return state[K]{t.State, current, s.answers}, passes
	}
	if widen := d.problem.Widen; widen != nil {
		p.Widen = func(block, round int, previous, grown state[K]) state[K] {
			grown.facts = widen(block, round, previous.facts, grown.facts)
			return grown
		}
	}
	return p
}

// worthFollowing returns a test for whether the machine, in some state, may yet raise an alarm after some edge.
func (r *Run[K]) worthFollowing(precision Precision) func(monotone.Edge, *State[K]) bool {
	m := &r.machine
	switch {
	case precision == Local:
		return func(_ monotone.Edge, s *State[K]) bool { return s.Started && (m.Lasting || s.Subject != Aliases{}) }
	case m.Origin == nil:
		return func(monotone.Edge, *State[K]) bool { return true }
	}
	// A machine that has not started matters only on the way to its origin.
	anyEdge := func(monotone.Edge) bool { return true }
	toOrigin := r.explorer.Trace.Flow.Search(m.Origin.Index, monotone.Backward, anyEdge)
	toOrigin.Add(m.Origin.Index)
	return func(e monotone.Edge, s *State[K]) bool { return s.Started || toOrigin.Has(e.To) }
}

// isImplausible recognises the edge on which err == ErrSomething or isSomething(err) holds although err is nil. Nothing
// proves that it is never taken, but no reader would believe it, so no path takes it. A callee that seems to return
// true for a nil error, such as a test's assertion, is exempt.
func (x *Explorer) isImplausible(e monotone.Edge, at facts.Env) bool {
	branch := x.Trace.Blocks[e.From].Branch
	if branch == nil {
		return false
	}
	cond := branch.Cond
	if call, _ := x.Trace.Producer(cond); call != nil {
		isNilError := func(o valueflow.Operand) bool { return source.IsError(o.Inner) && at.IsNil(o.Value) }
		asksOfNilError := e.Index == 0 && slices.ContainsFunc(call.Event().Operands, isNilError)
		return asksOfNilError && !x.models.Model(call.Event()).Has(model.Asserts)
	}
	if !cond.IsComparison() || cond.Args[0].Class != valueflow.Interface {
		return false
	}
	isEqual := (cond.Token() == token.EQL) == (e.Index == 0)
	isSpelledNil := slices.ContainsFunc(cond.Args, (*valueflow.Value).IsNil)
	return isEqual && !isSpelledNil && at.IsNil(cond.Args[0]) != at.IsNil(cond.Args[1])
}

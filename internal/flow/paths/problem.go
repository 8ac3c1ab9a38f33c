package paths

import (
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A state is that of a machine, with the facts of all the paths that bring it.
type state[K comparable] struct {
	State[K]
	facts facts.State
}

// lattice joins only the facts, since the simulation joins no states whose machines differ.
type lattice[K comparable] struct{ facts monotone.Lattice[facts.State] }

func (l lattice[K]) Bottom() state[K] { return state[K]{facts: l.facts.Bottom()} }

func (l lattice[K]) Copy(dst, src state[K]) state[K] {
	return state[K]{src.State, l.facts.Copy(dst.facts, src.facts)}
}

func (l lattice[K]) Join(dst, src state[K]) (state[K], bool) {
	joined, changed := l.facts.Join(dst.facts, src.facts)
	return state[K]{src.State, joined}, changed
}

// newProblem runs the machine beside the facts. When it screens, it drops the paths on which nothing more can happen.
func (r *Run[K]) newProblem(d *domains, screens bool) *monotone.Problem[state[K]] {
	f := r.explorer.Func
	m := r.machine
	t := &r.track
	var current facts.State
	t.Facts = d.Env(&current)
	t.product = d.Product
	var toOrigin monotone.Bits
	if !screens && m.Origin != nil {
		toOrigin = f.Flow.Search(m.Origin.Index, monotone.Backward, func(monotone.Edge) bool { return true })
		toOrigin.Add(m.Origin.Index)
	}
	p := &monotone.Problem[state[K]]{Graph: f.Flow, Lattice: lattice[K]{d.problem.Lattice}, Steps: d.problem.Steps}
	p.Transfer = func(block, step int, s state[K]) (_ state[K], passes bool) {
		t.State = s.State
		current = s.facts
		t.stopped = false
		t.step = f.Blocks[block].Values[step]
		m.Step(t.step, t)
		if !t.stopped {
			current, passes = d.problem.Transfer(block, step, current)
		}
		return state[K]{t.State, current}, passes
	}
	p.Edge = func(e monotone.Edge, s state[K]) (_ state[K], passes bool) {
		t.State = s.State
		current = s.facts
		t.stopped = false
		if m.Edge != nil {
			m.Edge(e, t)
		}
		t.Subject.cross(f, e)
		t.Companion.cross(f, e)
		goesOn := !screens && (m.Origin == nil || toOrigin.Has(e.To))
		if t.Started {
			goesOn = !screens || m.Lasting || t.Subject != Aliases{}
		}
		if goesOn && !t.stopped && !findsNilToBeAFailure(f, e, t.Facts) {
			current, passes = d.problem.Edge(e, current)
		}
		return state[K]{t.State, current}, passes
	}
	if widen := d.problem.Widen; widen != nil {
		p.Widen = func(block, round int, previous, grown state[K]) state[K] {
			return state[K]{grown.State, widen(block, round, previous.facts, grown.facts)}
		}
	}
	return p
}

// findsNilToBeAFailure recognises the edge on which err == ErrSomething or isSomething(err) holds
// although err is nil. Nothing proves that it is never taken, but no reader would believe it.
func findsNilToBeAFailure(f *valueflow.Func, e monotone.Edge, at facts.Env) bool {
	branch := f.Blocks[e.From].Branch
	if branch == nil {
		return false
	}
	cond := branch.Cond
	if call, _ := f.Producer(cond); call != nil {
		isNilError := func(o valueflow.Operand) bool { return source.IsError(o.Inner) && at.IsNil(o.Value) }
		isAssertion := strings.Contains(call.Event().Name(), "NoErr") || strings.Contains(call.Event().Name(), "Nil")
		return e.Index == 0 && !isAssertion && slices.ContainsFunc(call.Event().Operands, isNilError)
	}
	if !cond.IsComparison() || cond.Args[0].Class != valueflow.Interface {
		return false
	}
	isEqual := (cond.Token() == token.EQL) == (e.Index == 0)
	isSpelledNil := slices.ContainsFunc(cond.Args, (*valueflow.Value).IsNil)
	return isEqual && !isSpelledNil && at.IsNil(cond.Args[0]) != at.IsNil(cond.Args[1])
}

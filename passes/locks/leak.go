package locks

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// leaks reports each exit that keeps the mutex, if the mutex is released at another exit of at least the same
// [exitRank]:
//
//	r.mu.Lock()
//	if err := announce(name); err != nil {
//		return err // keeps r.mu, which the last exit releases
//	}
//	r.mu.Unlock()
func (m mutex) leaks() {
	if len(m.run.Alarms) == 0 || m.isMeantToLock() || m.r.Skips(m.r.Func.File.Test) {
		return
	}
	release, best, isFree := m.bestRelease()
	for _, a := range m.run.Alarms {
		keeps := a.Kind == exits && a.Phase.hold.mode() != noMode && m.tookIt(a)
		// If another path gets to the same exit with the mutex free, the lock or the unlock is conditional, and the two
		// conditions may well go together.
		if !keeps || isFree[a.Step] {
			continue
		}
		// To keep the mutex at a better exit than any that releases it looks deliberate.
		if m.rankOf(a.Step) > best || m.handsItOut(a.Step) {
			continue
		}
		w := m.run.Witness(a)
		if w != nil {
			w.Turns = turnsAfter(w, a.Phase.since)
			isFree[a.Step] = true // so that this exit is reported only once
			d := m.r.Add("lockleak", evidence.Step(m.f, a.Step))
			d.Idiom = m.r.Func.File.Test
			since := evidence.Path(d, w, evidence.Step(m.f, a.Phase.since), "it is locked here")
			releaseLine := m.r.Func.Pkg.Line(evidence.Step(m.f, release).Pos())
			d.Say("this returns with %s still %s since %s%s; other paths release it, as at line %d",
				m.name(), modeWords[a.Phase.hold.mode()], since, evidence.When(w), releaseLine)
		}
	}
}

// bestRelease returns the highest rank of an exit at which the mutex is released, and a release for the message to
// cite. isFree holds the exits that some path reaches with the mutex free.
func (m mutex) bestRelease() (release *valueflow.Value, best exitRank, isFree map[*valueflow.Value]bool) {
	best = failing - 1 // below every exit, so that nothing is reported if there is no release
	isFree = map[*valueflow.Value]bool{}
	for _, a := range m.run.Alarms {
		switch isHeld := a.Phase.hold.mode() != noMode; {
		case a.Kind == released && m.tookIt(a) && m.isInLoopOrClosure(a.Step):
			// Such a release belongs to no one exit, so it counts against all of them.
			best = last
			release = a.Step
		case a.Kind == lost && m.tookIt(a) && isHeld:
			// The path is given up before its exit, but an unlock just ahead shows that a release is meant.
			if unlock := m.unlockAfter(a.Step); unlock != nil {
				best = max(best, early)
				release = unlock
			}
		case a.Kind == exits && m.tookIt(a) && a.Phase.hold == free:
			isFree[a.Step] = true
			if rank := m.rankOf(a.Step); rank >= best {
				best = rank
				release = a.Phase.since
			}
		}
	}
	return release, best, isFree
}

// isMeantToLock reports whether the function is declared with a name that says that it returns locked.
// That is a matter of intent, which its body cannot show.
func (m mutex) isMeantToLock() bool {
	declared := m.r.Func.Object()
	return declared != nil && m.f.Node == m.r.Func.Node && model.Guess(declared).Has(model.Acquires)
}

// tookIt reports whether the function has taken the mutex itself, and did not get it from its caller.
func (m mutex) tookIt(a alarm) bool {
	if a.Phase.first == nil {
		return false
	}
	effect, _ := m.all.effectAt(a.Phase.first, m.place)
	return effect.Takes != noMode
}

// isInLoopOrClosure reports whether a release is in a loop, or is left to a closure.
func (m mutex) isInLoopOrClosure(release *valueflow.Value) bool {
	if release.Op == valueflow.Return {
		return false
	}
	isLater := release.Event().Literal != nil
	anyEdge := func(monotone.Edge) bool { return true }
	return isLater || m.f.Flow.Search(release.Block.Index, monotone.Forward, anyEdge).Has(release.Block.Index)
}

// unlockAfter returns a release of the mutex in the block of a step that was not understood, or nil.
func (m mutex) unlockAfter(step *valueflow.Value) *valueflow.Value {
	for _, v := range step.Block.Values {
		if v.Op == valueflow.Invoke && v.Pos > step.Pos {
			if effect, _ := m.all.effectAt(v, m.place); effect.Leaves == free {
				return v
			}
		}
	}
	return nil
}

// An exitRank orders the exits of a function by how normal they are. A function that returns locked on purpose does so
// at its most normal exit.
type exitRank int

const (
	failing exitRank = iota // it returns an error that may not be nil
	early                   // it is neither of the others
	last                    // it is the last exit in the source
)

// rankOf returns the rank of a return.
func (m mutex) rankOf(ret *valueflow.Value) exitRank {
	switch e := ret.Event(); {
	case m.isFinal(ret):
		return last
	case e.CanFail() && !e.Operands[len(e.Operands)-1].Value.IsNil():
		return failing
	}
	return early
}

// isFinal reports whether ret is the last return in the source. One without a position is at the closing brace.
func (m mutex) isFinal(ret *valueflow.Value) bool {
	for other := range m.f.Steps(valueflow.Return) {
		if ret.Pos.IsValid() && (other.Pos > ret.Pos || !other.Pos.IsValid()) {
			return false
		}
	}
	return true
}

// handsItOut reports whether a return gives its caller a way to unlock: a function, or the thing that is locked.
func (m mutex) handsItOut(ret *valueflow.Value) bool {
	return slices.ContainsFunc(ret.Event().Operands, func(o valueflow.Operand) bool {
		isFunc := source.Under[*types.Signature](o.Type) != nil && !o.Value.IsNil()
		return isFunc || o.Place.Contains(m.place)
	})
}

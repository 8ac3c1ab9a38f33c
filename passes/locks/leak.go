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

// leaks reports each exit that keeps the mutex, if another that is no worse releases it.
func (m mutex) leaks() {
	if len(m.run.Alarms) == 0 || m.isMeantToLock() || m.r.Skips(m.r.Func.File.Test) {
		return
	}
	release, best, isFree := m.bestRelease()
	for _, a := range m.run.Alarms {
		keeps := a.Kind == exits && a.Phase.hold.mode() != noMode && m.tookIt(a)
		if !keeps || isFree[a.Step] {
			continue
		}
		if isMeant := m.standing(a.Step) > best || m.handsItOut(a.Step); isMeant {
			continue
		}
		if w := m.run.Witness(a); w != nil {
			w.Turns = turnsAfter(w, a.Phase.since)
			isFree[a.Step] = true
			d := m.r.Add("lockleak", evidence.Step(m.f, a.Step))
			d.Idiom = m.r.Func.File.Test
			since := evidence.Path(d, w, evidence.Step(m.f, a.Phase.since), "it is locked here")
			d.Say("this returns with %s still %s since %s%s; other paths release it, as at line %d",
				m.name(), modeWords[a.Phase.hold.mode()], since, evidence.When(w), m.r.Func.Pkg.Line(evidence.Step(m.f, release).Pos()))
		}
	}
}

// bestRelease returns the release that leads to the exit of the best standing, and the exits that some path reaches with the mutex free.
func (m mutex) bestRelease() (release *valueflow.Value, best standing, isFree map[*valueflow.Value]bool) {
	best = failing - 1
	isFree = map[*valueflow.Value]bool{}
	for _, a := range m.run.Alarms {
		switch isHeld := a.Phase.hold.mode() != noMode; {
		case a.Kind == released && m.tookIt(a) && m.goesOn(a.Step):
			best = last
			release = a.Step
		case a.Kind == lost && m.tookIt(a) && isHeld:
			if unlock := m.unlockAfter(a.Step); unlock != nil {
				best = max(best, early)
				release = unlock
			}
		case a.Kind == exits && m.tookIt(a) && a.Phase.hold == free:
			isFree[a.Step] = true
			if m.standing(a.Step) >= best {
				best = m.standing(a.Step)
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

// goesOn reports whether a release is in a loop, or is left to a closure.
func (m mutex) goesOn(release *valueflow.Value) bool {
	if release.Op == valueflow.Return {
		return false
	}
	isLater := release.Event().Literal != nil
	return isLater || m.f.Flow.Search(release.Block.Index, monotone.Forward, func(monotone.Edge) bool { return true }).Has(release.Block.Index)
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

// A standing orders the exits of a function. One that returns locked on purpose does so at its best.
type standing int

const (
	failing standing = iota
	early
	last
)

func (m mutex) standing(ret *valueflow.Value) standing {
	switch e := ret.Event(); {
	case m.isFinal(ret):
		return last
	case e.CanFail() && !e.Operands[len(e.Operands)-1].Value.IsNil():
		return failing
	}
	return early
}

func (m mutex) isFinal(ret *valueflow.Value) bool {
	for other := range m.f.Steps(valueflow.Return) {
		if ret.Pos.IsValid() && (other.Pos > ret.Pos || !other.Pos.IsValid()) {
			return false
		}
	}
	return true
}

// handsItOut reports whether a return gives its caller a function, or the thing that is locked.
func (m mutex) handsItOut(ret *valueflow.Value) bool {
	return slices.ContainsFunc(ret.Event().Operands, func(o valueflow.Operand) bool {
		isFunc := source.Under[*types.Signature](o.Type) != nil && !o.Value.IsNil()
		return isFunc || o.Place.Contains(m.place)
	})
}

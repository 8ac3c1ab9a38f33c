package locks

import (
	"cmp"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// misuse reports a second lock or a bad unlock, and whether it has found a path to that.
func (m mutex) misuse(a alarm) bool {
	idiom := m.isMeant(a)
	w := m.run.Witness(a)
	if w == nil || m.r.Skips(idiom) {
		return false
	}
	call := a.Phase.Culprit
	held := a.Phase.Hold.Mode()
	effect, _ := m.all.EffectAt(call, m.place)
	w.Turns = turnsAfter(w, a.Phase.Since)
	check := "badunlock"
	note := "it is " + cmp.Or(modeWords[held], "released") + " here"
	if a.Kind == summary.LockedTwice {
		check = "doublelock"
	}
	d := m.r.Add(check, evidence.Step(m.f, call))
	d.Idiom = idiom
	since := evidence.Path(d, w, evidence.Step(m.f, a.Phase.Since), note)
	subject := "this"
	when := evidence.When(w)
	if !isDirect(call) {
		subject = evidence.Callee(m.f, call)
	}
	if len(effect.Via) > 0 {
		subject += ", through " + strings.Join(effect.Via, " → ") + ","
	}
	if call != a.Step {
		when = ", on the way out at " + d.Cite("the deferred call runs here", evidence.Step(m.f, a.Step)) + when
	}
	switch {
	case a.Kind == summary.UnlockedBadly && held == summary.NoMode:
		d.Say("%s unlocks %s, which is already released since %s%s", subject, m.name(), since, when)
	case a.Kind == summary.UnlockedBadly:
		d.Say("%s unlocks %s in the other mode: it is %s since %s%s", subject, m.name(), modeWords[held], since, when)
	case held == summary.Shared && effect.Takes == summary.Shared:
		d.Say("%s read-locks %s, which is already read-locked since %s%s: that deadlocks if a writer comes between", subject, m.name(), since, when)
	default:
		d.Say("%s locks %s, which is already %s since %s%s", subject, m.name(), modeWords[held], since, when)
	}
	return true
}

// isMeant reports whether a misuse is a signal, or an experiment in a test.
func (m mutex) isMeant(a alarm) bool {
	// A mutex that the function never releases is a signal, which another goroutine gives.
	if a.Phase.Since == a.Phase.Culprit && !m.run.Has(summary.LockReleased) {
		return true
	}
	mayExperiment := m.r.Func.File.Test && isDirect(a.Phase.Culprit)
	return mayExperiment && (a.Kind == summary.LockedTwice || a.Step.Block == a.Phase.Since.Block)
}

// isDirect reports whether call is to a method of the mutex itself.
func isDirect(call *valueflow.Value) bool {
	return summary.Promises(call.Event())&(contract.Locks|contract.Unlocks) != 0
}

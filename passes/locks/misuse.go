package locks

import (
	"cmp"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file reports the two misuses of a mutex, doublelock and badunlock:
//
//	a.Lock()
//	a.Lock() // doublelock
//	b.RLock()
//	b.Unlock() // badunlock

// misuses reports each call that locks twice or unlocks badly, once. It returns whether there was any alarm of that
// kind.
func (m mutex) misuses() (isMisused bool) {
	reported := map[*valueflow.Value]bool{}
	for _, a := range m.run.Alarms {
		if culprit := a.Phase.culprit; culprit != nil && a.Kind != lost && !reported[culprit] {
			reported[culprit] = m.misuse(a)
		}
	}
	return len(reported) > 0
}

// misuse reports the second lock or bad unlock that an alarm is about. It returns whether it has made a finding.
func (m mutex) misuse(a alarm) bool {
	idiom := m.isMeant(a)
	w := m.run.Witness(a)
	if w == nil || m.r.Skips(idiom) {
		return false
	}
	call := a.Phase.culprit
	held := a.Phase.hold.mode()
	effect, _ := m.all.effectAt(call, m.place)
	w.Turns = turnsAfter(w, a.Phase.since)
	check := "badunlock"
	note := "it is " + cmp.Or(modeWords[held], "released") + " here"
	if a.Kind == lockedTwice {
		check = "doublelock"
	}
	d := m.r.Add(check, evidence.Step(m.f, call))
	d.Idiom = idiom
	since := evidence.Path(d, w, evidence.Step(m.f, a.Phase.since), note)
	subject := "this"
	when := evidence.When(w)
	if !m.all.isDirect(call) {
		subject = evidence.Callee(m.f, call)
	}
	if len(effect.Via) > 0 {
		subject += ", through " + strings.Join(effect.Via, " → ") + ","
	}
	if call != a.Step { // the call is deferred, and the step is the return that runs it
		when = ", on the way out at " + d.Cite("the deferred call runs here", evidence.Step(m.f, a.Step)) + when
	}
	switch {
	case a.Kind == unlockedBadly && held == noMode:
		d.Say("%s unlocks %s, which is already released since %s%s", subject, m.name(), since, when)
	case a.Kind == unlockedBadly:
		d.Say("%s unlocks %s in the other mode: it is %s since %s%s", subject, m.name(), modeWords[held], since, when)
	case held == shared && effect.Takes == shared:
		d.Say("%s read-locks %s, which is already read-locked since %s%s: that deadlocks if a writer comes between",
			subject, m.name(), since, when)
	default:
		d.Say("%s locks %s, which is already %s since %s%s", subject, m.name(), modeWords[held], since, when)
	}
	return true
}

// isMeant reports whether a misuse is an idiom: the mutex serves as a signal, or a test tries out what the misuse does.
func (m mutex) isMeant(a alarm) bool {
	// To lock repeatedly a mutex that the function never releases is to wait for another goroutine to unlock it.
	if a.Phase.since == a.Phase.culprit && !m.run.Has(released) {
		return true
	}
	// An experiment calls the method of the mutex itself: a second lock, or a bad unlock in the same block as the call
	// before.
	mayExperiment := m.r.Func.File.Test && m.all.isDirect(a.Phase.culprit)
	return mayExperiment && (a.Kind == lockedTwice || a.Step.Block == a.Phase.since.Block)
}

package locks

import (
	"cmp"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file has the machine that follows one mutex along the paths of a function. The checks and the inference of
// summaries both run it.

// A phase is what one path has done to a mutex.
type phase struct {
	hold   hold
	since  *valueflow.Value // the call that left the mutex in that hold
	first  *valueflow.Value // the first call that locked or unlocked it
	trying *valueflow.Value // a TryLock whose result has not been tested yet

	// culprit is the call that an alarm is about. For a deferred call, the step of the alarm is the return.
	culprit *valueflow.Value
}

type (
	track = paths.Track[phase]
	alarm = paths.Alarm[phase]
)

// These are the kinds of alarm.
const (
	exits         = iota // the function returns, and its deferred calls have run
	lost                 // something is not understood, so the path is given up
	released             // the mutex is released, or is left to something that may release it
	lockedTwice          // the culprit locks a mutex that is held
	unlockedBadly        // the culprit unlocks a mutex that is free, or held in the other mode
)

// machine returns the machine for the mutex at place.
func (all *touches) machine(place valueflow.Place) paths.Machine[phase] {
	effects := map[*valueflow.Value]effect{}
	isOpaque := false // the mutex changes in the body of a range over a function, which runs an unknown number of times
	for v := range all.f.Steps(valueflow.Invoke, valueflow.Enclose, valueflow.Store, valueflow.Send) {
		if e, touched := all.effectAt(v, place); touched {
			effects[v] = e
			isOpaque = isOpaque || v.Event().InYield && e.Leaves == unknown
		}
	}
	// While the result of a TryLock is untested, it is not known whether the mutex is held.
	isUnderstood := func(e effect, t *track) bool { return e.Leaves != unknown && t.Phase.trying == nil && !isOpaque }
	return paths.Machine[phase]{
		Step: func(v *valueflow.Value, t *track) {
			switch e, touched := effects[v]; {
			case slices.Contains(all.unsolved, v): // a recursive call that is not yet known to return
				t.Stop()
			case v.Op == valueflow.Return && t.Phase.trying == nil:
				t.Raise(exits)
			case v.Op == valueflow.Return, touched && !isUnderstood(e, t):
				giveUp(t)
			case e.Tries:
				t.Phase.trying = v
			case touched:
				apply(t, v, e)
			}
		},
		Defers: func(call *valueflow.Value, t *track) bool {
			e, touched := effects[call]
			return touched && isUnderstood(e, t)
		},
		Lost: giveUp,
		Edge: func(e monotone.Edge, t *track) {
			resolveTry(all.f.Blocks[e.From].Branch, e.Index == 0, t, effects)
			// In the next iteration of a loop the root is another value, so the place is another mutex. A root in block
			// 0, the entry, is in no loop.
			if root := place.Root; root != nil && root.Block.Index == e.To && e.To != 0 {
				if t.Phase.hold.mode() != noMode {
					t.Stop()
				}
				t.Phase = phase{}
				t.DropDeferred()
			}
		},
	}
}

// resolveTry takes the mutex if branch, which may be nil, finds that the pending TryLock has succeeded. holds says
// which way the path goes at branch.
func resolveTry(branch *valueflow.Branch, holds bool, t *track, effects map[*valueflow.Value]effect) {
	try := t.Phase.trying
	if try == nil || branch == nil || branch.Cond != try.Event().FirstResult() {
		return
	}
	t.Phase.trying = nil
	switch {
	case !holds: // the TryLock has failed, and changes nothing
	case t.Phase.hold.mode() != noMode:
		t.Stop() // it cannot succeed, or else holds the mutex twice
	default:
		t.Phase.hold = effects[try].Leaves
		t.Phase.since = try
		t.Phase.first = cmp.Or(t.Phase.first, try)
	}
}

// giveUp ends a path on which something may have happened to the mutex. If the mutex is held, that may be its release.
func giveUp(t *track) {
	if t.Phase.hold.mode() != noMode {
		t.Raise(released)
	}
	t.Raise(lost)
	t.Stop()
}

// apply is the transition for a call whose effect is known.
func apply(t *track, call *valueflow.Value, e effect) {
	t.Start(nil) // the machine follows a place, and no value
	held := t.Phase.hold.mode()
	switch {
	case e.Takes != noMode && held != noMode:
		blame(t, call, lockedTwice)
		return
	case e.Needs != noMode && t.Phase.hold != asBefore && held != e.Needs:
		blame(t, call, unlockedBadly)
		return
	case e.Needs != noMode && held != noMode:
		t.Raise(released)
	}
	if e.Takes != noMode || e.Needs != noMode {
		t.Phase.first = cmp.Or(t.Phase.first, call)
	}
	if e.Leaves != asBefore {
		t.Phase.hold = e.Leaves
		t.Phase.since = call
	}
}

// blame ends a path at a call that deadlocks or panics. It raises lost as well as kind, so that the summary of the
// function says nothing certain of the mutex.
func blame(t *track, call *valueflow.Value, kind int) {
	t.Phase.culprit = call
	t.Raise(kind)
	t.Raise(lost)
	t.Stop()
}

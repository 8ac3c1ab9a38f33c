package summary

import (
	"cmp"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A LockState is what one path has done to a mutex.
type LockState struct {
	Hold  Hold
	Since *valueflow.Value // the call that left it so
	First *valueflow.Value // the first call that touched it

	deferred [3]*valueflow.Value // the latest first
	trying   *valueflow.Value    // a TryLock whose result has not been tested yet

	// Culprit is the call that an alarm is about, which for a deferred one is not its step.
	Culprit *valueflow.Value
}

// These are the kinds of alarm that a [Mutexes.Locker] raises.
const (
	LockExit     = iota // the function returns, and its deferred calls have run
	LockLost            // something is not understood
	LockReleased        // or handed to a closure that may release it
	LockedTwice
	UnlockedBadly
)

// EffectAt returns what the step v does to the mutex at place, and whether it does anything.
func (m *Mutexes) EffectAt(v *valueflow.Value, place valueflow.Place) (effect Effect, touched bool) {
	e := v.Event()
	if v.Op == valueflow.Keep && e.Target.Holds(place) {
		return Effect{Leaves: Unknown}, true
	}
	if v.Is(valueflow.Invoke, valueflow.Enclose) {
		for _, touch := range m.touches[v] {
			isDirect := v.Op == valueflow.Invoke && e.Timing != valueflow.Concurrent
			switch isSame, changes := touch.Place == place, touch.Unlocks() || touch.Leaves.Mode() != NoMode; {
			case isSame && isDirect && !e.InYield:
				effect = touch.Effect
				touched = true
			case isSame && changes, touch.Unlocks() && mayBeSame(touch.Place, place):
				return Effect{Leaves: Unknown}, true
			}
		}
	}
	isSync := e.Callee != nil && source.IsFrom(e.Callee, "sync")
	handsOver := func(o valueflow.Operand) bool { return o.Place == place && (place.Path != "" || place.Global != "") }
	if !touched && !isSync && slices.ContainsFunc(e.Operands, handsOver) {
		return Effect{Leaves: Unknown}, true
	}
	return effect, touched
}

// mayBeSame reports whether two places may be one mutex: they are one field of one type, or one is inside the other, or is the L of a sync.Cond.
func mayBeSame(a, b valueflow.Place) bool {
	isOfCond := a.Field() == "L" || b.Field() == "L"
	isOneField := a.Field() == b.Field() && (a.Owner == b.Owner || min(a.Owner, b.Owner) == "")
	return isOneField || a.Holds(b) || isOfCond
}

// Locker is the machine for the mutex at place.
func (m *Mutexes) Locker(place valueflow.Place) paths.Machine[LockState] {
	f := m.f
	effects := map[*valueflow.Value]Effect{}
	isOpaque := false // an iterator decides how often it changes
	for v := range f.Steps(valueflow.Invoke, valueflow.Enclose, valueflow.Keep) {
		if effect, touched := m.EffectAt(v, place); touched {
			effects[v], isOpaque = effect, isOpaque || v.Event().InYield && effect.Leaves == Unknown
		}
	}
	step := func(v *valueflow.Value, track *paths.Track[LockState]) {
		s := &track.Phase
		switch effect, touched := effects[v]; {
		case v.Op == valueflow.Return:
			leave(track, effects)
		case !touched:
		case effect.Leaves == Unknown || s.trying != nil || isOpaque:
			lose(track)
		case effect.Tries:
			s.trying = v
		case v.Event().Timing == valueflow.Now:
			apply(track, v, effect)
		case s.deferred[len(s.deferred)-1] != nil || slices.Contains(s.deferred[:], v):
			lose(track)
		default:
			copy(s.deferred[1:], s.deferred[:])
			s.deferred[0] = v
		}
	}
	edge := func(e monotone.Edge, track *paths.Track[LockState]) {
		s := &track.Phase
		branch := f.Blocks[e.From].Branch
		if try := s.trying; try != nil && branch != nil && branch.Cond == try.Event().Results[0] {
			s.trying = nil
			if e.Index == 0 && s.Hold.Mode() != NoMode {
				track.Stop() // it cannot succeed, or else holds the mutex twice
			} else if e.Index == 0 {
				s.Hold = effects[try].Leaves
				s.Since = try
				s.First = cmp.Or(s.First, try)
			}
		}
		// In the next round of a loop the root is another value, so the place is another mutex.
		if root := place.Root; root != nil && root.Block.Index == e.To && e.To != 0 {
			if s.Hold.Mode() != NoMode {
				track.Stop()
			}
			*s = LockState{}
		}
	}
	return paths.Machine[LockState]{Step: step, Edge: edge}
}

func lose(track *paths.Track[LockState]) {
	if track.Phase.Hold.Mode() != NoMode {
		track.Raise(LockReleased)
	}
	track.Raise(LockLost)
	track.Stop()
}

// apply makes a call, and reports whether the path goes on.
func apply(track *paths.Track[LockState], call *valueflow.Value, effect Effect) bool {
	s := &track.Phase
	held := s.Hold.Mode()
	track.Start(nil)
	switch {
	case effect.Takes != NoMode && held != NoMode:
		s.Culprit = call
		track.Raise(LockedTwice)
	case effect.Needs != NoMode && s.Hold != AsBefore && held != effect.Needs:
		s.Culprit = call
		track.Raise(UnlockedBadly)
	default:
		if effect.Needs != NoMode && held != NoMode {
			track.Raise(LockReleased)
		}
		if effect.Takes != NoMode || effect.Needs != NoMode {
			s.First = cmp.Or(s.First, call)
		}
		if effect.Leaves != AsBefore {
			s.Hold = effect.Leaves
			s.Since = call
		}
		return true
	}
	track.Raise(LockLost)
	track.Stop()
	return false
}

func leave(track *paths.Track[LockState], effects map[*valueflow.Value]Effect) {
	if track.Phase.trying != nil {
		lose(track)
		return
	}
	for _, call := range track.Phase.deferred {
		if call != nil && !apply(track, call, effects[call]) {
			return
		}
	}
	track.Raise(LockExit)
}

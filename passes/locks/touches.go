package locks

import (
	"cmp"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// A touch is an effect on the mutex at a place. If the place has only a path, it may be any mutex in a field of that
// name.
type touch struct {
	place valueflow.Place
	effect
	isLater bool // it happens at a time that the path does not show, as in a closure or a goroutine
}

// touches holds what the steps of one trace do to mutexes, in terms of the places of that trace.
type touches struct {
	calls   *interproc.Pass
	locking *interproc.Summary[summary]
	f       *valueflow.Trace
	places  []valueflow.Place // the mutexes that are followed
	byStep  map[*valueflow.Value][]touch

	// flagged holds the mutexes whose state a literal may record, as func() { mu.Unlock(); locked = false } does.
	// No summary says what it stores, so a path could contradict the record. Their state is taken to be unknown.
	flagged []valueflow.Place

	unsolved []*valueflow.Value // the recursive calls whose summaries are still bottom, past which no path goes yet
}

// mostMutexes bounds the mutexes that are followed in one function, since each takes a simulation.
const mostMutexes = 16

const tooManyMutexes source.Limit = "there are too many mutexes to follow them all"

// touchesIn collects the touches of all the steps of f.
func touchesIn(p *interproc.Pass, locking *interproc.Summary[summary], f *valueflow.Trace) *touches {
	all := &touches{calls: p, locking: locking, f: f, byStep: map[*valueflow.Value][]touch{}}
	for v := range f.Steps(valueflow.Invoke, valueflow.Enclose, valueflow.Store, valueflow.Send) {
		e := v.Event()
		if v.Is(valueflow.Invoke, valueflow.Enclose) {
			all.addCall(v)
		}
		// A function that captures nothing has no step that makes it, so it counts where it is handed on.
		for _, o := range e.Operands {
			if function := f.FunctionOf(o.Value); function != nil && function.Operands == nil {
				for _, t := range all.touchesOf(function) {
					t.isLater = true
					all.add(v, t)
				}
			}
		}
	}
	return all
}

// touchesOf returns the touches of a call or closure, from its summary.
func (all *touches) touchesOf(call *valueflow.Event) (touches []touch) {
	for _, l := range all.locking.At(all.calls, call).Locks {
		touches = append(touches, touch{place: placeAt(call, l), effect: l.Effect})
	}
	return touches
}

// addCall adds the touches of a call or closure, and those of the functions that the call is given and is certain to
// call.
func (all *touches) addCall(step *valueflow.Value) {
	e := step.Event()
	own := all.touchesOf(e)
	for _, t := range own {
		// A goroutine, a closure for later and an iterator's body all run at times that the path does not show.
		t.isLater = step.Op == valueflow.Enclose || e.Timing == valueflow.Concurrent || e.InYield
		if t.changes() && e.Timing == valueflow.Now && all.f.SetsCaptured(e) {
			all.flagged = append(all.flagged, t.place)
		}
		all.add(step, t)
	}
	if step.Op != valueflow.Invoke || e.Timing == valueflow.Concurrent {
		return
	}
	if e.Timing == valueflow.Now && !all.locking.At(all.calls, e).Returns {
		all.unsolved = append(all.unsolved, step)
	}
	for _, callback := range all.calls.CalledBack(all.f, e) {
		for _, t := range all.touchesOf(callback) {
			// Nothing says how often the callback runs, or when among the callee's own touches. So its touch counts
			// only if it restores the mutex, and the callee leaves that mutex alone.
			interferes := func(other touch) bool { return mayBeSame(other.place, t.place) }
			if !t.changes() && !e.InYield && !slices.ContainsFunc(own, interferes) {
				t.Via = slices.Concat([]string{cmp.Or(callback.Name(), "the function literal")}, t.Via)
				all.add(step, t)
			}
		}
	}
}

// add notes a touch, and follows its mutex if the touch can matter to a path.
func (all *touches) add(step *valueflow.Value, t touch) {
	if t.isLater && !t.changes() {
		return
	}
	all.byStep[step] = append(all.byStep[step], t)
	switch {
	case slices.Contains(all.places, t.place):
	case len(all.places) < mostMutexes:
		all.places = append(all.places, t.place)
	default:
		all.f.Source.Exceed(tooManyMutexes)
	}
}

// placeAt returns the place that a callee's name for a mutex stands for at one call.
func placeAt(call *valueflow.Event, l lock) valueflow.Place {
	mutex := l.Mutex
	place := valueflow.Place{Global: mutex.Global}
	if 0 <= mutex.Operand && mutex.Operand < len(call.Operands) {
		place = call.Operands[mutex.Operand].Place
	}
	if mutex.Path != "" {
		place.Path += mutex.Path
		place.Owner = cmp.Or(l.Owner, mutex.Owner)
	}
	return place
}

// effectAt returns what the step v does to the mutex at place, and whether it does anything.
func (all *touches) effectAt(v *valueflow.Value, place valueflow.Place) (result effect, touched bool) {
	e := v.Event()
	if v.Is(valueflow.Store, valueflow.Send) && e.Target.Contains(place) {
		// The place may be another mutex from here on.
		return unknownEffect, true
	}
	for _, t := range all.byStep[v] {
		isSame := t.place == place
		switch {
		case isSame && slices.Contains(all.flagged, place):
			return unknownEffect, true
		case isSame && !t.isLater:
			result = t.effect
			touched = true
		case isSame && t.changes(), t.unlocks() && mayBeSame(t.place, place):
			// The mutex changes at an unknown time, or may be released under another name.
			return unknownEffect, true
		}
	}
	// Whoever is given the mutex itself may do anything with it.
	isMutex := func(o valueflow.Operand) bool { return o.Place == place && (place.Path != "" || place.Global != "") }
	isPassed := !touched && slices.ContainsFunc(e.Operands, isMutex)
	if isPassed && e.Literal == nil && !all.calls.Model(e).Has(model.BorrowsLocks) {
		return unknownEffect, true
	}
	return result, touched
}

// mayBeSame reports whether two places may be one mutex: they are one field of one type, or b is inside a, or either is
// the L of a sync.Cond, which can be any mutex.
func mayBeSame(a, b valueflow.Place) bool {
	isOfCond := a.Field() == "L" || b.Field() == "L"
	isOneField := a.Field() == b.Field() && (a.Owner == b.Owner || a.Owner == "" || b.Owner == "")
	return isOneField || a.Contains(b) || isOfCond
}

// isDirect reports whether call is to a method of the mutex itself.
func (all *touches) isDirect(call *valueflow.Value) bool {
	return all.calls.Model(call.Event()).Has(model.Locks, model.Unlocks)
}

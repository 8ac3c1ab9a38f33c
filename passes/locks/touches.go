package locks

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// A touch is an effect on the mutex at a place. If the place has only a path, it may be any mutex in a field of that name.
type touch struct {
	place valueflow.Place
	effect
}

// touches holds what the steps of one trace do to mutexes.
type touches struct {
	calls  *interproc.Pass
	f      *valueflow.Trace
	places []valueflow.Place // the mutexes that are followed
	byStep map[*valueflow.Value][]touch

	unsolved []*valueflow.Value // the recursive calls whose summaries are still bottom, past which no path goes yet
}

// mostMutexes bounds the mutexes that are followed in one function, since each takes a simulation.
const mostMutexes = 16

const tooManyMutexes source.Limit = "there are too many mutexes to follow them all"

func touchesIn(p *interproc.Pass, locking *interproc.Summary[summary], f *valueflow.Trace) *touches {
	all := &touches{calls: p, f: f, byStep: map[*valueflow.Value][]touch{}}
	for v := range f.Steps(valueflow.Invoke, valueflow.Enclose) {
		e := v.Event()
		callee := locking.At(p, e)
		if !callee.Returns && v.Op == valueflow.Invoke && e.Timing == valueflow.Now {
			all.unsolved = append(all.unsolved, v)
		}
		for _, l := range callee.Locks {
			t := touch{placeAt(e, l.Mutex), l.Effect}
			if e.Literal != nil {
				if !t.changes() {
					continue
				}
				t = touch{valueflow.Place{Path: "." + t.place.Field(), Owner: t.place.Owner}, unknownEffect}
			}
			all.add(v, t)
		}
	}
	return all
}

func (all *touches) add(step *valueflow.Value, t touch) {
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
func placeAt(call *valueflow.Event, mutex mutexName) valueflow.Place {
	place := valueflow.Place{Global: mutex.Global}
	if 0 <= mutex.Operand && mutex.Operand < len(call.Operands) {
		place = call.Operands[mutex.Operand].Place
	}
	if mutex.Path != "" {
		place.Path += mutex.Path
		place.Owner = mutex.Owner
	}
	return place
}

// effectAt returns what the step v does to the mutex at place, and whether it does anything.
func (all *touches) effectAt(v *valueflow.Value, place valueflow.Place) (result effect, touched bool) {
	e := v.Event()
	if v.Is(valueflow.Store, valueflow.Send) && e.Target.Holds(place) { // the place may be another mutex from here on
		return unknownEffect, true
	}
	// A goroutine, a closure for later and an iterator's body all run at times that the path does not show.
	runsHere := v.Op == valueflow.Invoke && e.Timing != valueflow.Concurrent && !e.InYield
	for _, t := range all.byStep[v] {
		isSame := t.place == place
		switch {
		case isSame && runsHere:
			result = t.effect
			touched = true
		case isSame && t.changes(), t.unlocks() && mayBeSame(t.place, place):
			return unknownEffect, true
		}
	}
	// Whoever is given the mutex itself may do anything with it.
	isMutex := func(o valueflow.Operand) bool { return o.Place == place && (place.Path != "" || place.Global != "") }
	if !touched && slices.ContainsFunc(e.Operands, isMutex) && !all.calls.Model(e).Has(model.BorrowsLocks) {
		return unknownEffect, true
	}
	return result, touched
}

// mayBeSame reports whether two places may be one mutex: they are one field of one type, or one is inside the other,
// or is the L of a sync.Cond.
func mayBeSame(a, b valueflow.Place) bool {
	isOfCond := a.Field() == "L" || b.Field() == "L"
	isOneField := a.Field() == b.Field() && (a.Owner == b.Owner || a.Owner == "" || b.Owner == "")
	return isOneField || a.Holds(b) || isOfCond
}

// isDirect reports whether call is to a method of the mutex itself.
func (all *touches) isDirect(call *valueflow.Value) bool {
	return all.calls.Model(call.Event()).Has(model.Locks, model.Unlocks)
}

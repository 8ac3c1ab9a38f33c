package locks

import (
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// locking is what each function does to mutexes.
var locking = &interproc.Summary[summary]{
	Name:     "locking",
	Uses:     []interproc.Input{interproc.Callbacks},
	Lattice:  summaries{},
	Unknown:  leavesAlone,
	Model:    modelled,
	Infer:    infer,
	Describe: describe,
}

// modelled gives the summary of a method that locks or unlocks its receiver.
func modelled(_ *interproc.Pass, entry model.Entry) (summary, bool) {
	how := exclusive
	if entry.Has(model.Shared) {
		how = shared
	}
	var e effect
	switch {
	case entry.Has(model.Locks):
		e = effect{Takes: how, Leaves: hold(how), Tries: entry.Has(model.Tries)}
	case entry.Has(model.Unlocks):
		e = effect{Needs: how, Leaves: free}
	case entry.Has(model.MayUnlock):
		e = unknownEffect
	default:
		return summary{}, false
	}
	receiver := mutexName{Operand: 0}
	return summary{Returns: true, Locks: []lock{{Mutex: receiver, Effect: e}}}, true
}

// mayTouchMutex reports whether any callee has an effect, or is still at bottom. If none is, no trace need be built.
func mayTouchMutex(p *interproc.Pass, locking *interproc.Summary[summary]) bool {
	for callee := range locking.Callees(p) {
		if len(callee.Locks) > 0 || !callee.Returns {
			return true
		}
	}
	return false
}

// infer gives the [summary] of one function. self is [locking], from which the summaries of its callees come.
func infer(p *interproc.Pass, self *interproc.Summary[summary]) summary {
	if !mayTouchMutex(p, self) {
		return leavesAlone
	}
	f := p.Trace(valueflow.NoDetails)
	all := touchesIn(p, self, f)
	if f.ReturnsOnlyAfter(all.unsolved) { // no path is known to return yet, so the summary stays at bottom
		return summary{}
	}
	x := paths.Explore(f, p)
	var locks []lock
	for _, place := range all.places {
		name := mutexName{Operand: operandAt(f, place.Root), Global: place.Global, Path: place.Path}
		e := all.effectOfFunction(x, place)
		hasNoRoot := name.Operand < 0 && name.Global == ""
		switch {
		case !hasNoRoot && strings.Count(name.Path, ".") <= deepestPath:
			locks = append(locks, lock{name, place.Owner, e})
		case e.changes() && (place.Field() != "" || p.IsLiteral()):
			// Callers cannot name this mutex, but it may be one that they hold.
			name = mutexName{Operand: noOperand, Path: "." + place.Field(), Owner: place.Owner}
			locks = append(locks, lock{Mutex: name, Effect: unknownEffect})
		}
	}
	return newSummary(locks)
}

// operandAt returns the index of root among the operands of f, or noOperand. A captured pointer that may change does
// not count, since it may point elsewhere by the time that the literal runs.
func operandAt(f *valueflow.Trace, root *valueflow.Value) int {
	i := slices.Index(f.Params, root)
	if i >= 0 && f.IsAddress(i) && !source.IsAggregate(f.ParamTypes[i]) {
		return noOperand
	}
	return i
}

// effectOfFunction joins what all the paths that return do to the mutex at place.
func (all *touches) effectOfFunction(x *paths.Explorer, place valueflow.Place) (joined effect) {
	run := paths.Simulate(x, all.machine(place), paths.Whole)
	if !run.Complete || run.Has(lost) {
		return unknownEffect
	}
	isFirst := true
	for _, a := range run.Alarms {
		if a.Kind != exits {
			continue
		}
		e := all.effectOfPath(a.Phase, place)
		if isFirst {
			joined = e
			isFirst = false
		}
		joined = joined.join(e)
	}
	return joined
}

// effectOfPath returns the effect of one path that returns in the given phase.
func (all *touches) effectOfPath(end phase, place valueflow.Place) effect {
	e := effect{Leaves: end.hold}
	if end.first == nil {
		return e
	}
	opening, _ := all.effectAt(end.first, place)
	e.Needs = opening.Needs
	if !opening.Tries { // a TryLock never waits, so the caller may hold the mutex
		e.Takes = opening.Takes
	}
	e.Via = opening.Via
	// Record the chain of calls from this function down to the lock or unlock.
	if name := end.first.Event().Name(); !all.isDirect(end.first) && name != "" {
		e.Via = append([]string{name}, e.Via...)
	}
	e.Via = e.Via[max(len(e.Via)-longestVia, 0):]
	if opening.Needs == noMode && e.Leaves == free { // it has released only what it took
		e.Leaves = asBefore
	}
	return e
}

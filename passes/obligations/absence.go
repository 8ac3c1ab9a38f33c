package obligations

import (
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// This file keeps a holder off the paths on which its origin has given no resource:
//
//	conn, ok := tryDial(address)
//	if !ok {
//		return // there is nothing to close
//	}

// An absence says how a function may tell its caller that it has no resource to return. Each way includes those before.
type absence uint8

const (
	toldByError   absence = iota
	toldByResults         // such as an ok or a status
	toldByStores          // such as to a field that holds the first error
)

// absenceOf returns the way in which f may tell that one of the given results is missing.
func absenceOf(f *valueflow.Trace, results model.Positions) absence {
	switch {
	case !mayOmit(f, results):
		return toldByError
	case storesForCaller(f):
		return toldByStores
	}
	return toldByResults
}

// mayOmit reports whether f may succeed although one of the given results is nil. That is assumed if f returns no
// error.
func mayOmit(f *valueflow.Trace, results model.Positions) bool {
	for ret := range f.Steps(valueflow.Return) {
		e := ret.Event()
		if !e.CanFail() {
			return true
		}
		succeeds := e.Operands[len(e.Operands)-1].Value.IsNil()
		for i := range results.All() {
			result := e.Operands[i].Value
			if succeeds && (result.IsNil() || result.Op == valueflow.Phi) { // a phi may be nil on some path
				return true
			}
		}
	}
	return false
}

// signalsOf returns the values, apart from errors, that may say whether the origin has given a resource: its other
// results if it tells by those, and what a call makes of its error, such as a status code.
func (h holder) signalsOf(origin *valueflow.Event) (signals paths.Aliases) {
	add := func(call *valueflow.Event) {
		for _, result := range call.Results {
			if result != h.resource && result != call.Error() {
				signals.Add(result)
			}
		}
	}
	if h.absence >= toldByResults {
		add(origin)
	}
	if err := origin.Error(); err != nil {
		for call := range h.f.Steps(valueflow.Invoke) {
			// A predicate of the error is left to package paths, which knows that it does not hold of nil.
			result := call.Event().FirstResult()
			if result != nil && result.Class != valueflow.Bool && slices.Contains(call.Args, err) {
				add(call.Event())
			}
		}
	}
	return signals
}

// mayAskIfAbsent reports whether a branch on cond may be the test of whether there is a resource.
func (h holder) mayAskIfAbsent(cond *valueflow.Value) bool {
	return h.absence == toldByStores || h.signals.Has(cond) || h.signals.FeedInto(h.f, cond)
}

// keepSucceeding takes a call that is given a nil error to return a nil one, as in err = wrap(err). Otherwise a test
// of the new error could seem to fail although the origin has succeeded.
func keepSucceeding(call *valueflow.Event, t *track) {
	isNilError := func(o valueflow.Operand) bool {
		return source.IsError(o.Inner) && !o.Value.IsNil() && t.Facts.IsNil(o.Value)
	}
	if slices.ContainsFunc(call.Operands, isNilError) {
		t.Assume(call.Error(), token.EQL)
	}
}

package hazards

import (
	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// callees answers what the calls in one trace do with nil. Both the checks and the inference of summaries ask it.
type callees struct {
	calls   *interproc.Pass
	nilness *interproc.Summary[summary] // [nilness], which cannot be named here without an initialisation cycle
	f       *valueflow.Trace
}

// summaryOf returns what the callee of a call does with nil.
func (c callees) summaryOf(call *valueflow.Event) summary { return c.nilness.At(c.calls, call) }

// dereferences reports whether the call fails if its i'th operand is nil.
func (c callees) dereferences(call *valueflow.Event, i int) bool {
	o := call.Operands[i]
	isAddressOfField := o.Place.Path != "" && o.Value.Op == valueflow.Fresh
	switch {
	case o.Boxed || isAddressOfField: // the callee gets something that is not nil
		return false
	case c.summaryOf(call).Dereferences.Has(i):
		return true
	}
	// A method of the standard library needs its receiver, unless it is documented not to.
	isPointerReceiver := i == 0 && call.IsMethod() && call.IsStatic() && source.IsPointer(o.Type)
	return isPointerReceiver && c.calls.IsStandard(call) && !c.calls.Func.Pkg.Models.Of(call.Callee).Has(model.NilSafe)
}

// failsOnNil reports whether the step v panics if the values in nils are nil.
func (c callees) failsOnNil(v *valueflow.Value, nils *paths.Aliases) bool {
	switch v.Op {
	case valueflow.Deref: // to send on or receive from a nil channel blocks, and does not panic
		return v.Access() != valueflow.Communication && nils.Has(v.Args[0])
	case valueflow.Assert:
		return nils.Has(v.Args[0])
	case valueflow.Invoke:
		for i, o := range v.Event().Operands {
			if nils.Has(o.Value) && c.dereferences(v.Event(), i) {
				return true
			}
		}
	}
	return false
}

// isNeverNil reports whether v is a result for which its callee never returns nil.
func (c callees) isNeverNil(v *valueflow.Value) bool {
	call, i := c.f.Producer(v)
	return call != nil && c.summaryOf(call.Event()).NeverNil.Has(i)
}

// An outcome says whether a return reports an error.
type outcome uint8

const (
	unclear outcome = iota
	success         // its error is nil, or it has none
	failure         // its error is not nil, or is a global such as io.EOF
)

// outcomeOf judges a return by its last result, if that is an error.
func outcomeOf(ret *valueflow.Event, at facts.Env) outcome {
	if !ret.CanFail() {
		return success
	}
	err := ret.Operands[len(ret.Operands)-1]
	switch isSentinel := err.Place.Global != ""; {
	case err.Boxed || at.IsNonNil(err.Value) || isSentinel:
		return failure
	case at.IsNil(err.Value):
		return success
	}
	return unclear
}

// returnsFailure reports whether [outcomeOf] finds a failure, or else is unclear and the error comes from a call that
// makes errors.
func (c callees) returnsFailure(ret *valueflow.Event, at facts.Env) bool {
	if known := outcomeOf(ret, at); known != unclear {
		return known == failure
	}
	maker, _ := c.f.Producer(ret.Operands[len(ret.Operands)-1].Value)
	return maker != nil && c.summaryOf(maker.Event()).MakesError
}

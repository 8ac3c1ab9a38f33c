package summary

import (
	"go/constant"
	"go/token"
	"regexp"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// Promises returns what the standard library says of the callee of e.
func Promises(e *valueflow.Event) contract.Contract { return contract.Of(e.Callee) }

// IsStandard reports whether the callee of e is from the standard library, and this package is not its own.
func (t *Table) IsStandard(e *valueflow.Event) bool {
	if e.Callee == nil || e.Callee.Pkg() == t.pkg.Types {
		return false
	}
	isOurs := e.Callee.Pkg() != nil && isInModule(e.Callee.Pkg(), t.module)
	return !isOurs && contract.IsStandard(e.Callee)
}

// Logs reports whether the call only records its operands, by contract or by its name.
func Logs(e *valueflow.Event) bool {
	if Promises(e).Has(contract.Logs) {
		return true
	}
	return loggingName.MatchString(e.Name()) && (e.Callee.Pkg() == nil || !assertingName.MatchString(e.Callee.Pkg().Name()))
}

var assertingName = regexp.MustCompile(`assert|require|must|check|expect|suite`)

var loggingName = regexp.MustCompile(`^(?i:print|log|trace|debug|info|warn|warning|err|error|witherror)(f|ln|w|S|Context)?$`)

// Classifies reports whether the call asks what kind an error is, as errors.Is does in any package of that name.
func Classifies(e *valueflow.Event) bool {
	isNamedSo := e.Name() == "Is" || e.Name() == "As"
	isLikeErrors := isNamedSo && e.Callee.Pkg() != nil && e.Callee.Pkg().Name() == "errors"
	return isLikeErrors || Promises(e).Has(contract.Classifies)
}

// Dereferences reports whether the call fails if its i'th operand is nil.
func (t *Table) Dereferences(e *valueflow.Event, i int) bool {
	switch o := e.Operands[i]; {
	case o.Boxed || o.Place.Path != "" && o.Value.Op == valueflow.Fresh:
		return false
	case t.Lookup(e.Callee) != nil:
		return t.Lookup(e.Callee).Param(i)&Dereferenced != 0
	}
	isReceiver := i == 0 && e.IsMethod()
	isPointerReceiver := isReceiver && e.IsStatic() && source.IsPointer(e.Operands[0].Type)
	return isPointerReceiver && t.IsStandard(e) && !Promises(e).Has(contract.NilSafe)
}

// FailsOnNil reports whether the step v panics if one of the aliases is nil.
func (t *Table) FailsOnNil(v *valueflow.Value, nils *paths.Aliases) bool {
	switch v.Op {
	case valueflow.Deref:
		return v.Access() != valueflow.Communication && nils.Has(v.Args[0])
	case valueflow.Assert:
		return nils.Has(v.Args[0])
	case valueflow.Invoke:
		for i, o := range v.Event().Operands {
			if nils.Has(o.Value) && t.Dereferences(v.Event(), i) {
				return true
			}
		}
	}
	return false
}

// An Outcome says whether a return gives up.
type Outcome uint8

const (
	Unclear Outcome = iota
	Success         // its error is nil, or it has none
	Failure
)

// OutcomeOf judges a return by its last result, if that is an error.
func OutcomeOf(ret *valueflow.Value, at facts.Env) Outcome {
	e := ret.Event()
	if !e.Fails() {
		return Success
	}
	last := e.Operands[len(e.Operands)-1]
	switch {
	case last.Boxed || at.IsNonNil(last.Value) || last.Place.Global != "":
		return Failure
	case at.IsNil(last.Value):
		return Success
	}
	return Unclear
}

// GivesUp is like [OutcomeOf], and also takes an error for a failure if it is made by a call that is named so.
func GivesUp(f *valueflow.Func, ret *valueflow.Value, at facts.Env) bool {
	outcome := OutcomeOf(ret, at)
	operands := ret.Event().Operands
	if outcome != Unclear {
		return outcome == Failure
	}
	maker, _ := f.Producer(operands[len(operands)-1].Value)
	return maker != nil && makerName.MatchString(maker.Event().Name())
}

var makerName = regexp.MustCompile(`(?i)err|wrap|^new|^with`)

// IsRefusal reports whether the call sends an error reply.
func (t *Table) IsRefusal(e *valueflow.Event) bool {
	callee := t.Lookup(e.Callee)
	isInferred := callee != nil && callee.Refuses
	return e.Timing == valueflow.Now && (Promises(e).Has(contract.Refuses) || isInferred)
}

// alwaysRefuses reports whether f returns, and only after an error reply: one by contract, or a failing status with its body.
func (t *Table) alwaysRefuses(f *valueflow.Func) bool {
	var refusing []*valueflow.Block
	for call := range f.Steps(valueflow.Invoke) {
		if t.IsRefusal(call.Event()) || setsFailingStatus(call.Event()) {
			refusing = append(refusing, call.Block)
		}
	}
	if refusing == nil {
		return false
	}
	for ret := range f.Steps(valueflow.Return) {
		if !slices.ContainsFunc(refusing, func(b *valueflow.Block) bool { return f.Dominates(b, ret.Block) }) {
			return false
		}
	}
	return true
}

func setsFailingStatus(e *valueflow.Event) bool {
	const badRequest = 400
	if e.Name() != "WriteHeader" || !source.IsFrom(e.Callee, "net/http") {
		return false
	}
	status := e.Operands[len(e.Operands)-1].Value
	return status.Op == valueflow.Const && constant.Compare(status.Constant(), token.GEQ, constant.MakeInt64(badRequest))
}

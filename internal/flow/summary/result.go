package summary

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

func (t *Table) inferResults(x *paths.Explorer, signature *types.Signature) []Result {
	f := x.Func
	results := make([]Result, signature.Results().Len())
	declared := slices.Collect(signature.Results().Variables())
	if !slices.ContainsFunc(declared, func(v *types.Var) bool { return isPointerLike(v.Type()) }) {
		return nil
	}
	if !slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool { return v.Op == valueflow.Return && t.isTelling(f, v) }) {
		return t.inferOpened(x, results)
	}
	mayBeNil := make([]bool, len(results))
	facts.Visit(f, valueflow.Return, func(ret *valueflow.Value, at facts.Env) {
		for i, o := range ret.Event().Operands {
			isNonNil := o.Boxed || at.IsNonNil(o.Value) || t.IsNeverNil(f, o.Value)
			mayBeNil[i] = mayBeNil[i] || !isNonNil
			results[i] |= t.judge(f, ret, i, at) | NeverNil
			if mayBeNil[i] {
				results[i] &^= NeverNil
			}
		}
	})
	return t.inferOpened(x, results)
}

// IsNeverNil reports whether v is the result of a callee that never returns nil for it.
func (t *Table) IsNeverNil(f *valueflow.Func, v *valueflow.Value) bool {
	call, i := f.Producer(v)
	return call != nil && t.ResultOf(call.Event(), i)&NeverNil != 0
}

func isPointerLike(t types.Type) bool { return valueflow.ShapeOf(t).IsPointerLike() }

// isTelling reports whether a return is worth the facts: an error alone says nothing, unless it is made from a pointer.
func (t *Table) isTelling(f *valueflow.Func, ret *valueflow.Value) bool {
	return slices.ContainsFunc(ret.Event().Operands, func(o valueflow.Operand) bool {
		call, i := f.Producer(o.Value)
		passesOn := call != nil && t.ResultOf(call.Event(), i) != 0
		isPlainError := source.IsError(o.Type) && !o.Boxed && !passesOn
		return isPointerLike(o.Type) && !isPlainError
	})
}

// promisedResults translates what a contract says of a first result.
var promisedResults = map[contract.Contract]Result{contract.MayBeNil: NilAlone, contract.Partial: UsableOnFailure, contract.Opens: Opened}

// ResultOf says what the i'th result of a call may be, by summary or contract.
func (t *Table) ResultOf(e *valueflow.Event, i int) (r Result) {
	if s := t.Lookup(e.Callee); s != nil || i > 0 {
		return s.Result(i)
	}
	for promise, result := range promisedResults {
		if Promises(e).Has(promise) {
			r |= result
		}
	}
	return r
}

// judge says what the i'th result of one return is.
func (t *Table) judge(f *valueflow.Func, ret *valueflow.Value, i int, at facts.Env) Result {
	e := ret.Event()
	o := e.Operands[i]
	last := e.Operands[len(e.Operands)-1]
	mayBeNil := at.IsNil(o.Value) || !at.IsNonNil(o.Value) && getsNil(f, o.Value, ret.Block)
	call, index := f.Producer(o.Value)
	var passedOn Result
	if call != nil && !at.IsNonNil(o.Value) {
		passedOn = t.ResultOf(call.Event(), index)
	}
	returnsItsError := call != nil && e.Fails() && call.Event().Error() == last.Value
	switch outcome := OutcomeOf(ret, at); {
	case !isPointerLike(o.Type):
		return 0
	case o.Boxed && source.IsPointer(o.Inner) && mayBeNil:
		if outcome == Success || source.IsError(o.Type) {
			return TypedNil
		}
		return NilOnFailure
	case source.IsError(o.Type):
		return passedOn & TypedNil
	case returnsItsError && outcome != Success:
		if t.Lookup(call.Event().Callee) == nil && passedOn&UsableOnFailure == 0 {
			return passedOn&^Opened | NilOnFailure // by convention
		}
		return passedOn &^ Opened
	case outcome != Success && at.IsNil(o.Value):
		return NilOnFailure
	case outcome != Success:
		return UsableOnFailure
	case last.Value.Class == valueflow.Bool && len(e.Operands) > 1:
		return 0 // its ok says whether there is a value
	case mayBeNil && !isAboutArguments(f, ret.Block):
		return NilAlone
	}
	return passedOn & (NilAlone | TypedNil)
}

// getsNil reports whether v is a phi with a nil among its operands, or a test that finds it nil leads straight to block.
func getsNil(f *valueflow.Func, v *valueflow.Value, block *valueflow.Block) bool {
	findsNil := func(e monotone.Edge) bool {
		branch := f.Blocks[e.From].Branch
		isNilTest := branch != nil && branch.Cond.NilTested() == v
		return isNilTest && branch.Cond.Token() == token.EQL && e.Index == 0
	}
	return v.Op == valueflow.Phi && slices.ContainsFunc(v.Args, (*valueflow.Value).IsNil) || slices.ContainsFunc(f.Flow.In(block.Index), findsNil)
}

// isAboutArguments reports whether a test of nothing but arguments and constants leads to block.
func isAboutArguments(f *valueflow.Func, block *valueflow.Block) bool {
	return slices.ContainsFunc(f.Flow.In(block.Index), func(e monotone.Edge) bool {
		branch := f.Blocks[e.From].Branch
		return branch != nil && branch.Expr != nil && isOfArguments(branch.Cond)
	})
}

// isOfArguments reports whether v is computed from parameters and constants alone.
func isOfArguments(v *valueflow.Value) bool {
	if v.Is(valueflow.Binary, valueflow.Unary, valueflow.Len, valueflow.Convert) {
		return !slices.ContainsFunc(v.Args, func(arg *valueflow.Value) bool { return !isOfArguments(arg) })
	}
	return v.Is(valueflow.Parameter, valueflow.Const)
}

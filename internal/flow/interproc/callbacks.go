package interproc

import (
	"go/types"
	"iter"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// Callbacks is what each function does with the functions that it is given. An analysis that reads it, or calls
// [Pass.CalledBack], must list it among its uses.
var Callbacks = &Summary[CallbackUse]{
	Name:     "callbacks",
	Lattice:  callbackUses{},
	Unknown:  keepsAll,
	Model:    modelledCallbacks,
	Infer:    inferCallbacks,
	Describe: describeCallbacks,
}

// A CallbackUse says which of its operands a function always calls, and which it may keep.
type CallbackUse struct {
	Calls model.Positions `json:",omitzero"` // those that every returning path has called
	Keeps model.Positions `json:",omitzero"` // those that may run after the return or concurrently, or are no functions
}

var keepsAll = CallbackUse{Keeps: model.AllPositions}

// callbackUses is the lattice of [CallbackUse]. It is a product of two powersets, so it is finite.
type callbackUses struct{}

func (callbackUses) Bottom() CallbackUse                 { return CallbackUse{Calls: model.AllPositions} }
func (callbackUses) Copy(_, src CallbackUse) CallbackUse { return src }

func (callbackUses) Join(dst, src CallbackUse) (CallbackUse, bool) {
	joined := CallbackUse{Calls: dst.Calls & src.Calls, Keeps: dst.Keeps | src.Keeps}
	return joined, joined != dst
}

// CalledBack yields each operand of call that is a known function, and that the callee is certain to call before it
// returns, with its index. The event is from [valueflow.Trace.FunctionOf]: its operands are what a closure captures.
func (p *Pass) CalledBack(t *valueflow.Trace, call *valueflow.Event) iter.Seq2[int, *valueflow.Event] {
	return func(yield func(int, *valueflow.Event) bool) {
		for i, o := range call.Operands {
			function := t.FunctionOf(o.Value)
			if function != nil && Callbacks.At(p, call).Calls.Has(i) && !yield(i, function) {
				return
			}
		}
	}
}

// modelledCallbacks reads the clauses "calls" and "maycall". An operand that neither names may be kept.
func modelledCallbacks(_ *Pass, entry model.Entry) (CallbackUse, bool) {
	always := entry.Positions(model.Calls)
	borrowed := always | entry.Positions(model.MayCall)
	return CallbackUse{Calls: always, Keeps: ^borrowed}, borrowed != 0
}

func isFunction(t types.Type) bool { return source.Under[*types.Signature](t) != nil }

// inferCallbacks starts from the careful answer, that every operand is kept and none is called, and improves it for
// each parameter that is a function. A captured variable that may still change is skipped, since its function is not
// known.
func inferCallbacks(p *Pass, self *Summary[CallbackUse]) CallbackUse {
	use := keepsAll
	takesFunction := slices.ContainsFunc(source.Operands(p.Signature()), func(v *types.Var) bool {
		return isFunction(v.Type())
	})
	if !takesFunction && !p.IsLiteral() { // a literal may capture a function, which its signature does not show
		return use
	}
	t := p.Trace(valueflow.NoDetails)
	for i, param := range t.Params {
		if !isFunction(t.ParamTypes[i]) || t.IsAddress(i) {
			continue
		}
		calls, isKept := usesOf(p, self, t, param)
		if !isKept {
			use.Keeps = use.Keeps.Without(i)
		}
		if t.ReturnsOnlyAfter(calls) {
			use.Calls = use.Calls.With(i)
		}
	}
	return use
}

// usesOf returns the steps that are certain to call a function value, and whether anything may keep that value.
func usesOf(
	p *Pass, callbacks *Summary[CallbackUse], t *valueflow.Trace, function *valueflow.Value,
) (calls []*valueflow.Value, isKept bool) {
	for _, v := range t.Values {
		e := v.Event()
		if e == nil {
			// The uses of a phi are not followed, so a function that flows into one counts as kept.
			isKept = isKept || v.Op == valueflow.Phi && slices.Contains(v.Args, function)
			continue
		}
		isCall := v.Op == valueflow.Invoke && e.Timing != valueflow.Concurrent
		if e.Through == function && isCall {
			calls = append(calls, v)
		} else if e.Through == function {
			isKept = true
		}
		for i, o := range e.Operands {
			switch {
			case o.Value != function:
			case isCall:
				callee := callbacks.At(p, e)
				isKept = isKept || callee.Keeps.Has(i)
				if callee.Calls.Has(i) {
					calls = append(calls, v)
				}
			case v.Op == valueflow.Enclose && !callbacks.At(p, e).Keeps.Has(i): // it goes wherever the closure does
				_, isClosureKept := usesOf(p, callbacks, t, e.Results[0])
				isKept = isKept || isClosureKept
			default:
				isKept = true
			}
		}
	}
	return calls, isKept
}

func describeCallbacks(use CallbackUse, operands []string) (clauses []string) {
	for i, name := range operands {
		if use.Calls.Has(i) && !use.Keeps.Has(i) {
			clauses = append(clauses, "always calls "+name)
		}
	}
	return clauses
}

package hazards

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// heeding says whether a function may act on the errors that it is given, as must(err) does. If it cannot, it only
// records them, as a logger does, and a path goes on past it with the failure still not dealt with.
var heeding = &interproc.Summary[bool]{
	Name:    "heeding",
	Lattice: monotone.TwoPoint{},
	Unknown: true,
	Model:   func(_ *interproc.Pass, entry model.Entry) (bool, bool) { return false, entry.Has(model.Logs) },
	Infer:   inferHeeding,
	Describe: func(heeds bool, _ []string) []string {
		if !heeds {
			return []string{"only records its arguments"}
		}
		return nil
	},
}

// canHoldError reports whether a parameter of type t can be given any error.
func canHoldError(t types.Type) bool {
	iface := source.Under[*types.Interface](t)
	return source.IsInterface(t) && iface.Empty() || source.IsError(t)
}

// inferHeeding reports whether one function may do more with an error than record it.
func inferHeeding(p *interproc.Pass, self *interproc.Summary[bool]) bool {
	signature := p.Signature()
	isErrorHolder := func(v *types.Var) bool { return canHoldError(v.Type()) }
	takesError := slices.ContainsFunc(source.Operands(signature), isErrorHolder)
	formats := source.TakesAnyArguments(signature)
	if !takesError && !formats {
		return true // it records nothing, and may be there to check something else
	}
	f := p.Trace(valueflow.NoDetails)
	if mayStop(f) {
		return true
	}
	for i, param := range f.Params {
		isList := formats && i == len(f.Params)-1
		switch {
		case isList && heedsList(p, self, f, param):
			return true
		case canHoldError(f.ParamTypes[i]) && (f.IsAddress(i) || heedsValue(p, self, f, param)):
			// If a captured variable arrives as its address, the uses of its value are not those of param.
			return true
		}
	}
	// A function that takes arguments to format is for output, whatever it does to get that out. Any other may
	// note the failure for its caller to find.
	return !formats && hasOtherEffect(p, self, f)
}

// mayStop reports whether some path of f ends without returning, or calls a function value that has no results, which
// could be a hook that exits.
func mayStop(f *valueflow.Trace) bool {
	for _, index := range f.Flow.Order() {
		isReturn := func(v *valueflow.Value) bool { return v.Op == valueflow.Return }
		if len(f.Flow.Out(index)) == 0 && !slices.ContainsFunc(f.Blocks[index].Values, isReturn) {
			return true
		}
	}
	for call := range f.Steps(valueflow.Invoke) {
		if e := call.Event(); e.Callee == nil && e.Literal == nil && len(e.Results) == 0 {
			return true
		}
	}
	return false
}

// heedsValue reports whether f does anything with its parameter err but ask for its text and have it recorded. self is
// [heeding], here and below, which cannot be named without an initialisation cycle.
func heedsValue(p *interproc.Pass, self *interproc.Summary[bool], f *valueflow.Trace, err *valueflow.Value) bool {
	return slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool {
		switch {
		case !slices.Contains(v.Args, err), v.Is(valueflow.Deref, valueflow.Call): // a Call has an Invoke too
			return false
		case v.NilTested() == err:
			// A result may tell the caller what the test found. Any other way is left to hasOtherEffect.
			return f.Signature.Results().Len() > 0
		case v.Op == valueflow.Invoke:
			return !asksForText(v.Event(), err) && self.At(p, v.Event())
		}
		return true
	})
}

// asksForText recognises err.Error().
func asksForText(call *valueflow.Event, err *valueflow.Value) bool {
	return call.IsMethod() && call.Name() == "Error" && len(call.Operands) == 1 && call.Operands[0].Value == err
}

// heedsList reports whether the caller of f can learn anything from its variadic arguments: f looks at them one by one
// and has a result, or passes them to a visible function that heeds them.
func heedsList(p *interproc.Pass, self *interproc.Summary[bool], f *valueflow.Trace, list *valueflow.Value) bool {
	return slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool {
		switch {
		case !slices.Contains(v.Args, list):
			return false
		case v.Op == valueflow.Invoke:
			return p.Sees(v.Event()) && self.At(p, v.Event())
		}
		return v.Op == valueflow.Index && f.Signature.Results().Len() > 0
	})
}

// hasOtherEffect reports whether f stores or sends anything, or makes a call for its effect that does more than record.
func hasOtherEffect(p *interproc.Pass, self *interproc.Summary[bool], f *valueflow.Trace) bool {
	for v := range f.Steps(valueflow.Store, valueflow.Send, valueflow.Invoke) {
		e := v.Event()
		if v.Op != valueflow.Invoke {
			return true
		}
		if !e.UsesResult() && self.At(p, e) {
			return true
		}
	}
	return false
}

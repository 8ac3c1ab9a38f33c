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

func (t *Table) inferParams(x *paths.Explorer, signature *types.Signature) []Param {
	declared := slices.Collect(signature.Params().Variables())
	if signature.Recv() != nil {
		declared = slices.Insert(declared, 0, signature.Recv())
	}
	if signature.Variadic() {
		declared = declared[:len(declared)-1]
	}
	params := make([]Param, len(declared))
	for i, v := range declared {
		param := x.Func.Params[i]
		if (param.Class == valueflow.Reference || param.Class == valueflow.Interface) && t.needs(x, param) {
			params[i] |= Dereferenced
		}
		if IsCloser(v.Type()) || IsResponse(v.Type()) {
			params[i] |= t.treatmentOf(x, param)
		}
	}
	return params
}

// needs reports whether no path returns if param is nil, and some does if it is not.
func (t *Table) needs(x *paths.Explorer, param *valueflow.Value) bool {
	isUsed, canReturn := false, false
	for _, v := range x.Func.Values {
		isUsed, canReturn = isUsed || slices.Contains(v.Args, param), canReturn || v.Op == valueflow.Return
	}
	if !isUsed || !canReturn {
		return false
	}
	alarms, complete := paths.Survey(x, paths.Machine[struct{}]{Step: func(v *valueflow.Value, track *paths.Track[struct{}]) {
		if !track.Started {
			track.Start(param)
			track.Assume(param, token.EQL)
		}
		switch {
		case t.FailsOnNil(v, &track.Subject):
			track.Stop()
		case v.Op == valueflow.Return, v.Op == valueflow.Invoke && v.Event().Literal != nil && x.Func.Source.Pkg.Recovers(v.Event().Literal):
			track.Raise(0)
			track.Stop()
		}
	}})
	return complete && alarms == nil
}

func (t *Table) inferResults(x *paths.Explorer, signature *types.Signature) []Result {
	f, results := x.Func, make([]Result, signature.Results().Len())
	if !slices.ContainsFunc(slices.Collect(signature.Results().Variables()), func(v *types.Var) bool { return isPointerLike(v.Type()) }) {
		return nil
	}
	if !slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool { return v.Op == valueflow.Return && t.isTelling(f, v) }) {
		return t.inferOpened(x, results)
	}
	mayBeNil := make([]bool, len(results))
	facts.Visit(f, valueflow.Return, func(ret *valueflow.Value, at facts.Env) {
		for i, o := range ret.Event().Operands {
			mayBeNil[i] = mayBeNil[i] || !o.Boxed && !at.IsNonNil(o.Value) && !t.IsNeverNil(f, o.Value)
			if results[i] |= t.judge(f, ret, i, at) | NeverNil; mayBeNil[i] {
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

func isPointerLike(t types.Type) bool {
	class := valueflow.ShapeOf(t).Class
	return class == valueflow.Reference || class == valueflow.Interface
}

// isTelling reports whether a return is worth the facts: an error alone says nothing, unless it is made from a pointer.
func (t *Table) isTelling(f *valueflow.Func, ret *valueflow.Value) bool {
	return slices.ContainsFunc(ret.Event().Operands, func(o valueflow.Operand) bool {
		call, i := f.Producer(o.Value)
		passesOn := call != nil && t.ResultOf(call.Event(), i) != 0
		return isPointerLike(o.Type) && (!source.IsError(o.Type) || o.Boxed || passesOn)
	})
}

// ResultOf says what the i'th result of a call may be, by summary or contract.
func (t *Table) ResultOf(e *valueflow.Event, i int) (r Result) {
	if s := t.Lookup(e.Callee); s != nil || i > 0 {
		return s.Result(i)
	}
	for promise, result := range map[contract.Contract]Result{contract.MayBeNil: NilAlone, contract.Partial: UsableOnFailure, contract.Opens: Opened} {
		if Promises(e).Has(promise) {
			r |= result
		}
	}
	return r
}

// judge says what the i'th result of one return is.
func (t *Table) judge(f *valueflow.Func, ret *valueflow.Value, i int, at facts.Env) Result {
	e := ret.Event()
	o, last := e.Operands[i], e.Operands[len(e.Operands)-1]
	mayBeNil := at.IsNil(o.Value) || !at.IsNonNil(o.Value) && getsNil(o.Value)
	call, index := f.Producer(o.Value)
	var passedOn Result
	if call != nil && !at.IsNonNil(o.Value) {
		passedOn = t.ResultOf(call.Event(), index)
	}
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
	case call != nil && e.Fails() && call.Event().Error() == last.Value && outcome != Success:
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

// getsNil reports whether v is a phi with a nil among its operands.
func getsNil(v *valueflow.Value) bool {
	return v.Op == valueflow.Phi && slices.ContainsFunc(v.Args, (*valueflow.Value).IsNil)
}

// isAboutArguments reports whether a test of nothing but arguments and constants leads to block.
func isAboutArguments(f *valueflow.Func, block *valueflow.Block) bool {
	var isOfArguments func(v *valueflow.Value) bool
	isOfArguments = func(v *valueflow.Value) bool {
		isOperation := v.Op == valueflow.Binary || v.Op == valueflow.Unary || v.Op == valueflow.Len || v.Op == valueflow.Convert
		return v.Op == valueflow.Parameter || v.Op == valueflow.Const || isOperation && !slices.ContainsFunc(v.Args, func(arg *valueflow.Value) bool { return !isOfArguments(arg) })
	}
	return slices.ContainsFunc(f.Flow.In(block.Index), func(e monotone.Edge) bool {
		branch := f.Blocks[e.From].Branch
		return branch != nil && branch.Expr != nil && isOfArguments(branch.Cond)
	})
}

// countHabits counts how the code outside tests treats the results that can be nil.
func (t *Table) countHabits(funcs []*function) {
	for _, f := range funcs {
		if !f.File.Test && t.summaries[f.obj].Params != nil {
			for _, form := range t.Forms(f.Func) {
				t.countHabitsIn(form)
			}
		}
	}
}

func (t *Table) countHabitsIn(f *valueflow.Func) {
	for call := range f.Steps(valueflow.Invoke) {
		e := call.Event()
		if len(e.Results) == 0 || e.Results[0] == nil || t.ResultOf(e, 0)&NilAlone == 0 {
			continue
		}
		var result paths.Aliases
		result.Add(e.Results[0])
		for _, v := range f.Values {
			if v.Op == valueflow.Phi && slices.Contains(v.Args, e.Results[0]) {
				result.Add(v)
			}
		}
		callee := e.Callee.Origin()
		habit := t.habits[callee]
		if slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool { return result.Has(v.NilTested()) }) {
			habit.Tested++
		} else if slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool { return t.FailsOnNil(v, &result) }) {
			habit.Trusted++
		}
		t.habits[callee] = habit
		if s := t.summaries[callee]; s != nil && callee.Pkg() == t.pkg.Types {
			s.Habit = habit
		}
	}
}

// HabitOf returns how the callers of fn treat its first result, in this package and in its own.
func (t *Table) HabitOf(fn *types.Func) Habit {
	habit := t.habits[fn.Origin()]
	if s := t.Lookup(fn); s != nil && fn.Pkg() != t.pkg.Types {
		habit = Habit{habit.Tested + s.Habit.Tested, habit.Trusted + s.Habit.Trusted}
	}
	return habit
}

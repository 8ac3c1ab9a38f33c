package valueflow

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file lowers calls, as both forms have them: the nil check of the callee, what a model promises of the result,
// and what is forgotten about memory. The events that only a [Trace] has for a call are in invoke.go.

// needCallee emits the nil check of the function value or interface that instr calls through.
func (l *lowering) needCallee(call *ssa.CallCommon, instr ssa.Instruction) {
	switch _, deferred := instr.(*ssa.Defer); {
	case call.IsInvoke() && source.IsTypeParam(call.Value.Type()):
		// No check: the type argument may be a pointer whose method accepts a nil receiver.
	case call.IsInvoke():
		l.need(call.Value, MethodCall, instr)
	case deferred:
		l.need(call.Value, DeferredCall, instr)
	default:
		l.need(call.Value, FuncCall, instr)
	}
}

// call lowers an ordinary call: it checks the callee, emits a [Call] step if the model promises something of the
// result, and forgets the memory that the callee may write.
func (l *lowering) call(x *ssa.Call) {
	if builtin, ok := x.Call.Value.(*ssa.Builtin); ok {
		l.builtin(x, builtin.Name())
		return
	}
	l.needCallee(&x.Call, x)
	promised := l.modelOf(x)
	unfilled := l.unfilledTarget(x, promised) // look now, before the call makes the lowering forget it
	if promised.Has(model.NonNil, model.Position, model.NonNegative, model.Sign, model.Classifies) {
		l.define(Call, x, x.Call.Args...).detail = promises{promised}
	}
	if !promised.Has(model.Harmless) {
		callee := l.sharing.Callee(x.Pos())
		l.clobberBy(calleeOf(x), func(v *variable) bool { return callee.MayWrite(v.declared) })
	}
	if unfilled != nil {
		// The target stays nil if the call returns false, so pair its new value with the result.
		filled := l.newValue(Unknown, nil)
		filled.Shape = unfilled.value.Shape
		l.partners[l.value(x)] = filled
		l.remember(unfilled.site, filled)
	}
}

func (l *lowering) modelOf(call *ssa.Call) model.Entry { return l.pkg.Models.Of(calleeOf(call)) }

// calleeOf returns the declared function or method that call is statically known to call, or nil.
func calleeOf(call *ssa.Call) (fn *types.Func) {
	if callee := call.Call.StaticCallee(); callee != nil {
		fn, _ = callee.Object().(*types.Func)
	}
	return fn
}

// unfilledTarget handles a call such as errors.As(err, &target). It returns the cell of target if that is known to
// hold nil before the call, and otherwise nil.
func (l *lowering) unfilledTarget(call *ssa.Call, promised model.Entry) *cell {
	if !promised.Has(model.Fills) {
		return nil
	}
	if box, ok := call.Call.Args[1].(*ssa.MakeInterface); ok {
		s := l.siteOf(box.X)
		if v := findCell(l.cells, s.address); v != nil && v.Op == Const && v.Nilable() {
			return &cell{s, v}
		}
	}
	return nil
}

// builtin lowers x, a call of the built-in function of that name.
func (l *lowering) builtin(x *ssa.Call, builtin string) {
	args := x.Call.Args
	switch builtin {
	case "len", "cap":
		if class := l.value(args[0]).Class; builtin == "len" && (class == String || class == SliceClass) {
			l.define(Len, x, args[0])
		} else if empty := l.emptyMap(args[0], x); empty != nil {
			l.values[x] = l.zeroFrom(empty, x.Type())
		} else {
			l.value(x).Op = Count
			if source.Under[*types.Chan](args[0].Type()) != nil { // may synchronise with another goroutine
				l.clobber(nil)
			}
		}
	case "min", "max":
		v := l.value(args[0])
		for _, next := range args[1:] {
			v = l.emit(map[string]Op{"min": Min, "max": Max}[builtin], x, x.Type(), v, l.value(next))
		}
		l.values[x] = v
	case "append":
		l.define(Append, x, args...)
		l.overwrite(args[0].Type()) // it may write to spare capacity that another slice shares
	case "copy", "clear", "delete":
		l.overwrite(args[0].Type())
	case "close":
		l.need(args[0], Close, x)
		l.clobber(nil) // it synchronises with other goroutines
	case "real", "imag", "complex", "recover", "ssa:deferstack":
		// These write no memory, and their results are unknown.
	default:
		l.clobber(nil)
	}
}

// overwrite forgets the contents of every slice or map of type t.
func (l *lowering) overwrite(t types.Type) {
	l.store(site{location: sharing.Contents(t)}, nil, t)
}

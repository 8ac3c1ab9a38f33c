package valueflow

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// This file lowers calls and closures to the [Invoke] and [Enclose] events of a [Trace].

// invoke adds the event for a call, or for a defer or go statement.
func (l *lowering) invoke(instr ssa.CallInstruction) {
	call := instr.Common()
	e := &Event{}
	switch callee := call.Value.(type) {
	case *ssa.Builtin:
		// A builtin gets no Invoke. But append keeps its elements, so it counts as a store to an unnamed place.
		if callee.Name() == "append" {
			l.traceStore(instr, Place{}, spread(call.Args)[1:]...)
		}
		return
	case *ssa.MakeClosure:
		e = l.closure(callee)
	case *ssa.Function:
		e.setFunction(callee)
	default:
		if call.IsInvoke() { // go/ssa's term for a call of the method of an interface
			e.Callee = call.Method
			e.Operands = l.operands(call.Value)
		} else {
			e.Through = l.value(call.Value)
		}
	}
	passed := spread(call.Args)
	l.forgetPassedFields(passed)
	if e.Operands == nil {
		e.Operands = l.operands(passed...)
	} else {
		e.Operands = append(e.Operands, l.operands(passed...)...)
	}
	e.Signature = call.Signature()
	e.Timing = timingOf(instr)
	e.Results = make([]*Value, e.Signature.Results().Len())
	step := l.event(Invoke, instr, e)
	step.Pos = call.Pos()
	if e.Timing == Now {
		l.noteResults(step, instr.Value())
	}
}

// timingOf tells a plain call from a defer or go statement.
func timingOf(call ssa.CallInstruction) Timing {
	switch call.(type) {
	case *ssa.Defer:
		return Deferred
	case *ssa.Go:
		return Concurrent
	}
	return Now
}

// setFunction makes fn, a literal or a declared function, the callee of e.
func (e *Event) setFunction(fn *ssa.Function) {
	e.Literal, _ = fn.Syntax().(*ast.FuncLit)
	e.Callee, _ = fn.Object().(*types.Func)
}

// noteResults gives the event of step those results of call that are used.
func (l *lowering) noteResults(step *Value, call *ssa.Call) {
	results := step.Event().Results
	for _, user := range *call.Referrers() {
		if extract, ok := user.(*ssa.Extract); ok && isUsed(extract) {
			results[extract.Index] = l.value(extract)
		}
	}
	if len(results) == 1 && isUsed(call) {
		results[0] = l.value(call)
	}
	for _, result := range results {
		if result != nil {
			l.tracing.producers[result] = step
		}
	}
}

// forgetPassedFields forgets what is in the fields whose addresses are among args, since the callee may set them.
func (l *lowering) forgetPassedFields(args []ssa.Value) {
	for _, arg := range args {
		if box, ok := arg.(*ssa.MakeInterface); ok {
			arg = box.X
		}
		if field, ok := arg.(*ssa.FieldAddr); ok {
			s := l.siteOf(field)
			l.forget(func(c *cell) bool { return c.base == s.base && c.path == s.path })
		}
	}
}

// isUsed reports whether v is given a name or is an operand.
func isUsed(v ssa.Value) bool {
	return slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
		ref, isRef := user.(*ssa.DebugRef)
		return !isRef || isVariable(ref.Expr)
	})
}

// isOnlyCalled reports whether every use of closure is as the callee of an [Invoke], so that it needs no [Enclose].
// The call of an iterator by a range statement is no Invoke, since it is lowered to a loop.
func isOnlyCalled(closure *ssa.MakeClosure) bool {
	return !slices.ContainsFunc(*closure.Referrers(), func(user ssa.Instruction) bool {
		_, isRef := user.(*ssa.DebugRef)
		call, isCall := user.(ssa.CallInstruction)
		isInvoked := isCall && call.Common().Value == closure && loopBodyOf(user) == nil
		return !isRef && !isInvoked
	})
}

// closure describes a literal with what it captures, or a method value with its receiver.
func (l *lowering) closure(x *ssa.MakeClosure) *Event {
	e := &Event{Operands: l.operands(x.Bindings...)}
	e.setFunction(x.Fn.(*ssa.Function))
	if e.Literal == nil {
		return e
	}
	// go/ssa binds the address of each variable. Its contents say more, where they are known.
	for i, address := range x.Bindings {
		if v := findCell(l.cells, l.siteOf(address).address); v != nil {
			t := pointee(address.Type())
			e.Operands[i] = Operand{Value: v, Whole: v, Type: t, Inner: t, Place: Place{Root: v}}
		}
	}
	return e
}

// spread returns args with the slice that go/ssa makes for variadic arguments replaced by its elements.
func spread(args []ssa.Value) []ssa.Value {
	if len(args) == 0 {
		return nil
	}
	slice, _ := args[len(args)-1].(*ssa.Slice)
	if slice == nil || !isVariadicArray(slice.X) {
		return args
	}
	args = slices.Clone(args[:len(args)-1])
	// go/ssa fills the array in order, with one IndexAddr and one Store for each element.
	for _, user := range *slice.X.Referrers() {
		if slot, ok := user.(*ssa.IndexAddr); ok {
			args = append(args, (*slot.Referrers())[0].(*ssa.Store).Val)
		}
	}
	return args
}

// isVariadicArray reports whether v is the array that go/ssa allocates for the variadic arguments of a call.
func isVariadicArray(v ssa.Value) bool {
	array, ok := v.(*ssa.Alloc)
	return ok && array.Comment == "varargs"
}

// isVariadicSlot reports whether address is that of an element of such an array.
func isVariadicSlot(address ssa.Value) bool {
	slot, ok := address.(*ssa.IndexAddr)
	return ok && isVariadicArray(slot.X)
}

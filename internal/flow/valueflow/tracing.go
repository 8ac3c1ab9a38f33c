package valueflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"
)

// A tracing is the part of a lowering that makes a [Trace].
type tracing struct {
	*Trace
	callees Callees
	details Details

	final   map[*ssa.FreeVar]*Value // the values of the captured variables that no longer change
	boxings map[*Value]*Event       // for each interface that a variable holds, the Alias that has made it
}

// callsThatEndPaths returns, by their parentheses, the calls that never return and those that only seem not to.
func (l *lowering) callsThatEndPaths() map[token.Pos]bool {
	if l.seemingStops == nil {
		return l.stoppingCalls
	}
	calls := maps.Clone(l.stoppingCalls)
	for _, call := range l.seemingStops {
		if literal := l.sharing.Callee(call.Lparen); literal != nil {
			calls[call.Lparen] = !l.tracing.callees.LiteralIsKnownToReturn(literal.Node)
		} else {
			calls[call.Lparen] = !l.tracing.callees.IsKnownToReturn(l.pkg.Callee(call))
		}
	}
	return calls
}

// enterTrace sets the signature and the parameters.
func (l *lowering) enterTrace(code *ssa.Function) {
	t := l.tracing
	t.Signature = code.Signature
	for _, free := range code.FreeVars {
		if value := t.final[free]; value != nil {
			t.Params = append(t.Params, value)
		} else {
			t.Params = append(t.Params, l.value(free))
		}
		t.ParamTypes = append(t.ParamTypes, pointee(free.Type()))
	}
	for _, param := range code.Params {
		t.Params = append(t.Params, l.value(param))
		t.ParamTypes = append(t.ParamTypes, param.Type())
	}
}

// finishTrace completes the trace, once the phis among its operands are final.
func (l *lowering) finishTrace(resolved func(*Value) *Value) {
	for block, field := range l.tracing.testedFields {
		field.Root = resolved(field.Root)
		l.tracing.testedFields[block] = field
	}
	l.tracing.resolveCalls()
	layout := l.layout // a copy, so that the rest of the lowering can go
	q := &questioner{layout: &layout, graph: l.f, values: l.values, resolved: resolved}
	l.tracing.questions = sync.OnceValue(q.find)
}

// trace adds the events for instr, which has been lowered.
func (l *lowering) trace(instr ssa.Instruction) {
	if l.tracing.details != 0 {
		l.traceDetails(instr)
	}
	switch x := instr.(type) {
	case ssa.CallInstruction:
		l.invoke(x)
	case *ssa.MakeClosure:
		if !isLoopBody(x.Fn.(*ssa.Function)) && !isOnlyCalled(x) {
			e := l.closure(x)
			e.Results = []*Value{l.value(x)}
			l.event(Enclose, x, e)
			l.tracing.functions[l.value(x)] = e
		}
	case *ssa.Store:
		if !isVariadicSlot(x.Addr) && !l.staysInSight(x) {
			l.traceStore(x, l.placeOf(x.Addr), x.Val)
		}
	case *ssa.MapUpdate:
		l.traceStore(x, l.placeOf(x.Map), x.Key, x.Value)
	case *ssa.MakeInterface:
		l.traceAlias(x)
	case *ssa.UnOp:
		if isFieldAddress(x.X) && ShapeOf(x.Type()).Nilable() {
			l.traceAlias(x)
		}
	case *ssa.Send:
		l.traceSend(x, x.Chan, x.X)
	case *ssa.Select:
		for _, state := range x.States {
			if state.Send != nil {
				l.traceSend(x, state.Chan, state.Send)
			}
		}
	case *ssa.If:
		l.noteTestedField(x)
	case *ssa.Return:
		if !isLoopBody(x.Parent()) {
			l.event(Return, x, &Event{Operands: l.operands(x.Results...), Signature: x.Parent().Signature})
		}
	}
}

// event appends a step that has e as its detail.
func (l *lowering) event(op Op, instr ssa.Instruction, e *Event) *Value {
	step := l.emit(op, instr, nil)
	step.detail = e
	e.InYield = isLoopBody(instr.Parent())
	step.Args = make([]*Value, 0, 2*len(e.Operands))
	step.keepAlive(e.Operands...)
	return step
}

// keepAlive makes the values in operands arguments of the step v, so that facts and aliases are kept for them until then.
func (v *Value) keepAlive(operands ...Operand) {
	for _, o := range operands {
		v.Args = append(v.Args, o.Value, o.Whole)
	}
}

func (l *lowering) traceStore(instr ssa.Instruction, target Place, values ...ssa.Value) {
	l.event(Store, instr, &Event{Operands: l.operands(values...), Target: target})
}

func (l *lowering) traceSend(instr ssa.Instruction, channel, value ssa.Value) {
	l.event(Send, instr, &Event{Operands: l.operands(value), Target: l.placeOf(channel), Through: l.value(channel)})
}

// noteTestedField notes the [Trace.TestedField] of the current block.
func (l *lowering) noteTestedField(branch *ssa.If) {
	test, ok := branch.Cond.(*ssa.BinOp)
	if !ok || l.block.Branch.Cond.NilTested() == nil {
		return
	}
	for _, operand := range []ssa.Value{test.X, test.Y} {
		if load, ok := operand.(*ssa.UnOp); ok && isFieldAddress(load.X) {
			if l.tracing.testedFields == nil {
				l.tracing.testedFields = map[*Block]Place{}
			}
			l.tracing.testedFields[l.block] = l.placeOf(load)
		}
	}
}

func isFieldAddress(x ssa.Value) bool {
	_, ok := x.(*ssa.FieldAddr)
	return ok
}

// traceAlias notes where x comes from, if it goes into a variable.
func (l *lowering) traceAlias(x ssa.Value) {
	if !isHeld(x) {
		return
	}
	e := &Event{Operands: l.operands(x), Results: []*Value{l.value(x)}}
	l.event(Alias, x.(ssa.Instruction), e)
	if e.Operands[0].Boxed {
		if l.tracing.boxings == nil {
			l.tracing.boxings = map[*Value]*Event{}
		}
		l.tracing.boxings[l.value(x)] = e
	}
}

// isHeld reports whether x goes into a variable that has more than one value, or that is in memory.
func isHeld(x ssa.Value) bool {
	return slices.ContainsFunc(*x.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.Store:
			_, isVariable := user.Addr.(*ssa.Alloc)
			return isVariable
		case *ssa.ChangeInterface:
			return isHeld(user)
		}
		_, isPhi := user.(*ssa.Phi)
		return isPhi
	})
}

// invoke adds the event for a call, or for a defer or go statement.
func (l *lowering) invoke(instr ssa.CallInstruction) {
	call := instr.Common()
	e := &Event{}
	switch callee := call.Value.(type) {
	case *ssa.Builtin:
		if callee.Name() == "append" {
			l.traceStore(instr, Place{}, spread(call.Args)[1:]...)
		}
		return
	case *ssa.MakeClosure:
		e = l.closure(callee)
	case *ssa.Function:
		e.setFunction(callee)
	default:
		if call.IsInvoke() {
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

// forgetPassedFields forgets what is in the fields whose addresses are among args.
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
// The call of an iterator is none, since it is lowered to a loop.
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

// spread replaces the slice that go/ssa makes for variadic arguments with those.
func spread(args []ssa.Value) []ssa.Value {
	if len(args) == 0 {
		return nil
	}
	slice, _ := args[len(args)-1].(*ssa.Slice)
	if slice == nil || !isVariadicArray(slice.X) {
		return args
	}
	args = slices.Clone(args[:len(args)-1])
	for _, user := range *slice.X.Referrers() {
		if slot, ok := user.(*ssa.IndexAddr); ok {
			args = append(args, (*slot.Referrers())[0].(*ssa.Store).Val)
		}
	}
	return args
}

func isVariadicArray(v ssa.Value) bool {
	array, ok := v.(*ssa.Alloc)
	return ok && array.Comment == "varargs"
}

func isVariadicSlot(address ssa.Value) bool {
	slot, ok := address.(*ssa.IndexAddr)
	return ok && isVariadicArray(slot.X)
}

// staysInSight reports whether store sets a whole local variable that no closure has captured yet.
func (l *lowering) staysInSight(store *ssa.Store) bool {
	alloc, ok := l.resolve(store.Addr).(*ssa.Alloc)
	return ok && !slices.ContainsFunc(*alloc.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.DebugRef, *ssa.UnOp:
			return false
		case *ssa.Store:
			return user.Val == alloc
		case *ssa.MakeClosure:
			return user.Fn.Pos() < store.Pos() && !isLoopBody(user.Fn.(*ssa.Function))
		}
		return true
	})
}

// loosen is [lowering.clobberBy] for a trace. It keeps what has been read from a field or global, unless callee may
// set that.
func (l *lowering) loosen(callee *types.Func, written func(*variable) bool) {
	maySet := func(name string) bool { return callee != nil && l.tracing.callees.MaySet(callee, name) }
	l.forget(func(c *cell) bool {
		isSharedLocal := c.variable != nil && c.variable.declared.IsValid()
		switch {
		case l.isPrivate(c.variable):
			return written != nil && written(c.variable)
		case c.value.Op == Const || isSharedLocal:
			return true // a callee may well change what the function has just initialised, or a local that it shares
		case c.path != nil:
			return maySet(c.path.field.Name())
		}
		return c.variable != nil && maySet(c.variable.global)
	})
}

// resolveEvents gives the events their operands, once the phis among those are final.
func (f *Graph) resolveEvents(resolved func(*Value) *Value) {
	for _, v := range f.Values {
		if e := v.Event(); e != nil {
			e.Target.Root = resolved(e.Target.Root)
			e.Through = resolved(e.Through)
			for i, result := range e.Results {
				e.Results[i] = resolved(result)
			}
			for i := range e.Operands {
				o := &e.Operands[i]
				o.Value = resolved(o.Value)
				o.Whole = resolved(o.Whole)
				o.Place.Root = resolved(o.Place.Root)
			}
		}
	}
}

package valueflow

import (
	"go/token"
	"go/types"
	"maps"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file adds the events of a [Trace] as each instruction is lowered. Calls and closures are in invoke.go.

// A tracing is the state that a lowering has only when it makes a [Trace].
type tracing struct {
	*Trace
	callees Callees
	details Details

	final   map[*ssa.FreeVar]*Value // the values of the captured variables that no longer change
	boxings map[*Value]*Event       // for each interface that a variable holds, the Alias event that has made it
}

// callsThatEndPaths says, by its opening parenthesis, whether a call ends a path. It does if it never returns, or if
// its name suggests so and its callee is not known to return.
func (l *lowering) callsThatEndPaths() map[token.Pos]bool {
	seemingStops := l.seemingStops()
	if len(seemingStops) == 0 {
		return l.stoppingCalls
	}
	calls := maps.Clone(l.stoppingCalls)
	for _, call := range seemingStops {
		if literal := l.sharing.Callee(call.Lparen); literal != nil {
			calls[call.Lparen] = !l.tracing.callees.LiteralIsKnownToReturn(literal.Node)
		} else {
			calls[call.Lparen] = !l.tracing.callees.IsKnownToReturn(l.pkg.Callee(call))
		}
	}
	return calls
}

// enterTrace sets the signature and the parameters of the trace from code.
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

// finishTrace completes the trace, once the phis among its operands are final. resolved gives the final form of a
// value.
func (l *lowering) finishTrace(resolved func(*Value) *Value) {
	for block, field := range l.tracing.testedFields {
		field.Root = resolved(field.Root)
		l.tracing.testedFields[block] = field
	}
	l.tracing.resolveCalls()
	layout := l.layout // a copy, so that the questioner does not keep the whole lowering in memory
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
		// Variadic arguments become operands of their call, and a plain local is followed as a value.
		if !isVariadicSlot(x.Addr) && !l.setsPrivateLocal(x) {
			l.traceStore(x, l.placeOf(x.Addr), x.Val)
		}
	case *ssa.MapUpdate:
		l.traceStore(x, l.placeOf(x.Map), x.Key, x.Value)
	case *ssa.MakeInterface:
		l.traceAlias(x)
	case *ssa.UnOp:
		if isFieldAddress(x.X) && ShapeOf(x.Type()).Nilable() {
			l.traceAlias(x)
		} else if copiesPointee(x) {
			l.traceStore(x, Place{}, x.X)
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
		if !isLoopBody(x.Parent()) { // a return from the body of a range over a function is only an edge of its loop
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

// keepAlive makes the values in operands arguments of the step v, so that facts and aliases are kept for them until
// then.
func (v *Value) keepAlive(operands ...Operand) {
	for _, o := range operands {
		v.Args = append(v.Args, o.Value, o.Whole)
	}
}

// traceStore adds the event for storing values in target, which is the zero Place if it has no name.
func (l *lowering) traceStore(instr ssa.Instruction, target Place, values ...ssa.Value) {
	l.event(Store, instr, &Event{Operands: l.operands(values...), Target: target})
}

// traceSend adds the event for sending value on channel.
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

// copiesPointee reports whether x is *p, for a pointer p to a struct. Reading a struct that is a variable, a field or
// an element does not count, though go/ssa does that through an address too.
func copiesPointee(x *ssa.UnOp) bool {
	switch x.X.(type) {
	case *ssa.Alloc, *ssa.FreeVar, *ssa.Global, *ssa.FieldAddr, *ssa.IndexAddr:
		return false
	}
	return x.Op == token.MUL && source.Under[*types.Struct](x.Type()) != nil
}

func isFieldAddress(x ssa.Value) bool {
	_, ok := x.(*ssa.FieldAddr)
	return ok
}

// traceAlias adds an [Alias] event that says where x comes from, if x goes into a variable.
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

// setsPrivateLocal reports whether store sets a whole local variable that no closure has captured yet, and whose
// address is otherwise used only to load and store it.
func (l *lowering) setsPrivateLocal(store *ssa.Store) bool {
	alloc, ok := l.resolve(store.Addr).(*ssa.Alloc)
	return ok && !slices.ContainsFunc(*alloc.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.DebugRef, *ssa.UnOp: // a mention or a load
			return false
		case *ssa.Store:
			return user.Val == alloc // the address itself is stored
		case *ssa.MakeClosure:
			return user.Fn.Pos() < store.Pos() && !isLoopBody(user.Fn.(*ssa.Function))
		}
		return true
	})
}

// loosen is what a call forgets in a trace, in place of [lowering.clobberBy]. It keeps what has been read from a field
// or global, unless callee may set that. callee and written may be nil; written picks the private variables to forget.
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

// resolveEvents replaces each value in the events with its final form, which resolved gives once the phis are final.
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

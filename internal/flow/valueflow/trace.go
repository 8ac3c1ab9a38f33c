package valueflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// trace adds the event for instr, which has been lowered, to a traced form.
func (l *lowering) trace(instr ssa.Instruction) {
	switch x := instr.(type) {
	case *ssa.Call:
		l.invoke(x, Now)
	case *ssa.Defer:
		l.invoke(x, Deferred)
	case *ssa.Go:
		l.invoke(x, Concurrent)
	case *ssa.MakeClosure:
		if !isLoopBody(x.Fn.(*ssa.Function)) && !isOnlyCalled(x) {
			l.event(Enclose, x, l.closure(x))
		}
	case *ssa.Store:
		if !isVariadicSlot(x.Addr) && !l.staysInSight(x) {
			l.keep(x, l.placeOf(x.Addr), x.Val)
		}
	case *ssa.MakeInterface:
		l.derive(x)
	case *ssa.UnOp:
		if _, isField := x.X.(*ssa.FieldAddr); isField && ShapeOf(x.Type()).Nilable() {
			l.derive(x)
		}
	case *ssa.MapUpdate:
		l.keep(x, l.placeOf(x.Map), x.Key, x.Value)
	case *ssa.Send:
		l.keep(x, l.placeOf(x.Chan), x.X)
	case *ssa.Select:
		for _, state := range x.States {
			if state.Send != nil {
				l.keep(x, l.placeOf(state.Chan), state.Send)
			}
		}
	case *ssa.Return:
		if !isLoopBody(x.Parent()) {
			l.event(Return, x, &Event{Operands: l.operands(x.Results...), Signature: x.Parent().Signature})
		}
	}
}

func (l *lowering) event(op Op, instr ssa.Instruction, e *Event) *Value {
	step := l.emit(op, instr, nil)
	step.detail, e.InYield = e, isLoopBody(instr.Parent())
	step.Args = make([]*Value, 0, 2*len(e.Operands))
	for _, operand := range e.Operands {
		step.Args = append(step.Args, operand.Value, operand.Whole)
	}
	return step
}

func (l *lowering) keep(instr ssa.Instruction, target Place, values ...ssa.Value) {
	l.event(Keep, instr, &Event{Operands: l.operands(values...), Target: target})
}

// derive notes where x comes from, if it goes into a variable, since an operand read from there does not show that.
func (l *lowering) derive(x ssa.Value) {
	if isHeld(x) {
		l.event(Derive, x.(ssa.Instruction), &Event{Operands: l.operands(x), Results: []*Value{l.value(x)}})
	}
}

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

func (l *lowering) invoke(instr ssa.CallInstruction, timing Timing) {
	call, e := instr.Common(), &Event{}
	switch callee := call.Value.(type) {
	case *ssa.Builtin:
		if callee.Name() == "append" {
			l.keep(instr, Place{}, spread(call.Args)[1:]...)
		}
		return
	case *ssa.MakeClosure:
		e = l.closure(callee)
	case *ssa.Function:
		e.Literal, _ = callee.Syntax().(*ast.FuncLit)
		e.Callee, _ = callee.Object().(*types.Func)
	default:
		if call.IsInvoke() {
			e.Callee, e.Operands = call.Method, l.operands(call.Value)
		}
	}
	passed := spread(call.Args)
	l.forgetPassedFields(passed)
	if args := l.operands(passed...); e.Literal != nil || e.Operands == nil {
		e.Operands = append(args, e.Operands...)
	} else {
		e.Operands = append(e.Operands, args...)
	}
	e.Signature, e.Timing, e.Results = call.Signature(), timing, make([]*Value, call.Signature().Results().Len())
	step := l.event(Invoke, instr, e)
	step.Pos = call.Pos()
	if timing != Now {
		return
	}
	for _, user := range *instr.Value().Referrers() {
		if extract, ok := user.(*ssa.Extract); ok && isUsed(extract) {
			e.Results[extract.Index] = l.value(extract)
		}
	}
	if len(e.Results) == 1 && isUsed(instr.Value()) {
		e.Results[0] = l.value(instr.Value())
	}
	for _, result := range e.Results {
		if result != nil {
			l.f.producers[result] = step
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

func isOnlyCalled(closure *ssa.MakeClosure) bool {
	return !slices.ContainsFunc(*closure.Referrers(), func(user ssa.Instruction) bool {
		_, isRef := user.(*ssa.DebugRef)
		call, isCall := user.(ssa.CallInstruction)
		return !isRef && (!isCall || call.Common().Value != closure)
	})
}

// closure describes a literal with what it captures, or a method value with its receiver.
func (l *lowering) closure(x *ssa.MakeClosure) *Event {
	fn := x.Fn.(*ssa.Function)
	e := &Event{Operands: l.operands(x.Bindings...)}
	e.Literal, _ = fn.Syntax().(*ast.FuncLit)
	if e.Literal == nil {
		e.Callee, _ = fn.Object().(*types.Func)
		return e
	}
	for i, address := range x.Bindings {
		if v := findCell(l.cells, l.siteOf(address).address); v != nil {
			e.Operands[i] = Operand{Value: v, Whole: v, Type: pointee(address.Type()), Inner: pointee(address.Type()), Place: Place{Root: v}}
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

func (l *lowering) operands(values ...ssa.Value) []Operand {
	operands := make([]Operand, len(values))
	for i, x := range values {
		o := Operand{Type: x.Type()}
		if change, ok := x.(*ssa.ChangeInterface); ok {
			x = change.X
		} else if box, ok := x.(*ssa.MakeInterface); ok {
			x = box.X
			o.Boxed = true
		}
		o.Value, o.Inner, o.Place = l.value(x), x.Type(), l.placeOf(x)
		o.Whole = o.Place.Root
		if o.Whole == nil || o.Place.Path == "" {
			o.Whole = o.Value
		}
		operands[i] = o
	}
	return operands
}

// placeOf returns the place that x is, points to or was loaded from.
func (l *lowering) placeOf(x ssa.Value) Place {
	field := func(of ssa.Value, index int) Place {
		p := l.placeOf(of)
		if fields := structOf(of.Type()); fields != nil {
			p.Path = p.Path + "." + fields.Field(index).Name()
			p.Owner = ""
			if name := source.TypeName(of.Type()); name != nil {
				p.Owner = name.Name()
			}
			return p
		}
		return Place{Root: l.value(x)}
	}
	switch x := l.resolve(x).(type) {
	case *ssa.Global:
		return Place{Global: x.Object().Pkg().Path() + "." + x.Name()}
	case *ssa.FieldAddr:
		return field(x.X, x.Field)
	case *ssa.Field:
		return field(x.X, x.Field)
	case *ssa.UnOp:
		switch l.resolve(x.X).(type) {
		case *ssa.FieldAddr, *ssa.Global, *ssa.FreeVar:
			if x.Op == token.MUL {
				return l.placeOf(x.X)
			}
		}
	}
	return Place{Root: l.value(x)}
}

// loosen is clobber for a traced form. It keeps what has been read from fields
// and globals, since code that tests one twice seldom expects two answers.
func (l *lowering) loosen(callee *types.Func, written func(*variable) bool) {
	l.forget(func(c *cell) bool {
		switch {
		case l.isPrivate(c.variable):
			return written != nil && written(c.variable)
		case c.value.Op == Const || c.variable != nil && c.variable.declared.IsValid():
			return true
		case c.path != nil:
			return callee != nil && l.f.writes(callee, c.path.field.Name())
		}
		return c.variable != nil && callee != nil && l.f.writes(callee, c.variable.global)
	})
}

// resolveEvents gives the events their operands, once the phis among those are final.
func (f *Func) resolveEvents(resolved func(*Value) *Value) {
	for _, v := range f.Values {
		if e := v.Event(); e != nil {
			e.Target.Root = resolved(e.Target.Root)
			for i := range e.Operands {
				o := &e.Operands[i]
				o.Value, o.Whole, o.Place.Root = resolved(o.Value), resolved(o.Whole), resolved(o.Place.Root)
			}
		}
	}
}

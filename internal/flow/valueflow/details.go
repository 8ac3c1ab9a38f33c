package valueflow

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// traceDetails adds the optional events for instr that the trace's [Details] ask for.
func (l *lowering) traceDetails(instr ssa.Instruction) {
	wanted := l.tracing.details
	if wanted&Loads != 0 {
		l.traceLoad(instr)
	}
	if wanted&Channels != 0 {
		l.traceReceives(instr)
		l.traceClose(instr)
	}
	if x, ok := instr.(ssa.Value); ok && wanted&Derivations != 0 {
		// A change of type that keeps the value needs no event.
		if from := sourcesOf(x); from != nil && l.value(from[0]) != l.value(x) {
			l.event(Derive, instr, &Event{Operands: l.operands(from...), Results: []*Value{l.value(x)}})
		}
	}
}

// traceLoad adds a [Load] if instr reads through a pointer.
func (l *lowering) traceLoad(instr ssa.Instruction) {
	load, ok := instr.(*ssa.UnOp)
	if !ok || load.Op != token.MUL {
		return
	}
	// An element has no Place. Reading one is a Derive from its slice or array instead.
	if _, isElement := load.X.(*ssa.IndexAddr); !isElement {
		l.event(Load, load, &Event{Target: l.placeOf(load.X), Results: []*Value{l.value(load)}})
	}
}

// traceReceives adds a [Receive] if instr is a receive, or one for each receiving case if it is a select.
func (l *lowering) traceReceives(instr ssa.Instruction) {
	receive := func(channel, result ssa.Value) *Value {
		e := &Event{Target: l.placeOf(channel), Through: l.value(channel), Results: []*Value{l.value(result)}}
		return l.event(Receive, instr, e)
	}
	switch x := instr.(type) {
	case *ssa.UnOp:
		if x.Op == token.ARROW && x.CommaOk {
			receive(x.X, extracted(x, 0))
		} else if x.Op == token.ARROW {
			receive(x.X, x)
		}
	case *ssa.Select:
		next := 2 // a Select yields the tuple (index of the case, ok, received values...)
		for _, state := range x.States {
			if state.Dir == types.RecvOnly {
				receive(state.Chan, extracted(x, next)).Pos = state.Pos
				next++
			}
		}
	}
}

// traceClose adds a [CloseChannel] if instr calls close, whether at once or by defer or go.
func (l *lowering) traceClose(instr ssa.Instruction) {
	call, ok := instr.(ssa.CallInstruction)
	if !ok {
		return
	}
	if builtin, ok := call.Common().Value.(*ssa.Builtin); ok && builtin.Name() == "close" {
		channel := call.Common().Args[0]
		e := &Event{Target: l.placeOf(channel), Through: l.value(channel), Timing: timingOf(call)}
		l.event(CloseChannel, instr, e).Pos = call.Common().Pos()
	}
}

// extracted returns the Extract of the given component of a tuple, or nil if there is none.
func extracted(tuple ssa.Value, index int) ssa.Value {
	for _, user := range *tuple.Referrers() {
		if extract, ok := user.(*ssa.Extract); ok && extract.Index == index {
			return extract
		}
	}
	return nil
}

// sourcesOf returns the operands of the [Derive] for x: the values that x is computed from or is a part of, with the
// container first. It is nil if x needs no Derive. Calls, receives and loads have events of their own, apart from
// append and the load of an element.
func sourcesOf(x ssa.Value) []ssa.Value {
	switch x := x.(type) {
	case *ssa.BinOp:
		return []ssa.Value{x.X, x.Y}
	case *ssa.Convert:
		return []ssa.Value{x.X}
	case *ssa.ChangeType:
		return []ssa.Value{x.X}
	case *ssa.Slice:
		return []ssa.Value{x.X}
	case *ssa.Field:
		return []ssa.Value{x.X}
	case *ssa.Index:
		return []ssa.Value{x.X, x.Index}
	case *ssa.Lookup:
		if !x.CommaOk {
			return []ssa.Value{x.X, x.Index}
		}
	case *ssa.TypeAssert:
		if !x.CommaOk {
			return []ssa.Value{x.X}
		}
	case *ssa.UnOp:
		if element, ok := x.X.(*ssa.IndexAddr); ok {
			return []ssa.Value{element.X, element.Index}
		}
		if x.Op != token.MUL && x.Op != token.ARROW {
			return []ssa.Value{x.X}
		}
	case *ssa.Call:
		if builtin, ok := x.Call.Value.(*ssa.Builtin); ok && builtin.Name() == "append" {
			return spread(x.Call.Args)
		}
	case *ssa.Extract:
		return sourcesOfComponent(x)
	}
	return nil
}

// sourcesOfComponent is [sourcesOf] for the value that comes with an ok, and for the variables of a range loop.
func sourcesOfComponent(x *ssa.Extract) []ssa.Value {
	switch tuple := x.Tuple.(type) {
	case *ssa.Lookup:
		if x.Index == 0 {
			return []ssa.Value{tuple.X, tuple.Index}
		}
	case *ssa.TypeAssert:
		if x.Index == 0 {
			return []ssa.Value{tuple.X}
		}
	case *ssa.Next:
		if x.Index > 0 { // a Next yields (ok, key, value)
			return []ssa.Value{tuple.Iter.(*ssa.Range).X}
		}
	}
	return nil
}

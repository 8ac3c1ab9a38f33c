package valueflow

import (
	"go/constant"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file makes the values and steps of the graph that a [lowering] fills.

// newValue makes a value that belongs to the current block, but does not add it to that block's steps. t may be nil.
// A number whose type differs between builds gets the class Other, so that nothing is concluded about it.
func (l *lowering) newValue(op Op, t types.Type) *Value {
	if len(l.spare) == 0 {
		l.spare = make([]Value, min(4+cap(l.f.Values)/4, 64))
	}
	v := &l.spare[0]
	l.spare = l.spare[1:]
	v.ID = len(l.f.Values)
	v.Op = op
	v.Block = l.block
	if t != nil {
		v.Shape = ShapeOf(t)
		if v.IsNumber() && l.pkg.TypeVaries(t) {
			v.Shape = Shape{}
		}
	}
	l.f.Values = append(l.f.Values, v)
	return v
}

// newPhi adds to the current block a phi that has no operands yet.
func (l *lowering) newPhi(shape Shape) *Value {
	phi := l.newValue(Phi, nil)
	phi.Shape = shape
	l.block.Phis = append(l.block.Phis, phi)
	return phi
}

// constant returns a [Const] of type t, or an [Unknown] if the form cannot represent the value.
// value is as in an [ssa.Const].
func (l *lowering) constant(value constant.Value, t types.Type) *Value {
	v := l.newValue(Const, t)
	isAddress := value != nil && v.Nilable() // a number that has been converted to unsafe.Pointer
	switch {
	case value == nil && !v.Nilable() && v.Class != Other: // the zero of a type parameter
		v.Op = Unknown
	case isAddress, value != nil && (value.Kind() == constant.Unknown || v.Class == Other):
		v.Op = Unknown
	case v.Class == Integer:
		v.setConstant(constant.ToInt(value))
	default:
		v.setConstant(value)
	}
	if v.Class == Integer && v.Op == Const && v.Constant().Kind() != constant.Int {
		v.Op = Unknown
		v.detail = nil
	}
	return v
}

// zero returns the zero value of t. That of a struct is a Const whose fields are all zero.
func (l *lowering) zero(t types.Type) *Value {
	if source.IsTypeParam(t) && ShapeOf(t).Class == Other {
		return l.newValue(Unknown, t)
	}
	return l.constant(ssa.NewConst(nil, t).Value, t)
}

// value returns what x has been lowered to, or nil if x is nil. A value that no step defines is made on first use.
func (l *lowering) value(x ssa.Value) *Value {
	if x == nil {
		return nil
	}
	x = l.resolve(x)
	if v := l.values[x]; v != nil {
		return v
	}
	var v *Value
	switch x := x.(type) {
	case *ssa.Const:
		v = l.constant(x.Value, x.Type())
	case *ssa.Global, *ssa.FreeVar:
		v = l.newValue(Fresh, x.Type())
		v.Block = l.f.Blocks[0]
		l.variables[v] = l.variableFor(x, v.Block)
	case *ssa.Function, *ssa.MakeClosure, *ssa.MakeMap, *ssa.MakeChan, *ssa.FieldAddr, *ssa.IndexAddr:
		v = l.newValue(Fresh, x.Type())
	default:
		v = l.newValue(Unknown, x.Type())
	}
	// The first use may be in any block, so move the value to the one that defines it.
	switch x := x.(type) {
	case ssa.Instruction:
		v.Block = l.f.Blocks[l.first[x.Parent()][x.Block().Index]]
	case *ssa.Function:
		if l.tracing != nil {
			l.tracing.functions[v] = &Event{Signature: x.Signature}
			l.tracing.functions[v].setFunction(x)
		}
	case *ssa.Parameter:
		v.Op = Parameter
		v.Block = l.f.Blocks[l.first[x.Parent()][0]]
		v.detail = name(x.Name())
	}
	v.Pos = x.Pos()
	if l.varying[x] {
		v.Op = Unknown
		v.Shape = Shape{}
		v.detail = nil
	}
	l.values[x] = v
	return v
}

// emit appends a step to the block, at the position of instr. t is the type of its result, or nil if it has none.
func (l *lowering) emit(op Op, instr ssa.Instruction, t types.Type, args ...*Value) *Value {
	v := l.newValue(op, t)
	v.Args = args
	v.Pos = instr.Pos()
	l.block.Values = append(l.block.Values, v)
	return v
}

// define emits the step that computes instr.
func (l *lowering) define(op Op, instr ssa.Value, operands ...ssa.Value) *Value {
	args := make([]*Value, len(operands))
	for i, x := range operands {
		args[i] = l.value(x)
	}
	v := l.emit(op, instr.(ssa.Instruction), instr.Type(), args...)
	l.values[instr] = v
	return v
}

// need emits a [Deref], the check that x is not nil, unless x plainly cannot be.
func (l *lowering) need(x ssa.Value, access Access, instr ssa.Instruction) {
	switch x.(type) {
	case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Function, *ssa.MakeClosure, *ssa.Builtin:
		return
	}
	if v := l.value(x); v.Op != Fresh && v.Nilable() {
		step := l.emit(Deref, instr, nil, v)
		step.detail = access
		if access != DeferredCall { // a nil function that is deferred does not panic here
			l.awaitCheck(step, instr)
		}
	}
}

package valueflow

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file finds the maps that are read while they are still empty:
//
//	seen := map[string]bool{}
//	if seen[name] { … } // always false
//
// A new map counts as a [variable] that escapes as soon as anything but a read is done with it. So for as long as it is
// private, it is empty.

// emptyMap returns the value of m if it is a map that has no entries at instr, being nil or still private. Otherwise it
// returns nil.
func (l *lowering) emptyMap(m ssa.Value, instr ssa.Instruction) *Value {
	if source.Under[*types.Map](m.Type()) == nil {
		return nil
	}
	v := l.value(m)
	if storage := l.variables[v]; v.Op == Const || l.isPrivate(storage) && !l.isOvertaken(instr, storage) {
		return v
	}
	return nil
}

// zeroFrom returns the zero value of t that reading the empty map m gives. It has the position of m, where the zero
// comes from.
func (l *lowering) zeroFrom(m *Value, t types.Type) *Value {
	zero := l.zero(t)
	zero.Pos = m.Pos
	if !zero.Pos.IsValid() && m.Node != nil {
		zero.Pos = m.Node.Pos()
	}
	return zero
}

// onlyReads reports whether instr looks into the map m and does nothing else with it.
func onlyReads(instr ssa.Instruction, m ssa.Value) bool {
	switch instr := instr.(type) {
	case *ssa.Lookup:
		return instr.Index != m
	case *ssa.Range:
		return true
	case *ssa.Call:
		builtin, _ := instr.Call.Value.(*ssa.Builtin)
		return builtin != nil && builtin.Name() == "len"
	}
	return false
}

// ranged emits a [Ranged] step for the operand of a range loop, which ref refers to.
func (l *lowering) ranged(ref *ssa.DebugRef) {
	x := l.value(ref.X)
	if empty := l.emptyMap(ref.X, ref); empty != nil && empty.Op != Const {
		// The form has no lengths for maps, so a range over an empty one stands as range 0.
		x = l.zeroFrom(empty, types.Typ[types.Int])
	}
	if x.Class != Other {
		l.emit(Ranged, ref, nil, x).Node = ref.Expr
	}
}

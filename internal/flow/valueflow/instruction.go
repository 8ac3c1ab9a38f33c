package valueflow

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file lowers each kind of go/ssa instruction. Most need some of three things: a step that computes the result,
// the check that may panic first, and a change to what is remembered of memory (see memory.go).

// instruction lowers instr, which follows the instructions previous in its segment. An instruction that has no case
// here yields an unknown value and changes nothing.
func (l *lowering) instruction(instr ssa.Instruction, previous []ssa.Instruction) {
	if isCheck(instr) && !l.sharing.IsEvaluated(instr.Pos()) {
		return // as for the *p of for i := range *p, which go/ssa evaluates although Go need not
	}
	switch x := instr.(type) {
	case *ssa.DebugRef:
		l.debugRef(x, previous)
	case *ssa.Phi:
		if shape := l.value(x).Shape; shape.Class != Other {
			phi := l.values[x]
			phi.Op = Phi
			phi.detail = name(x.Comment)
			phi.Block = l.block
			l.block.Phis = append(l.block.Phis, phi)
			l.phis = append(l.phis, x)
		}
	case *ssa.Alloc:
		l.alloc(x)
	case *ssa.MakeClosure:
		l.noteCaptures(x)
	case *ssa.Store:
		// A trace gives variadic arguments to their call. Storing one would seem to change every slice of its type.
		if l.tracing != nil && isVariadicSlot(x.Addr) {
			return
		}
		l.need(x.Addr, Pointer, x)
		v := l.value(x.Val)
		l.store(l.siteOf(x.Addr), v, x.Val.Type())
	case *ssa.UnOp:
		l.unary(x)
	case *ssa.BinOp:
		v := l.define(Binary, x, x.X, x.Y)
		v.detail = operator(x.Op)
		if v.IsDivision() {
			l.awaitCheck(v, x)
		}
		isRangeTest := x.Op == token.LSS && !x.Pos().IsValid()
		if _, isConst := x.Y.(*ssa.Const); isConst && isRangeTest && l.hasVaryingRange {
			v.Args[1] = l.newValue(Count, x.Y.Type()) // go/ssa has put in this build's length of the array
		}
	case *ssa.FieldAddr:
		l.need(x.X, Pointer, x)
	case *ssa.Field:
		if fields := structOf(x.X.Type()); fields != nil {
			l.values[x] = l.project(l.value(x.X), l.extend(nil, fields.Field(x.Field)))
		}
	case *ssa.IndexAddr:
		l.index(x, x.X, x.Index)
	case *ssa.Index:
		l.index(x, x.X, x.Index)
	case *ssa.Slice:
		l.slice(x)
	case *ssa.MakeSlice:
		l.makeSlice(x, x.Len, x.Cap)
	case *ssa.Lookup:
		l.lookup(x)
	case *ssa.MapUpdate:
		l.need(x.Map, MapWrite, x)
		l.store(l.entryOf(x.Map, x.Key), l.value(x.Value), x.Value.Type())
	case *ssa.SliceToArrayPointer:
		l.toArray(x)
	case *ssa.MakeMap:
		l.variables[l.value(x)] = l.variableFor(x, l.block)
	case *ssa.ChangeType:
		l.retype(x, x.X)
	case *ssa.ChangeInterface:
		l.retype(x, x.X)
	case *ssa.Convert:
		l.convert(x)
	case *ssa.MakeInterface:
		if l.hasCertainType(x.X) {
			box := l.value(x)
			box.Op = Box
			box.detail = target{Type: x.X.Type()}
		} else if t := x.X.Type(); source.IsTypeParam(t) && len(source.TypeTerms(t)) > 0 {
			l.value(x).Op = Fresh // none of its types is an interface
		}
	case *ssa.TypeAssert:
		if !x.CommaOk {
			v := l.define(Assert, x, x.X)
			v.detail = l.targetOf(x)
			l.awaitCheck(v, x)
		}
	case *ssa.Extract:
		l.extract(x)
	case *ssa.Call:
		l.call(x)
	case *ssa.Defer:
		l.needCallee(&x.Call, x)
	case *ssa.Go:
		l.needCallee(&x.Call, x)
		l.clobber(nil)
	case *ssa.Send:
		l.need(x.Chan, Communication, x)
		l.clobber(nil)
	case *ssa.Select:
		l.clobber(nil)
	case *ssa.RunDefers:
		l.beforeDefers = append(l.beforeDefers[:0], l.cells...)
		// A deferred call may write even a private variable. A trace's Return comes before those calls.
		if l.tracing == nil {
			l.clobber(func(*variable) bool { return true })
		}
	case *ssa.Return:
		l.ret(x)
	case *ssa.If:
		l.block.Branch = &Branch{Cond: l.value(x.Cond), Expr: l.conditionOf(x, previous)}
		if _, isConst := x.Cond.(*ssa.Const); isConst && l.block.Branch.Expr == nil {
			// Whoever writes a constant condition means to flip it some day, so both branches count as live.
			l.block.Branch.Cond = l.newValue(Unknown, x.Cond.Type())
		}
	}
}

// hasCertainType reports whether x has the same concrete type in every build and instance.
func (l *lowering) hasCertainType(x ssa.Value) bool {
	_, varies := l.varying[x]
	c, _ := x.(*ssa.Const)
	isHidden := c != nil && c.Value != nil && c.Value.Kind() == constant.Unknown // typesFor has found that it varies
	return !varies && !isHidden && !source.IsTypeParam(x.Type())
}

// isCheck reports whether instr may panic, and changes nothing.
func isCheck(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp, *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Index, *ssa.Slice, *ssa.Lookup, *ssa.TypeAssert,
		*ssa.MakeSlice, *ssa.SliceToArrayPointer:
		return true
	case *ssa.UnOp:
		return instr.Op == token.MUL
	}
	return false
}

// alloc lowers the allocation of a variable, and remembers that it holds zero.
func (l *lowering) alloc(x *ssa.Alloc) {
	v := l.newValue(Fresh, x.Type())
	storage := l.variableFor(x, l.block)
	l.variables[v] = storage
	v.Pos = x.Pos()
	l.values[x] = v
	if t := pointee(x.Type()); storage.loaded {
		s := l.siteOf(x)
		zero := l.zero(t)
		for _, p := range l.leavesOf(t, nil, nil) {
			l.remember(l.at(s, p), l.project(zero, p))
		}
	}
}

// unary lowers a receive, a load, or -x, ^x or !x. A load whose value a later call may change stays unknown.
func (l *lowering) unary(x *ssa.UnOp) {
	switch x.Op {
	case token.ARROW:
		l.need(x.X, Communication, x)
		l.clobber(nil)
	case token.MUL:
		if global, ok := x.X.(*ssa.Global); ok && l.pkg.Models.OfVariable(global.Object()).Has(model.NonNil) {
			l.value(x).Op = Fresh
			return
		}
		l.need(x.X, Pointer, x)
		if t := x.Type(); ShapeOf(t).Class != Other || structOf(t) != nil {
			s := l.siteOf(x.X)
			if !l.isOvertaken(x, s.variable) {
				l.values[x] = l.load(s, t)
			}
		}
	default:
		l.define(Unary, x, x.X).detail = operator(x.Op)
	}
}

// lookup lowers m[k] or the indexing of a string. The results of v, ok := m[k] are left to extract.
func (l *lowering) lookup(x *ssa.Lookup) {
	if source.IsBasic(x.X.Type(), types.IsString) {
		l.index(x, x.X, x.Index)
		return
	}
	empty := l.emptyMap(x.X, x)
	if empty != nil && !x.CommaOk {
		l.values[x] = l.zeroFrom(empty, x.Type())
	} else if !x.CommaOk && ShapeOf(x.Type()).Class != Other && !l.isOvertaken(x, nil) {
		l.values[x] = l.load(l.entryOf(x.X, x.Index), x.Type())
	}
}

// sequence returns the value whose length bounds an index into x, or nil. For an array that is a new [Fresh]; for a
// pointer to one it also emits the nil check of instr.
func (l *lowering) sequence(x ssa.Value, instr ssa.Instruction) *Value {
	array := source.ArrayOf(x.Type())
	if array == nil {
		if v := l.value(x); v.Class == String || v.Class == SliceClass {
			return v
		}
		return nil
	}
	if pointee(x.Type()) != nil {
		l.need(x, Pointer, instr)
	}
	v := l.newValue(Fresh, nil)
	v.Class = SliceClass
	known := false
	// go/ssa itself makes the arrays for variadic arguments and for slice literals. Only a key, as in []T{n: x}, can
	// make the length of one differ between builds.
	if alloc, ok := x.(*ssa.Alloc); ok && (alloc.Comment == "varargs" || alloc.Comment == "slicelit") {
		known = !l.hasVaryingKey
	} else {
		known = !l.pkg.LengthVaries(array) && !l.hasVaryingArray
	}
	if known {
		v.setConstant(constant.MakeInt64(array.Len()))
	}
	return v
}

// index emits the bounds check of x[i].
func (l *lowering) index(instr ssa.Instruction, x, i ssa.Value) {
	if _, isConst := i.(*ssa.Const); isConst && source.ArrayOf(x.Type()) != nil && !l.variableIndexes[instr.Pos()] {
		if pointee(x.Type()) != nil {
			l.need(x, Pointer, instr)
		}
		return // the compiler has checked it
	}
	sequence := l.sequence(x, instr)
	if sequence != nil {
		l.awaitCheck(l.emit(Index, instr, nil, sequence, l.value(i)), instr)
	}
}

// makeSlice lowers x, which is make([]T, length, capacity).
func (l *lowering) makeSlice(x, length, capacity ssa.Value) {
	v := l.define(MakeSlice, x, length, capacity)
	l.awaitCheck(v, x.(ssa.Instruction))
	if slices.Contains(l.varyingMakes, x.Pos()) {
		// The size differs between builds, and go/ssa has seen only this build's.
		v.Args[0] = l.newValue(Unknown, length.Type())
		v.Args[1] = nil
	}
}

// slice lowers x[low:high]. A third index is ignored.
func (l *lowering) slice(x *ssa.Slice) {
	if alloc, ok := x.X.(*ssa.Alloc); ok && alloc.Comment == "makeslice" {
		// go/ssa turns make with a constant capacity into a slice of a new array.
		capacity := constant.MakeInt64(source.ArrayOf(alloc.Type()).Len())
		l.makeSlice(x, x.High, ssa.NewConst(capacity, types.Typ[types.Int]))
		return
	}
	sequence := l.sequence(x.X, x)
	if sequence != nil {
		v := l.define(Slice, x, nil, x.Low, x.High)
		v.Args[0] = sequence
		l.awaitCheck(v, x)
	}
}

// toArray emits the check that a slice is long enough for the array that it is converted to.
func (l *lowering) toArray(x *ssa.SliceToArrayPointer) {
	array := source.ArrayOf(x.Type())
	slice := l.value(x.X)
	at := x.Pos()
	if loads := *x.Referrers(); !at.IsValid() && len(loads) == 1 {
		at = loads[0].Pos() // a conversion to an array has its position on the load
	}
	isMade := at.IsValid() && l.sharing.IsEvaluated(at)
	isConversion := array != nil && slice.Class == SliceClass
	if isMade && isConversion && !l.pkg.LengthVaries(array) {
		step := l.emit(ToArray, x, nil, slice, l.constant(constant.MakeInt64(array.Len()), types.Typ[types.Int]))
		step.Pos = at
		l.awaitCheck(step, x)
	}
}

// targetOf returns the detail of the assertion x. It claims no clash if the operand's type differs between builds.
func (l *lowering) targetOf(x *ssa.TypeAssert) target {
	if _, varies := l.varying[x.X]; varies {
		return target{Type: x.AssertedType}
	}
	return target{x.AssertedType, l.pkg.Clash(x.X.Type(), x.AssertedType)}
}

// retype lowers a change of type that keeps the value.
func (l *lowering) retype(to, from ssa.Value) {
	v := l.value(from)
	if shape := l.value(to).Shape; shape == v.Shape && shape.Class != Other {
		l.values[to] = v
	}
}

func (l *lowering) convert(x *ssa.Convert) {
	if l.value(x.X).IsNumber() && ShapeOf(x.Type()).IsNumber() {
		l.define(Convert, x, x.X)
	}
}

// extract lowers the results of x.(T), m[k] and <-c with ok, of a call whose model says that it is like those, and of a
// step through a map.
func (l *lowering) extract(x *ssa.Extract) {
	var v *Value
	switch tuple := x.Tuple.(type) {
	case *ssa.TypeAssert:
		v = l.define([...]Op{Asserted, TypeTest}[x.Index], x, tuple.X) // the tuple is (v, ok)
		v.detail = l.targetOf(tuple)
		v.Pos = tuple.Pos()
	case *ssa.Call:
		if !l.modelOf(tuple).Has(model.Finds) {
			return
		}
		v = l.value(x)
	case *ssa.Lookup, *ssa.UnOp:
		if lookup, ok := tuple.(*ssa.Lookup); ok && l.emptyMap(lookup.X, x) != nil {
			l.values[x] = l.zeroFrom(l.value(lookup.X), x.Type())
			return
		}
		v = l.value(x)
		if x.Index == 1 {
			v.Op = Found
		}
		if lookup, ok := tuple.(*ssa.Lookup); ok && x.Index == 1 {
			v.Args = []*Value{l.value(lookup.X)}
		}
	case *ssa.Next:
		if !tuple.IsString && x.Index == 0 {
			v = l.value(x)
			v.Op = Found
			v.Args = []*Value{l.value(tuple.Iter.(*ssa.Range).X)}
		}
		return
	default:
		return
	}
	// Pair the ok with the first result, which is zero when ok is false.
	for _, instr := range *x.Tuple.Referrers() {
		if first, ok := instr.(*ssa.Extract); ok && first.Index == 0 && x.Index == 1 {
			l.partners[v] = l.values[first]
		}
	}
}

// ret lowers a return, which ends the current stage. Except in a trace, it emits a [Use] of each named error result,
// with its value before any deferred call.
func (l *lowering) ret(x *ssa.Return) {
	l.settle()
	if l.f.watched && x.Pos().IsValid() {
		l.emit(Watch, x, nil)
	}
	if l.tracing != nil {
		return
	}
	results := x.Parent().Signature.Results()
	for i, result := range x.Results {
		if results.At(i).Name() == "" || !source.IsError(result.Type()) {
			continue
		}
		v := l.value(result)
		// In a function that defers, go/ssa loads the results only after the deferred calls.
		if load, ok := result.(*ssa.UnOp); ok && load.Op == token.MUL && x.Parent().Recover != nil {
			v = findCell(l.beforeDefers, l.siteOf(load.X).address)
		}
		if v != nil {
			l.emit(Use, x, nil, v).detail = name(results.At(i).Name())
		}
	}
	l.beforeDefers = l.beforeDefers[:0]
}

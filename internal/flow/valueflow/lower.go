package valueflow

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file drives the lowering: the translation of go/ssa's instructions into the values and steps of a [Graph]. A
// step is a value that is evaluated at some point of a block, unlike a constant or a parameter. A cell is a piece of
// memory whose contents are known; see memory.go.

// A lowering translates one go/ssa function into a [Graph], block by block in reverse postorder.
type lowering struct {
	*declaration
	layout
	clock
	f     *Graph // the result
	pkg   *source.Package
	block *Block  // the block being lowered
	spare []Value // room for the next values, which saves an allocation for each

	tracing *tracing // nil unless a Trace is made

	values    map[ssa.Value]*Value // what each go/ssa value has been lowered to
	constants map[string]*Value    // one value for all the equal constants that index memory, by its text
	phis      []*ssa.Phi           // go/ssa's phis, which get their operands in [lowering.connectPhis]
	partners  map[*Value]*Value    // for the ok of "v, ok := …" and the like, the v that is zero if ok is false
	variables map[*Value]*variable // by the Fresh that is its address
	leaves    map[*Value][]leaf    // what is known of the fields of a struct

	// These track the contents of memory: see memory.go.
	cells        []cell                          // what is known at the current instruction
	exits        [][]cell                        // what is known at the end of each block, by its index
	beforeDefers []cell                          // what was known just before the deferred calls ran
	cellPhis     []cell                          // the phis that [lowering.merge] has made for cells
	readFields   map[*types.Var]bool             // the fields that the function reads; no others are tracked
	escaping     map[ssa.Instruction][]*variable // the variables whose addresses escape at each instruction

	// varying has a key for each value whose type differs between builds, or whose variable another build may let
	// escape. The element is true if the value must be lowered as unknown, and false if only its type is in doubt.
	varying map[ssa.Value]bool
}

// A declaration is what the lowerings of a function and its literals share.
type declaration struct {
	*syntaxIndex
	sharing  *sharing.Model
	usages   map[ssa.Value]*usage     // the memo of [declaration.usageOf]
	paths    map[path]*path           // the interned paths: see [lowering.extend]
	captures map[*ssa.FreeVar]capture // set by [lowering.noteCaptures] in a parent, for [lowering.enter]
}

// lowerAll lowers fn and then its literals, each after its parent. It calls begin on each lowering before that starts,
// so that begin can choose the form, by setting tracing or f.watched, and keep the graph.
func lowerAll(fn *source.Func, begin func(*lowering)) {
	d := &declaration{
		syntaxIndex: indexes.Get(fn), sharing: sharing.Of(fn),
		usages: map[ssa.Value]*usage{}, paths: map[path]*path{}, captures: map[*ssa.FreeVar]capture{},
	}
	var visit func(code *ssa.Function)
	visit = func(code *ssa.Function) {
		if !isLoopBody(code) { // the body of a range over a function is spliced into its parent instead
			l := d.newLowering(newGraph(fn, code.Syntax()))
			begin(l)
			l.lower(code)
		}
		for _, lit := range code.AnonFuncs {
			visit(lit)
		}
	}
	visit(ssaOf(fn))
}

func (d *declaration) newLowering(f *Graph) *lowering {
	return &lowering{
		declaration: d,
		layout:      layout{stopping: d.stoppingCalls},
		f:           f,
		pkg:         f.Source.Pkg,
		constants:   map[string]*Value{},
		partners:    map[*Value]*Value{},
		variables:   map[*Value]*variable{},
		leaves:      map[*Value][]leaf{},
		readFields:  map[*types.Var]bool{},
		escaping:    map[ssa.Instruction][]*variable{},
		varying:     map[ssa.Value]bool{},
	}
}

// lower fills l.f from code.
func (l *lowering) lower(code *ssa.Function) {
	f := l.f
	if l.tracing != nil {
		l.stopping = l.callsThatEndPaths()
	}
	l.arrange(f, code)
	instructions := l.survey()
	// The sizes are estimates, which only save regrowth.
	l.values = make(map[ssa.Value]*Value, instructions/3)
	f.Values = make([]*Value, 0, instructions/2+4)
	l.exits = make([][]cell, len(f.Blocks))
	for _, index := range f.Flow.Order() {
		l.block = f.Blocks[index]
		l.stage = nil
		l.now = token.NoPos
		l.merge()
		if index == 0 {
			l.enter(code)
		}
		s := l.segments[index]
		// The iterator of a range over a function runs before and after each iteration, and may write anything shared.
		if s.iterator != nil {
			l.need(s.iterator.Call.Value, FuncCall, s.iterator)
			l.clobber(nil)
		}
		for i, instr := range s.instrs {
			if len(l.escaping) > 0 {
				for _, v := range l.escaping[instr] {
					v.escapedIn = l.block
				}
			}
			l.instruction(instr, s.instrs[:i])
			if len(l.varying) > 0 {
				if x, ok := instr.(ssa.Value); ok && l.varying[x] {
					l.values[x] = l.newValue(Unknown, nil) // what this build computes says nothing of another
				}
			}
			if l.tracing != nil {
				l.trace(instr)
			}
		}
		l.settle()
		l.exits[index] = l.cells
	}
	l.connectPhis()
	resolved := f.removeTrivialPhis()
	if l.tracing != nil {
		l.finishTrace(resolved)
	}
	f.finish(l.partners)
}

// survey fills in l.readFields and l.varying before the lowering starts, and returns the number of instructions.
func (l *lowering) survey() (count int) {
	note := func(owner types.Type, index int) {
		if fields := structOf(owner); fields != nil {
			l.readFields[fields.Field(index)] = true
		}
	}
	varyingTypes := l.f.Source.VaryingTypes()
	for _, s := range l.segments {
		count += len(s.instrs)
		for _, instr := range s.instrs {
			switch instr := instr.(type) {
			case *ssa.DebugRef:
				uncertain := l.sharing.IsInUncertain(instr.Expr)
				if !instr.IsAddr && (uncertain || varyingTypes != nil && varyingTypes[instr.Expr]) {
					// The type of a number decides its range, so nothing can be known of one whose type varies.
					isUnknown := uncertain || source.IsBasic(instr.X.Type(), types.IsNumeric)
					l.varying[instr.X] = l.varying[instr.X] || isUnknown
				}
			case *ssa.Field:
				note(instr.X.Type(), instr.Field)
			case *ssa.UnOp:
				// A load of x.a.b reads both b and a.
				for field, ok := instr.X.(*ssa.FieldAddr); ok; field, ok = field.X.(*ssa.FieldAddr) {
					note(field.X.Type(), field.Field)
				}
			}
		}
	}
	return count
}

// noteCaptures emits a [Capture] for each variable that closure captures, if its value is known and it is final:
// nothing writes it once the closure has been made.
func (l *lowering) noteCaptures(closure *ssa.MakeClosure) {
	fn := closure.Fn.(*ssa.Function)
	if fn.Parent() == nil || isLoopBody(fn) {
		return
	}
	for i, free := range fn.FreeVars {
		if v := findCell(l.cells, l.siteOf(closure.Bindings[i]).address); v != nil && l.isFinal(free) {
			l.captures[free] = capture{l.f, l.emit(Capture, closure, nil, v)}
		}
	}
}

// enter begins the entry block. It gives each captured variable that is final its value from the enclosing function,
// and a trace its parameters.
func (l *lowering) enter(code *ssa.Function) {
	final := map[*ssa.FreeVar]*Value{}
	for _, free := range code.FreeVars {
		if b, ok := l.captures[free]; ok {
			v := l.newValue(Inherited, pointee(free.Type()))
			if outer := b.step.Args[0]; outer.Op == Const && outer.Shape == v.Shape {
				v.Op = Const
				v.detail = outer.detail
				v.Node = outer.Node
			} else {
				v.detail = &b
			}
			l.remember(l.siteOf(free), v)
			final[free] = v
		}
	}
	if l.tracing != nil {
		l.tracing.final = final
		l.enterTrace(code)
	}
}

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

// debugRef lowers go/ssa's note that an expression has some value. It advances the [clock] past that expression, ties
// the value to it, and emits the steps that follow the source and not the instructions: [Ranged], [Use] and [Watch].
// previous holds the instructions before ref in its segment.
func (l *lowering) debugRef(ref *ssa.DebugRef, previous []ssa.Instruction) {
	l.advance(ref.Expr.End())
	if ref.IsAddr {
		return
	}
	if l.rangeOperands[ref.Expr] {
		l.ranged(ref)
	}
	shape := ShapeOf(ref.X.Type())
	if shape.Class == Other {
		if l.f.watched {
			l.emit(Watch, ref, nil).Node = ref.Expr
		}
		return
	}
	if _, boxed := ref.X.(*ssa.MakeInterface); boxed && !types.IsInterface(l.pkg.Info.TypeOf(ref.Expr)) {
		return // for an element of a composite literal, go/ssa notes the interface that it is converted to
	}
	// Make a value that does not exist yet only if a step needs it, or if it is a constant, to record its Node.
	v := l.values[ref.X]
	isError := shape.Class == Interface && isVariable(ref.Expr) && source.IsError(ref.X.Type())
	_, isConst := ref.X.(*ssa.Const)
	wanted := isError || isConst || l.f.watched
	if wanted && v == nil {
		v = l.value(ref.X)
	}
	if v == nil {
		return
	}
	if v.Node == nil {
		v.Node = ref.Expr
	}
	if isError && l.tracing == nil {
		l.emit(Use, ref, nil, v).Node = ref.Expr
	}
	if l.f.watched {
		watch := l.emit(Watch, ref, nil, v)
		watch.Node = ref.Expr
		if len(previous) > 0 && accessesMemory(previous[len(previous)-1], ref.Expr) {
			watch.detail = inMemory{}
		}
	}
}

// accessesMemory reports whether instr, which comes just before the reference to e, stores to e or loads it.
func accessesMemory(instr ssa.Instruction, e ast.Expr) bool {
	load, _ := instr.(*ssa.UnOp)
	_, stores := instr.(*ssa.Store)
	loads := load != nil && load.Op == token.MUL && source.Contains(e, load.Pos())
	return stores || loads
}

// isVariable reports whether e is spelled like a variable or field.
func isVariable(e ast.Expr) bool {
	switch e.(type) {
	case *ast.Ident, *ast.SelectorExpr:
		return true
	}
	return false
}

// connectPhis gives the phis their operands, now that every block has been lowered.
func (l *lowering) connectPhis() {
	connect := func(phi *Value, operand func(e monotone.Edge) *Value) {
		for _, e := range l.f.Flow.In(phi.Block.Index) {
			arg := phi                   // over an unreachable edge, the phi is its own operand, which adds nothing
			l.block = l.f.Blocks[e.From] // a value that is made for the operand belongs there
			if l.f.Flow.Reachable(e.From) {
				arg = operand(e)
			}
			phi.Args = append(phi.Args, arg)
		}
	}
	// Cache the index for each edge, since finding it searches the block's predecessors.
	operandIndexes := map[monotone.Edge]int{}
	for _, phi := range l.phis {
		connect(l.values[phi], func(e monotone.Edge) *Value {
			i, ok := operandIndexes[e]
			if !ok {
				i = l.predecessorIndex(e)
				operandIndexes[e] = i
			}
			return l.value(phi.Edges[i])
		})
	}
	for _, c := range l.cellPhis {
		connect(c.value, func(e monotone.Edge) *Value {
			if v := findCell(l.exits[e.From], c.address); v != nil {
				return v
			}
			// merge had not seen this retreating edge, and the loop has forgotten the cell on the way.
			unknown := l.newValue(Unknown, nil)
			unknown.Shape = c.value.Shape
			return unknown
		})
	}
}

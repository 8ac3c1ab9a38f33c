package valueflow

import (
	"go/ast"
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

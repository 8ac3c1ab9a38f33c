// Package varflow turns go/cfg's graphs into the ordered reads, writes and
// escapes of places: local variables and their field paths.
//
// It adds what go/cfg leaves out: edges for && and ||, the point where range,
// select and type switches assign, deferred calls, and the panics that run
// them. A function literal is spliced in at its call if package sharing allows
// that. Every other literal is separate: it has a [Graph] of its own.
package varflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Graphs returns the graph of fn, followed by those of its separate literals.
// They are built once and must not be changed.
func Graphs(fn *source.Func) []*Graph { return graphs.Get(fn) }

var graphs = source.NewMemo(func(fn *source.Func) []*Graph {
	d := newDeclaration(fn)
	d.build(fn.Node, fn.Type, fn.Body)
	d.findSharedWrites()
	return d.graphs
})

// A Graph is the flow of one function. Block 0 is its entry.
type Graph struct {
	Func   *source.Func
	Node   ast.Node // *ast.FuncDecl or *ast.FuncLit
	Blocks []*Block
	Flow   *monotone.Graph
	Vars   []*Var
	Places int // the size of a set of places
	Loops  []*Loop

	vars map[*types.Var]*Var
}

// Steps counts the operations of a block, as [monotone.Problem] needs.
func (g *Graph) Steps(block int) int { return len(g.Blocks[block].Ops) }

// Op returns one operation.
func (g *Graph) Op(block, step int) *Op { return &g.Blocks[block].Ops[step] }

// Var returns the variable for obj, or nil if the graph does not touch it.
func (g *Graph) Var(obj *types.Var) *Var { return g.vars[obj] }

// A Point is the position of an operation in its graph.
type Point struct{ Block, Step int }

// Ops yields the operations that the entry reaches, in reverse postorder.
func (g *Graph) Ops() iter.Seq2[Point, *Op] {
	return func(yield func(Point, *Op) bool) {
		for _, block := range g.Flow.Order() {
			ops := g.Blocks[block].Ops
			for step := range ops {
				if !yield(Point{block, step}, &ops[step]) {
					return
				}
			}
		}
	}
}

// Scan calls visit for the operations that can follow start (going backward, precede it), nearest first. A path ends at
// an operation for which visit returns false.
func (g *Graph) Scan(start Point, dir monotone.Direction, visit func(Point, *Op) bool) {
	stride := 1
	if dir == monotone.Backward {
		stride = -1
	}
	passes := func(block, step int) bool {
		for ; 0 <= step && step < g.Steps(block); step += stride {
			if !visit(Point{block, step}, g.Op(block, step)) {
				return false
			}
		}
		return true
	}
	if !passes(start.Block, start.Step+stride) {
		return
	}
	blocked := map[int]bool{}
	g.Flow.Search(start.Block, dir, func(e monotone.Edge) bool {
		block, step := e.To, 0
		if dir == monotone.Backward {
			block, step = e.From, g.Steps(e.From)-1
		}
		blocked[block] = blocked[block] || !g.Flow.Reachable(block) || !passes(block, step)
		return !blocked[block]
	})
}

// A Block is a run of operations.
type Block struct {
	Index int
	Ops   []Op
	Succs []*Block
	Test  *Test // if set, Succs[0] is taken when it holds and Succs[1] when not

	Ranges   ast.Stmt // if not nil, the range loop for which the block decides whether there is another round
	MayPanic bool     // Succs[1], if there is one, is where a panic goes

	succs [2]*Block // room for Succs, which saves an allocation
}

// IsPanicEdge reports whether only a panic leads to Succs[i].
func (b *Block) IsPanicEdge(i int) bool { return b.MayPanic && i == 1 }

// A Test is one condition without &&, || or ! at its top, or one case.
type Test struct {
	Expr   ast.Expr        // a type, in a type switch
	Tag    ast.Expr        // what a switch compares Expr with, or nil
	Whole  ast.Expr        // the condition that Expr is part of
	Stmt   ast.Stmt        // the if, for or switch; nil where && or || yields a value
	Clause *ast.CaseClause // the clause of a switch that Expr belongs to, or nil
}

// A Loop is a for statement.
type Loop struct {
	Stmt ast.Stmt // *ast.ForStmt or *ast.RangeStmt
	Head *Block   // where each round begins
}

// Round returns the blocks of l that can lead to another round. The set is empty if l never repeats.
func (g *Graph) Round(l *Loop) monotone.Bits { return g.Flow.Cycle(l.Head.Index) }

// LeavesEarly reports whether something other than its header or a panic can end l. round is what [Graph.Round] returns
// for l.
func (g *Graph) LeavesEarly(l *Loop, round monotone.Bits) bool {
	for index := range round.All() {
		block := g.Blocks[index]
		for i, next := range block.Succs {
			byHeader := block.Test != nil && block.Test.Stmt == l.Stmt || block.Ranges == l.Stmt
			if !round.Has(next.Index) && !byHeader && !block.IsPanicEdge(i) {
				return true
			}
		}
	}
	return false
}

// A Kind is what an operation does.
//
// The paragraph on each kind ends in examples as [Graph.String] prints them: the kind, then the operation's Place or
// else its Node if that is an expression, then its flags in parentheses.
//
// Only Check and Call stand for a panic. Where a deferred call could make a panic matter, the block ends after them
// with an edge for it: see [Block.IsPanicEdge]. Such an edge also comes before an assignment's Store or weak Write,
// since Go may check the target only after it has set the earlier targets of the statement.
type Kind uint8

const (
	// Begin marks the start of Node: a statement, a condition, a case, the operand of a switch or range, or the right
	// operand of an && or || that yields a value. It has no effect. It is printed as the line of Node.
	//
	//	line 27
	Begin Kind = iota

	// Declare gives Place, a whole variable, new storage that nothing else refers to. Node is the declaring name.
	// The first value comes from a separate Write. In a loop, each round declares the variable anew.
	//
	//	declare n
	Declare

	// Read takes the value of Place. Node is the expression that reads it, or the return statement or call that does
	// so implicitly; it is nil for the copy of a loop variable, and for a result after the deferred calls. If Feeds
	// is set, the value goes only into Assign. If Early is set, the Read is repeated after a later call.
	//
	//	read a[0] (feeds)
	//	read n (early)
	Read

	// Write gives Place a value, as Assign describes. Node is the target, or else the return statement, call or
	// function that writes it implicitly. A weak Write, such as a[i] = x to an array, may leave some or all of Place
	// as it was. The flags are the [Cause], unless that is Assigned, and then Assign.Weak and Assign.Shared.
	//
	//	write p.x
	//	write n (indirect, weak)
	//	write code (inherited, shared)
	Write

	// Escape lets code outside the graph get at Place from here on, because Node takes its address, or makes or calls
	// a closure over it. Observes says that the other code may read Place, and Mutates that it may write it.
	//
	//	escape n (observes, mutates)
	Escape

	// Fill sets an element or field of what the slice, map or pointer in the variable Place refers to, as in
	// q.x = 1. Node is the target, and Assign describes the assignment. The variable itself does not change.
	// A Store of the same target follows.
	//
	//	fill q
	Fill

	// Load reads the memory that Node denotes, or any memory if Node is nil. Memory is whatever is not a place: a
	// package's variable, or what a pointer, slice or map refers to. A Check comes first if the access can panic.
	//
	//	load q.x
	//	load
	Load

	// Store writes the memory that Node denotes, and Assign describes the assignment. For append, copy, clear and
	// delete both are nil, and any memory may be written.
	//
	//	store q.x
	//	store
	Store

	// Call runs unknown code, or synchronises with it. It may read and write any memory and any place that has
	// escaped, and it may panic. Node is the call or receive; or a send, go, defer or range statement; or nil where an
	// iterator may be left to finish. The operands have been evaluated by earlier operations. A harmless function
	// and a literal that is spliced in have no Call.
	//
	//	call keep(&n)
	//	call
	Call

	// Check may panic, and has no other effect. If Bounds is set, Node is an index expression, and it panics only if
	// the index is out of range. Otherwise, if Node is not nil, it is a pointer, map or interface, and it panics only
	// if that is nil. A Check without a Node stands for any other cause, such as a division or a type assertion.
	//
	//	check a[i] (bounds)
	//	check q
	//	check
	Check

	// Compute marks where Node, an expression that is pure but costly, has been evaluated: a call that its model says
	// is both, or the conversion of a slice to a string. It has no effect; any Read, Load or Check comes before it.
	//
	//	compute string(data)
	Compute
)

// An Op is one operation. Its [Kind] says which of the other fields it uses.
type Op struct {
	Kind     Kind
	Feeds    bool // Read: the value goes only into Assign
	Early    bool // Read: Go may put the read off until after a later call, where it is therefore repeated
	Bounds   bool // Check: Node is an index expression, and not a pointer or map
	Observes bool // Escape: the other code may read Place
	Mutates  bool // Escape: the other code may write Place
	Place    *Place
	Node     ast.Node
	Assign   *Assignment // set for Write and Fill, for the Store of an assignment, and for a Read that feeds
}

// Is reports whether op is of one of the kinds.
func (op *Op) Is(kinds ...Kind) bool { return slices.Contains(kinds, op.Kind) }

// Replaces reports whether op gives a whole variable a new value.
func (op *Op) Replaces() bool { return op.Kind == Write && op.Place.IsVar() && !op.Assign.Weak }

// Value returns the one expression that op assigns to v, or to a part of it, or nil.
func (op *Op) Value(v *types.Var) ast.Expr {
	if op.Kind == Write && op.Place.Var.Obj == v {
		return op.Assign.Value
	}
	return nil
}

// A Cause is why a place is written.
type Cause uint8

const (
	Assigned  Cause = iota // by =, :=, op=, ++, var, range or select
	Zeroed                 // declared without a value
	Passed                 // a parameter
	Returned               // a result, by a return statement
	Bound                  // by a type switch
	Inherited              // a captured variable, on entry
	Indirect               // perhaps, by a closure that is called here
)

// An Assignment describes one write.
type Assignment struct {
	Cause    Cause
	Declares bool     // this write gives a new variable its first value
	Weak     bool     // some or all of the place may keep its value
	Shared   bool     // code outside the graph may read the value
	Appends  bool     // evaluating Value may write to the array of a slice
	Stmt     ast.Node // the statement, declaration or parameter that writes, or nil
	Target   ast.Expr // the left side, or nil if the source has none
	Value    ast.Expr // the expression whose value Target gets, or nil if there is no single one
	From     ast.Expr // the expression that Target gets one of several values from
	Sources  []*Place // the places of the reads that feed this assignment

	fed *Var // the variable that those reads feed
}

// GraphAt returns the innermost graph of fn that contains pos.
func GraphAt(fn *source.Func, pos token.Pos) *Graph {
	graphs := Graphs(fn)
	inner := graphs[0]
	for _, g := range graphs {
		if source.Contains(g.Node, pos) && g.Node.Pos() > inner.Node.Pos() {
			inner = g
		}
	}
	return inner
}

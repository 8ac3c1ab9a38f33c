// Package varflow turns go/cfg's graphs into the ordered reads, writes and
// escapes of places: local variables and their field paths.
//
// It adds what go/cfg leaves out: edges for && and ||, the point where range,
// select and type switches assign, deferred calls, and the panics that run
// them. A function literal is spliced in at its call if package sharing allows
// that. Every other literal has a [Graph] of its own.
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
	u := newUnit(fn)
	u.build(fn.Node, fn.Type, fn.Body)
	u.findSharedWrites()
	return u.graphs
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

// Scan shows visit the operations that can follow (or precede) start, nearest
// first. A path ends at an operation for which visit returns false.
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

	Ranges   ast.Stmt // if set, the block decides whether this range loop has another round
	MayPanic bool     // Succs[1], if there is one, is where a panic goes

	succs [2]*Block
}

// IsPanicEdge reports whether only a panic leads to Succs[i].
func (b *Block) IsPanicEdge(i int) bool { return b.MayPanic && i == 1 }

// A Test is one condition without &&, || or ! at its top, or one case.
type Test struct {
	Expr   ast.Expr // a type, in a type switch
	Tag    ast.Expr // what a switch compares Expr with, or nil
	Whole  ast.Expr // the condition that Expr is part of
	Stmt   ast.Stmt // the if, for or switch; nil where && or || yields a value
	Clause *ast.CaseClause
}

// A Loop is a for statement.
type Loop struct {
	Stmt ast.Stmt // *ast.ForStmt or *ast.RangeStmt
	Head *Block   // where each round begins
}

// Round returns the blocks of l that can lead to another round, which are none
// if it never repeats.
func (g *Graph) Round(l *Loop) monotone.Bits { return g.Flow.Cycle(l.Head.Index) }

// LeavesEarly reports whether something other than its header or a panic can end l.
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
type Kind uint8

const (
	Begin   Kind = iota // the statement or condition Node starts
	Declare             // Place gets new storage, which nothing else refers to
	Read                // of Place
	Write               // of Place
	Escape              // from here on, code outside the graph can get at Place
	Fill                // sets a part of what the slice, map or pointer in Place refers to; a Store follows
	Load                // of the memory that Node denotes, or of any if Node is nil
	Store               // likewise
	Call                // of unknown code, or a synchronisation
	Check               // may panic; if Node is set, only if that is a nil pointer or a bad index
	Compute             // the costly pure expression Node
)

// An Op is one operation.
type Op struct {
	Kind     Kind
	Feeds    bool // Read: the value goes only into Assign
	Early    bool // Read: Go may make it only after a later call, where it is therefore repeated
	Bounds   bool // Check: Node is an index expression, and not a pointer or map
	Observes bool // Escape: the other code may read Place
	Mutates  bool // Escape: the other code may write Place
	Place    *Place
	Node     ast.Node
	Assign   *Assignment // set for Write and Fill, and for the Store of an assignment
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
	Declares bool
	Weak     bool // some or all of the place may keep its value
	Shared   bool // code outside the graph may read the value
	Appends  bool // evaluating Value may write to the array of a slice
	Stmt     ast.Node
	Target   ast.Expr
	Value    ast.Expr // nil unless Target gets exactly this
	From     ast.Expr // the expression that Target gets one of several values from
	Sources  []*Place // what the feeding reads read

	fed *Var // the variable that they feed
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

// Package valueflow turns go/ssa's functions into a small SSA form of its own,
// on which a pass is only a lattice of values and a transfer function.
//
// In this form there is no memory: a load is the value that was last stored or
// loaded, for as long as nothing may have changed it. The body of a range over
// a function is an ordinary loop. Each branch knows its source condition and
// what its edges teach. A constant that differs between builds is unknown.
//
// There are two forms, each made of a [Graph]: a [Func] is sound and serves proofs,
// and a [Trace] also shows calls and serves to find paths. [Op] describes each operation.
// The values that a block evaluates in order are its steps.
package valueflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"sync"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Funcs returns the form of fn, followed by those of its literals, each after its parent. They are
// built once and must not be changed.
func Funcs(fn *source.Func) []*Func { return plain.Get(fn) }

// Watched is like [Funcs], but the forms have a [Watch] for every expression
// and keep facts about values that are no longer needed.
func Watched(fn *source.Func) []*Func { return watched.Get(fn) }

var (
	plain   = source.NewMemo(func(fn *source.Func) []*Func { return lowerFuncs(fn, false) })
	watched = source.NewMemo(func(fn *source.Func) []*Func { return lowerFuncs(fn, true) })
)

func lowerFuncs(fn *source.Func, watched bool) (funcs []*Func) {
	lowerAll(fn, func(l *lowering) {
		l.f.watched = watched
		funcs = append(funcs, &Func{l.f})
	})
	return funcs
}

// A Func is the form on which proofs rest: what it says holds on every execution. Only this package makes one.
type Func struct{ *Graph }

// A Graph is the blocks and values of one function, in either form: see [Func] and [Trace]. Block 0 is its entry.
type Graph struct {
	Source *source.Func // the declaration that it is, or is in
	Node   ast.Node     // *ast.FuncDecl or *ast.FuncLit
	Blocks []*Block
	Flow   *monotone.Graph
	Values []*Value // by ID

	watched    bool              // it has a [Watch] for every expression, and keeps facts about dead values
	repeats    map[*Value]Repeat // for each comparison that repeats another, the earlier one
	dominators func() []int      // the index of each block's immediate dominator, computed on first use
}

func newGraph(fn *source.Func, node ast.Node) *Graph {
	f := &Graph{Source: fn, Node: node}
	f.dominators = sync.OnceValue(func() []int { return f.Flow.Dominators() })
	return f
}

// Steps yields the reachable steps with one of the given operations, in the order of the flow.
func (f *Graph) Steps(ops ...Op) iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		for _, index := range f.Flow.Order() {
			for _, v := range f.Blocks[index].Values {
				if v.Is(ops...) && !yield(v) {
					return
				}
			}
		}
	}
}

// A Block is a basic block.
type Block struct {
	Index  int
	Phis   []*Value // their operands are in the order of Flow.In
	Values []*Value // its steps, in order
	Branch *Branch  // nil unless it ends in a conditional branch

	succs    []int
	twoSuccs [2]int        // storage for succs, which saves an allocation
	live     monotone.Bits // the values whose facts are needed on entry
}

// A Branch ends a block. Edge 0 is taken if Cond is true, and edge 1 if not.
type Branch struct {
	Cond    *Value
	Expr    ast.Expr  // the condition or case, as in varflow.Test; nil if it is not in the source
	Teaches [2][]Fact // the facts that hold on each edge
}

// A Fact is something that holds on an edge.
type Fact struct {
	X  *Value
	Op token.Token // a comparison of X with Y, or EQL or NEQ for whether X has dynamic type Type
	Y  *Value
	// Type is set in place of Y.
	Type types.Type

	Test *Value // the comparison that it comes from, if any
}

// Package view is a solved dataflow problem in source terms, for people to read.
package view

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Unreachable describes the state of code that no execution gets to.
const Unreachable = "unreachable"

// A Solution is what one pass knows about one function.
type Solution struct {
	Func        ast.Node // the declaration or literal
	Backward    bool
	Order       []int // the reachable blocks, in reverse postorder
	Blocks      []Block
	Visits      []Visit
	Comparisons []Comparison
	Path        *Path // set for a pass that follows paths, whose statements have no facts
}

// A Block is a node of the flow graph.
type Block struct {
	Statements []Statement
	Edges      []Edge
	Initial    string // the state that enters it, before the first visit
	Final      string // the state that enters it in the solution
}

// An Edge leads to another block.
type Edge struct {
	To    int
	Label string
}

// A Statement is a statement or condition with the facts around it, in program order.
type Statement struct {
	Node          ast.Node
	Before, After string
}

// A Visit is one step of the worklist algorithm.
type Visit struct {
	Block   int
	Changes []Change
	Pending []int // the blocks that are still on the worklist
	Narrows bool  // the visit belongs to the narrowing phase
}

// A Change is a new state for the flow into a block.
type Change struct {
	Block int
	Facts string
}

// A Comparison is what three solvers know of one expression: the usual fixed point (MFP), Kam and Ullman's Algorithm 2,
// and the meet over all paths (MOP). docs/solvers.md describes them.
type Comparison struct {
	Expr                 ast.Expr
	MFP, Algorithm2, MOP string
	Differs              bool  // MOP finds a constant and MFP does not
	LostAt               []int // the lines of the joins at which MFP loses the constant
}

// record solves p with the real worklist algorithm, and records each visit. describe gives the text of a state, and
// label that of an edge. The caller adds the statements.
func record[S any](
	fn ast.Node, p *monotone.Problem[S], describe func(block int, state S) string, label func(monotone.Edge) string,
) (*Solution, *monotone.Solution[S]) {
	shown := &Solution{
		Func:     fn,
		Order:    p.Graph.Order(),
		Backward: p.Direction == monotone.Backward,
		Blocks:   make([]Block, p.Graph.Size()),
	}
	traced := *p
	traced.Trace = func(v monotone.Visit[S]) {
		if !p.Graph.Reachable(v.Node) {
			return
		}
		pending := slices.DeleteFunc(v.Pending, func(n int) bool { return !p.Graph.Reachable(n) })
		visit := Visit{Block: v.Node, Narrows: v.Narrows, Pending: pending}
		for _, block := range v.Changed {
			if p.Graph.Reachable(block) {
				visit.Changes = append(visit.Changes, Change{block, describe(block, v.States[block])})
			}
		}
		shown.Visits = append(shown.Visits, visit)
	}
	solved := monotone.MFP(&traced)
	for _, n := range p.Graph.Order() {
		block := &shown.Blocks[n]
		block.Initial = "not reached yet"
		block.Final = Unreachable
		if seed, ok := p.Seed(n); ok {
			block.Initial = describe(n, seed)
		}
		if solved.Reached(n) {
			block.Final = describe(n, solved.In(n))
		}
		for _, e := range p.Graph.Out(n) {
			block.Edges = append(block.Edges, Edge{e.To, label(e)})
		}
	}
	return shown, solved
}

// branchLabel names an edge out of a block that ends in a test.
func branchLabel(e monotone.Edge) string { return [...]string{"true", "false"}[e.Index] }

// An Explainer solves the innermost function at pos for people to read.
type Explainer func(fn *source.Func, pos token.Pos) *Solution

package view

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// This file shows a witness, the one path to a fault, and the summaries of the calls on it.

// A Path is what a pass that follows paths has in place of facts.
type Path struct {
	// Blocks and Statements are the blocks and statements on the witness, in the order that they run. They are empty if
	// there is no witness.
	Blocks     []int
	Statements []ast.Node

	Calls []Call   // the calls on the witness or, if there is none, in the whole function
	Own   []string // the summary of the function itself
}

// A Call is a call whose callee has a summary.
type Call struct {
	Pos     token.Pos
	Callee  string
	Summary []string
}

// OfPath returns a view of the function that w is in, with the path of w. If w is nil, it returns a view of the
// innermost function at pos.
func OfPath(calls *interproc.Pass, pos token.Pos, w *paths.Witness) *Solution {
	if w != nil {
		pos = w.Trace.Node.Pos()
	}
	noFacts := func(*facts.Product, string, *valueflow.Value, facts.Env) string { return "" }
	shown := OfValues(calls.Func, pos, noFacts)
	shown.Visits = nil
	shown.Path = &Path{}
	if _, ok := shown.Func.(*ast.FuncDecl); ok {
		shown.Path.Own = calls.DescribeFunc()
	}
	var steps []*valueflow.Value
	if w != nil {
		shown.follow(w)
		steps = stepsOn(w)
	} else {
		for _, f := range calls.Traces(valueflow.NoDetails) {
			if f.Node == shown.Func {
				steps = slices.Collect(f.Steps(valueflow.Invoke))
			}
		}
	}
	seen := map[token.Pos]bool{token.NoPos: true}
	for _, v := range steps {
		if v.Op != valueflow.Invoke || seen[v.Pos] {
			continue
		}
		seen[v.Pos] = true
		clauses := calls.DescribeCall(v.Event())
		if clauses != nil {
			shown.Path.Calls = append(shown.Path.Calls, Call{v.Pos, v.Event().Name(), clauses})
		}
	}
	return shown
}

// stepsOn returns the steps on the path of w, up to and including the fault.
func stepsOn(w *paths.Witness) (steps []*valueflow.Value) {
	for _, e := range w.Edges {
		steps = append(steps, w.Trace.Blocks[e.From].Values...)
	}
	last := w.Fault.Block.Values
	return append(steps, last[:slices.Index(last, w.Fault)+1]...)
}

// follow fills in s.Path by taking the same branches as w in the graph of s. The blocks of w cannot be used directly: a
// trace numbers its blocks differently, since it ends one at a call that only seems not to return.
func (s *Solution) follow(w *paths.Witness) {
	var turns []int
	for _, e := range w.Edges {
		if len(w.Trace.Flow.Out(e.From)) > 1 {
			turns = append(turns, e.Index)
		}
	}
	// straight counts the blocks since the last branch. If it exceeds the number of blocks, the path is in an endless
	// loop.
	for at, straight := 0, 0; straight <= len(s.Blocks); straight++ {
		block := s.Blocks[at]
		s.Path.Blocks = append(s.Path.Blocks, at)
		for _, stmt := range block.Statements {
			s.Path.Statements = append(s.Path.Statements, stmt.Node)
			if len(turns) == 0 && source.Contains(stmt.Node, w.Fault.Pos) {
				return
			}
		}
		switch {
		case len(block.Edges) == 1:
			at = block.Edges[0].To
		case len(turns) > 0 && turns[0] < len(block.Edges):
			at = block.Edges[turns[0]].To
			turns = turns[1:]
			straight = 0
		default:
			return
		}
	}
}

// Takes reports whether the path goes straight from one block to the other.
func (p *Path) Takes(from, to int) bool {
	for i := 1; i < len(p.Blocks); i++ {
		if p.Blocks[i-1] == from && p.Blocks[i] == to {
			return true
		}
	}
	return false
}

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

// A Path is what a pass that follows paths has in place of facts.
type Path struct {
	// Blocks and Statements are those of the witness, in the order that they run. They are empty if there is none.
	Blocks     []int
	Statements []ast.Node

	Calls []Call   // on the path, or without one in the whole function
	Own   []string // the summary of the function itself
}

// A Call is one whose callee has a summary.
type Call struct {
	Pos     token.Pos
	Callee  string
	Summary []string
}

// OfPath shows the function of w with that path, or if w is nil the innermost function at pos.
func OfPath(calls *interproc.Pass, pos token.Pos, w *paths.Witness) *Solution {
	if w != nil {
		pos = w.Trace.Node.Pos()
	}
	shown := OfValues(calls.Func, pos, func(*facts.Product, string, *valueflow.Value, facts.Env) string { return "" })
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
		for _, f := range calls.Traces(0) {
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
		if clauses := calls.DescribeCall(v.Event()); clauses != nil {
			shown.Path.Calls = append(shown.Path.Calls, Call{v.Pos, v.Event().Name(), clauses})
		}
	}
	return shown
}

func stepsOn(w *paths.Witness) (steps []*valueflow.Value) {
	for _, e := range w.Edges {
		steps = append(steps, w.Trace.Blocks[e.From].Values...)
	}
	last := w.Fault.Block.Values
	return append(steps, last[:slices.Index(last, w.Fault)+1]...)
}

// follow takes the turns of w in the graph that is shown. Its blocks are numbered
// otherwise, since the traced form ends one at a call that only seems not to return.
func (s *Solution) follow(w *paths.Witness) {
	var turns []int
	for _, e := range w.Edges {
		if len(w.Trace.Flow.Out(e.From)) > 1 {
			turns = append(turns, e.Index)
		}
	}
	// More blocks in a row than there are would be an endless loop.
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

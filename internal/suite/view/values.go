package view

import (
	"go/ast"
	"go/token"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file shows the solution of a pass on valueflow, with each fact under the name of the variable that holds its
// value.

// OfValues solves the innermost function at pos for people to read. describe returns the text of the fact about a value
// with the given name, or "" if there is nothing to say.
func OfValues(
	fn *source.Func, pos token.Pos,
	describe func(p *facts.Product, name string, v *valueflow.Value, env facts.Env) string,
) *Solution {
	var p *facts.Product
	f := valueflow.FuncAt(fn, pos)
	facts.Watched(fn, func(proofs *facts.Proofs, _ *monotone.Solution[facts.State]) {
		if proofs.Func == f {
			p = proofs.Product
		}
	})
	n := findNames(f)
	// known describes the values of the names in held that are in scope at the given position, if that is valid.
	known := func(state facts.State, held bindings, at token.Pos) string {
		var list []string
		for _, entry := range held.Entries {
			scope := n.scopes[entry.Key]
			if at.IsValid() && !scope.Contains(at) {
				continue
			}
			text := describe(p, n.texts[entry.Key], entry.Value.Value, p.Env(&state))
			if text != "" {
				list = append(list, text)
			}
		}
		if list == nil {
			return "nothing known"
		}
		return strings.Join(list, ", ")
	}
	shown, solved := record(f.Node, p.Problem(), func(block int, state facts.State) string {
		return known(state, n.solution.In(block), token.NoPos)
	}, func(e monotone.Edge) string {
		if f.Blocks[e.From].Branch != nil {
			return branchLabel(e)
		}
		return ""
	})
	statementAt := statements(f.Source)
	for _, index := range f.Flow.Order() {
		values := f.Blocks[index].Values
		before := func(step int, at token.Pos) string {
			state := solved.Out(index)
			held := n.solution.Out(index)
			if step < len(values) {
				state = solved.At(index, step)
				held = n.solution.At(index, step)
			}
			if state.IsBottom() {
				return Unreachable
			}
			return known(state, held, at)
		}
		// Group the steps into statements: each statement ends at its last Watch, and the next starts there.
		list := &shown.Blocks[index].Statements
		start := 0
		for step, v := range values {
			stmt := statementAt(v.Pos)
			if v.Op != valueflow.Watch || stmt == nil {
				continue
			}
			if len(*list) == 0 || (*list)[len(*list)-1].Node != stmt {
				*list = append(*list, Statement{Node: stmt, Before: before(start, stmt.Pos())})
			}
			(*list)[len(*list)-1].After = before(step+1, stmt.Pos())
			start = step + 1
		}
	}
	return shown
}

// statements returns a function that finds the innermost statement or condition at a position.
func statements(fn *source.Func) func(token.Pos) ast.Node {
	var all []ast.Node
	for _, g := range varflow.Graphs(fn) {
		for _, op := range g.Ops() {
			if op.Kind == varflow.Begin {
				all = append(all, op.Node)
			}
		}
	}
	return func(pos token.Pos) (inner ast.Node) {
		for _, n := range all {
			if source.Contains(n, pos) && (inner == nil || n.End()-n.Pos() < inner.End()-inner.Pos()) {
				inner = n
			}
		}
		return inner
	}
}

package view

import (
	"go/ast"
	"go/token"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file shows the solution of a pass on varflow, whose states are sets.

// OfVariables solves p on g for people to read. facts lists what a state says at the given position, which may be
// invalid, and heading goes before that list.
func OfVariables(
	g *varflow.Graph, p *monotone.Problem[monotone.Bits],
	heading string, facts func(set monotone.Bits, at token.Pos) []string,
) *Solution {
	var current token.Pos // the position of the statement being described, which decides what is in scope
	describe := func(state monotone.Bits) string {
		list := facts(state, current)
		if len(list) > 0 {
			return heading + ": " + strings.Join(list, ", ")
		}
		return heading + ": nothing"
	}
	inAnyBlock := func(_ int, state monotone.Bits) string { return describe(state) }
	shown, solved := record(g.Node, p, inAnyBlock, func(e monotone.Edge) string {
		if g.Blocks[e.From].Test != nil {
			return branchLabel(e)
		}
		return ""
	})
	// before describes the state ahead of a step, which may be one past the last.
	before := func(at varflow.Point) string {
		backward := p.Direction == monotone.Backward
		switch {
		case !solved.Reached(at.Block):
			return Unreachable
		case backward && at.Step == 0, !backward && at.Step == g.Steps(at.Block):
			return describe(solved.Out(at.Block))
		case backward:
			return describe(solved.At(at.Block, at.Step-1))
		}
		return describe(solved.At(at.Block, at.Step))
	}
	for at, op := range g.Ops() {
		if op.Kind == varflow.Begin {
			block := &shown.Blocks[at.Block]
			current = op.Node.Pos()
			block.Statements = append(block.Statements, Statement{
				Node: op.Node, Before: before(at), After: before(endOf(g, at, op.Node)),
			})
		}
	}
	return shown
}

// endOf finds the point just after the statement that begins at start. A
// statement spans blocks if it can panic, or holds && or a spliced literal.
func endOf(g *varflow.Graph, start varflow.Point, stmt ast.Node) varflow.Point {
	end := start
	inside := func(op *varflow.Op) bool { return op.Node != nil && source.Contains(stmt, op.Node.Pos()) }
	_, isRange := stmt.(*ast.RangeStmt)
	_, isReturn := stmt.(*ast.ReturnStmt)
	g.Scan(start, monotone.Forward, func(at varflow.Point, op *varflow.Op) bool {
		isAnother := isRange || op.Node == stmt || !inside(op)
		readsResult := op.Kind == varflow.Read && isReturn && op.Node == stmt
		if op.Kind == varflow.Begin && isAnother || readsResult {
			return false
		}
		if inside(op) && (at.Block == end.Block || g.Flow.Before(end.Block, at.Block)) {
			end = at
		}
		return true
	})
	end.Step++
	return end
}

package policy

import (
	"go/ast"

	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file finds the source code that a verdict makes dead.

// sourceOf returns the statements and conditions that begin in block.
func sourceOf(block *varflow.Block) (code []ast.Node) {
	for _, op := range block.Ops {
		if op.Kind == varflow.Begin {
			code = append(code, op.Node)
		}
	}
	return code
}

// deadCode returns the source code that never runs because the test of block always has the outcome holds, nearest
// first.
func (j *judge) deadCode(block *varflow.Block, holds bool) (code []ast.Node) {
	j.graph.Flow.Search(block.Index, monotone.Forward, func(e monotone.Edge) bool {
		// Stay out of live code, and off the edge that the test does take. Edge 0 is for true.
		if j.live.Has(e.To) || e.From == block.Index && holds == (e.Index == 0) {
			return false
		}
		code = append(code, sourceOf(j.graph.Blocks[e.To])...)
		return true
	})
	// The right operand of && or || in a condition starts no statement of its own.
	never := block.Succs[0]
	if holds {
		never = block.Succs[1]
	}
	next := j.nextTest(never)
	isRightOperand := next != nil && next.Whole == block.Test.Whole && next.Expr.Pos() > block.Test.Expr.Pos()
	if isRightOperand && !j.live.Has(never.Index) && len(code) == 0 {
		code = append(code, next.Expr)
	}
	return code
}

// nextTest returns the next test that is evaluated from block on, or nil if a statement or the exit comes first.
func (j *judge) nextTest(block *varflow.Block) *varflow.Test {
	// The bound ends the walk if it enters a cycle of empty blocks.
	for range j.graph.Blocks {
		if len(sourceOf(block)) > 0 || block.Test == nil && len(block.Succs) == 0 {
			return nil
		}
		if block.Test != nil {
			return block.Test
		}
		block = block.Succs[0]
	}
	return nil
}

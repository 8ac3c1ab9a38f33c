package oracle

import (
	"fmt"
	"go/ast"
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// idle asserts that the body of loop never starts. Reaching the loop executes the claim.
func (p *planter) idle(fn *source.Func, loop *ast.RangeStmt, id int) bool {
	p.wrap(withLabels(fn, loop), fmt.Sprintf("probe_.Assert(%d, true); ", id), "")
	p.after(loop.Body.Lbrace, fmt.Sprintf("probe_.Assert(%d, false)", id))
	return true
}

// overrun asserts that only a panic leaves loop, once its body has started.
func (p *planter) overrun(fn *source.Func, loop ast.Stmt, id int) bool {
	var body *ast.BlockStmt
	switch loop := loop.(type) {
	case *ast.RangeStmt:
		body = loop.Body
	case *ast.ForStmt:
		if loop.Cond == nil {
			return false // its test is in the body, which may start without a round
		}
		body = loop.Body
	}
	whole := withLabels(fn, loop)
	jumpsIn := source.Any(fn.Node, func(n ast.Node) bool {
		jump, ok := n.(*ast.BranchStmt)
		return ok && jump.Tok == token.GOTO && !source.Contains(whole, jump.Pos()) && p.staysIn(whole, jump)
	})
	if jumpsIn {
		return false // Go forbids a jump into the block that is added here
	}
	p.wrap(whole, fmt.Sprintf("{ entered%d_ := false; ", id), fmt.Sprintf("; probe_.Assert(%d, !entered%[1]d_) }", id))
	p.after(body.Lbrace, fmt.Sprintf("entered%d_ = true; probe_.Assert(%[1]d, true)", id))
	ast.Inspect(body, func(n ast.Node) bool {
		_, returns := n.(*ast.ReturnStmt)
		if jump, jumps := n.(*ast.BranchStmt); returns || jumps && !p.staysIn(whole, jump) {
			p.wrap(n, fmt.Sprintf("probe_.Assert(%d, false); ", id), "")
		}
		_, isLiteral := n.(*ast.FuncLit)
		return !isLiteral
	})
	return true
}

// staysIn reports whether jump has no label, or one that is within stmt.
func (p *planter) staysIn(stmt ast.Stmt, jump *ast.BranchStmt) bool {
	return jump.Label == nil || source.Contains(stmt, p.pkg.Info.Uses[jump.Label].Pos())
}

// withLabels returns loop along with its labels, from which nothing may part it.
func withLabels(fn *source.Func, loop ast.Stmt) ast.Stmt {
	for _, outer := range fn.Ancestors(loop) {
		labelled, ok := outer.(*ast.LabeledStmt)
		if !ok {
			break
		}
		loop = labelled
	}
	return loop
}

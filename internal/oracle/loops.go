package oracle

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// idle plants an assertion that the body of loop never starts. The claim counts as executed when the loop is reached.
func (p *planter) idle(fn *source.Func, loop *ast.RangeStmt, id int) bool {
	p.wrap(withLabels(fn, loop), fmt.Sprintf("probe_.Assert(%d, true); ", id), "")
	p.after(loop.Body.Lbrace, fmt.Sprintf("probe_.Assert(%d, false)", id))
	return true
}

// overrun plants an assertion that only a panic leaves loop once an iteration has started, and reports whether it
// could.
func (p *planter) overrun(fn *source.Func, index ast.Expr, loop ast.Stmt, id int) bool {
	whole := withLabels(fn, loop)
	jumpsIn := source.Any(fn.Node, func(n ast.Node) bool {
		jump, ok := n.(*ast.BranchStmt)
		return ok && !source.Contains(whole, jump.Pos()) && source.Contains(whole, p.target(fn, jump))
	})
	if jumpsIn {
		return false // Go forbids a jump into the block that is added here
	}
	enter := fmt.Sprintf("entered%d_ = true; probe_.Assert(%[1]d, true)", id)
	leave := fmt.Sprintf("if entered%d_ { probe_.Assert(%[1]d, false) }", id)
	begin := fmt.Sprintf("{ entered%d_ := false; _ = entered%[1]d_; ", id)
	body, hasTest := bodyOf(loop)
	if hasTest {
		p.after(body.Lbrace, enter)
		p.wrap(whole, begin, "; "+leave+" }")
	} else {
		// The test is in the body, so an iteration starts at the index. No statement may be added after the loop, since
		// it may be the terminating statement of its function.
		ancestors := fn.Ancestors(index)
		stmt := listedStatement(fn, ancestors[slices.IndexFunc(ancestors, isStatement)])
		if stmt == nil {
			return false
		}
		p.wrap(stmt, enter+"; ", "")
		p.wrap(whole, begin, " }")
	}
	ast.Inspect(body, func(n ast.Node) bool {
		if p.leaves(fn, n, whole, body) {
			p.wrap(n, leave+"; ", "")
		}
		_, isLiteral := n.(*ast.FuncLit)
		return !isLiteral
	})
	return true
}

func isStatement(n ast.Node) bool {
	_, ok := n.(ast.Stmt)
	return ok
}

// bodyOf returns the body of loop, and reports whether its header can end it.
func bodyOf(loop ast.Stmt) (body *ast.BlockStmt, hasTest bool) {
	if loop, ok := loop.(*ast.ForStmt); ok {
		return loop.Body, loop.Cond != nil
	}
	return loop.(*ast.RangeStmt).Body, true
}

// leaves reports whether n, in the body of loop, is a statement that ends the loop.
func (p *planter) leaves(fn *source.Func, n ast.Node, loop ast.Stmt, body *ast.BlockStmt) bool {
	switch n := n.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BranchStmt:
		if n.Tok == token.CONTINUE {
			return !source.Contains(loop, p.target(fn, n))
		}
		return !source.Contains(body, p.target(fn, n))
	}
	return false
}

// target returns the start of the statement that jump refers to.
func (p *planter) target(fn *source.Func, jump *ast.BranchStmt) token.Pos {
	if jump.Label != nil {
		return p.pkg.Info.Uses[jump.Label].Pos()
	}
	for _, outer := range fn.Ancestors(jump) {
		switch outer.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			return outer.Pos()
		case *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
			if jump.Tok != token.CONTINUE {
				return outer.Pos()
			}
		}
	}
	return token.NoPos
}

// withLabels returns loop together with its labels, since no text may be inserted between them.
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

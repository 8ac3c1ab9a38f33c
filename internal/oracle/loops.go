package oracle

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file plants the claims about loops. A planter inserts assertions into the source of a program, and id is the
// number under which the running program records whether one was executed or contradicted.

// idle plants an assertion that the body of loop never starts. The claim counts as executed when the loop is reached:
//
//	EXECUTED; for range xs { CONTRADICTED; ... }
func (p *planter) idle(fn *source.Func, loop *ast.RangeStmt, id int) {
	p.wrap(withLabels(fn, loop), markExecuted(id)+"; ", "")
	p.startBlock(loop.Body.Lbrace, markContradicted(id))
}

// overrun plants the claim that index, such as xs[i] in a loop up to i <= len(xs), panics in the last iteration of
// loop, and reports whether it could. If the claim holds, only a panic leaves the loop once an iteration has started.
// So each other way out contradicts it:
//
//	{
//		entered := false
//		for i := 0; i <= len(xs); i++ { entered = true; EXECUTED; use(xs[i]) }
//		if entered { CONTRADICTED } // also before each return, or jump out of the loop
//	}
func (p *planter) overrun(fn *source.Func, index ast.Expr, loop ast.Stmt, id int) bool {
	whole := withLabels(fn, loop)
	jumpsIn := source.Any(fn.Node, func(n ast.Node) bool {
		jump, ok := n.(*ast.BranchStmt)
		return ok && !source.Contains(whole, jump.Pos()) && source.Contains(whole, p.target(fn, jump))
	})
	if jumpsIn {
		return false // Go forbids a jump into the block that is added here
	}
	enter := fmt.Sprintf("entered%d_ = true; %s", id, markExecuted(id))
	leave := fmt.Sprintf("if entered%d_ { %s }", id, markContradicted(id))
	begin := fmt.Sprintf("{ entered%d_ := false; _ = entered%[1]d_; ", id)
	body, hasTest := bodyOf(loop)
	if hasTest {
		p.startBlock(body.Lbrace, enter)
		p.wrap(whole, begin, "; "+leave+" }")
	} else {
		// The test is in the body, and may end the loop before anything is indexed. So an iteration counts as started
		// only at the statement that holds index:
		//
		//	for { if i > len(xs) { break }; entered = true; EXECUTED; use(xs[i]); i++ }
		//
		// No statement may be added after this loop, since it may be the terminating statement of its function.
		ancestors := fn.Ancestors(index)
		stmt := listedStatement(fn, ancestors[slices.IndexFunc(ancestors, isStatement)])
		if stmt == nil {
			return false // index is, say, in the header of an if, where no statement can be inserted
		}
		p.wrap(stmt, enter+"; ", "")
		p.wrap(whole, begin, " }")
	}
	ast.Inspect(body, func(n ast.Node) bool {
		if p.leaves(fn, n, whole, body) {
			p.wrap(n, leave+"; ", "")
		}
		_, isLiteral := n.(*ast.FuncLit)
		return !isLiteral // no statement in a function literal leaves the loop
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
		// A jump to the loop itself ends it, unless the jump is a continue.
		if n.Tok == token.CONTINUE {
			return !source.Contains(loop, p.target(fn, n))
		}
		return !source.Contains(body, p.target(fn, n))
	}
	return false
}

// target returns the start of the statement that jump refers to: its label, or else the innermost statement around it
// that it can break or continue.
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

// withLabels returns loop together with its labels, as in L: for {...}. Text between them would take the label from
// the loop, and break L would not compile.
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

package policy

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file words the message for a decided condition, in the form "outcome: evidence, consequence":
//
//	x > 0 is always false: x is 0 after the test at line 4, so the body never runs

// A condition is a test with its verdict, and what follows from that. A test is one operand of the &&, || and ! in a
// condition, or one case: Expr is that operand, and Whole the condition.
type condition struct {
	*varflow.Test
	*Verdict
	fn  *source.Func
	pkg *source.Package

	dead       []ast.Node // the code that never runs because of the verdict, nearest first
	unassigned *types.Var // one of its operands, if none of them ever gets a second value
}

// isWhole reports whether the test is the whole condition, and not an operand of &&, || or !.
func (c condition) isWhole() bool { return ast.Unparen(c.Whole) == c.Expr }

// isEndless reports whether the test is the whole condition of a loop, and always holds.
func (c condition) isEndless() bool { return source.IsLoop(c.Stmt) && c.Holds && c.isWhole() }

// Name returns how the message about test refers to e: as "it" if the message starts with e, and otherwise by the text
// of e.
func Name(fn *source.Func, e, test ast.Expr) string {
	if asSpelled(fn, test) == e {
		return "it"
	}
	return source.Text(e)
}

// asSpelled returns e together with the ! operators in front of it, which is how a message quotes it.
func asSpelled(fn *source.Func, e ast.Expr) ast.Expr {
	spelled, _ := withNegations(fn, e, true) // either value will do
	return spelled
}

// withNegations returns e together with the ! operators in front of it, and the value of that expression when e has the
// value holds.
func withNegations(fn *source.Func, e ast.Expr, holds bool) (ast.Expr, bool) {
	for _, outer := range fn.Ancestors(e) {
		if !source.IsNegation(outer) {
			break
		}
		e = outer.(ast.Expr)
		holds = !holds
	}
	return e, holds
}

// outcome returns the first clause of the message, such as "x > 0 is always true".
func (c condition) outcome() string {
	switch {
	case c.Tag != nil && c.Holds:
		return "case " + source.Text(c.Expr) + " always matches"
	case c.Tag != nil:
		return "case " + source.Text(c.Expr) + " never matches"
	}
	e, holds := withNegations(c.fn, c.Expr, c.Holds)
	if c.Compound != nil {
		e, holds = withNegations(c.fn, c.Compound, c.CompoundHolds)
	}
	return fmt.Sprintf("%s is always %t", source.Text(e), holds)
}

// why returns the evidence for the verdict, and cites it in d.
func (c condition) why(d report.Draft) string {
	if c.unassigned == nil {
		return c.Why(d) + evidence.Limits(c.pkg, c.Expr)
	}
	subject := asSpelled(c.fn, c.Expr)
	return Unassigned(c.fn, d, c.unassigned, subject) + evidence.Limits(c.pkg, c.Expr)
}

// consequence returns the last clause of the message, such as ", so the body never runs", or "" if nothing follows from
// the verdict. It cites the nearest dead code in d.
func (c condition) consequence(d report.Draft) string {
	test := c.Test
	dead := c.dead
	if len(dead) == 0 && c.isEndless() {
		return ", so it never ends the loop"
	} else if len(dead) == 0 {
		return ""
	}
	first := dead[0]
	line := d.Cite("this never runs", first)
	var body, otherwise ast.Node
	switch stmt := test.Stmt.(type) {
	case *ast.IfStmt:
		body = stmt.Body
		otherwise = stmt.Else
	case *ast.ForStmt:
		body = stmt.Body
	case *ast.SwitchStmt, *ast.TypeSwitchStmt:
		body = test.Clause
	}
	startsIn := func(n ast.Node) bool {
		isInside := func(code ast.Node) bool { return source.Contains(n, code.Pos()) }
		return n != nil && slices.ContainsFunc(dead, isInside)
	}
	switch {
	case source.Contains(test.Whole, first.Pos()):
		if e, ok := first.(ast.Expr); ok && !isInLiteral(test.Whole, e) {
			return ", so " + source.Text(e) + " is never evaluated"
		}
		return ", so the function literal is never called"
	case startsIn(body):
		return ", so the body never runs"
	case startsIn(otherwise):
		return ", so the else branch never runs"
	case d.IsOnOwnLine(first):
		return ", so what follows on this line never runs"
	}
	return ", so " + line + " never runs"
}

// isInLiteral reports whether inner is in the body of a function literal within root.
func isInLiteral(root, inner ast.Node) bool {
	return source.Any(root, func(n ast.Node) bool {
		lit, ok := n.(*ast.FuncLit)
		return ok && source.Contains(lit.Body, inner.Pos())
	})
}

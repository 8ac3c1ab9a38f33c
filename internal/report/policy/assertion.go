package policy

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// isAssertion reports whether the dead code only asserts that it cannot happen:
// a few calls, of which one never returns or fails a test. A stale test is a
// fault even so, if it guards a test's assertion or waits for an error; only a plain panic excuses that.
func (c condition) isAssertion() bool {
	for _, n := range c.deadStatements() {
		stmt, _ := n.(*ast.ExprStmt)
		if stmt == nil {
			return false
		}
		switch call, ok := stmt.X.(*ast.CallExpr); {
		case !ok:
		case c.pkg.Builtin(call) == "panic":
			return true
		case c.failsTest(call):
			isRestated := !c.missesUpdate() || c.testsACopy()
			return isRestated && !c.waitsForError()
		case !c.pkg.MayReturn(call):
			return !c.waitsForError()
		}
	}
	return false
}

// missesUpdate reports whether a stale test follows more work, whose outcome it was probably meant to see.
func (c condition) missesUpdate() bool {
	since, known := c.decidedAt()
	if !c.Stale || !known {
		return c.Stale
	}
	return source.Any(c.fn.Body, func(n ast.Node) bool {
		if n == nil || n.Pos() < since || n.Pos() > c.Expr.Pos() {
			return false
		}
		call, isCall := n.(*ast.CallExpr)
		callsOut := isCall && c.pkg.Builtin(call) == "" && !source.IsFrom(c.pkg.Info.Uses[source.CalleeName(call)], "testing")
		return source.IsLoop(n) || callsOut
	})
}

// decidedAt returns the end of the nearest earlier test with its branch, or else the declaration of the variable that is tested.
func (c condition) decidedAt() (token.Pos, bool) {
	if len(c.Tests) == 0 {
		v := cmp.Or(c.pkg.RootVariable(c.Expr), c.unassigned)
		if v == nil {
			return token.NoPos, false
		}
		return v.Pos(), true
	}
	last := c.Tests[len(c.Tests)-1]
	for _, n := range c.fn.Ancestors(last) {
		if _, isStatement := n.(ast.Stmt); isStatement && !source.Contains(n, c.Expr.Pos()) {
			last = n
		}
		if _, isIf := n.(*ast.IfStmt); isIf {
			break
		}
	}
	return last.End(), last.End() < c.Expr.Pos()
}

// testsACopy reports whether no earlier test names the variable that this one tests, which has then collected their values.
func (c condition) testsACopy() bool {
	comparison, _ := c.Expr.(*ast.BinaryExpr)
	if comparison == nil || c.pkg.Local(comparison.X) == nil || len(c.Tests) == 0 {
		return false
	}
	return !slices.ContainsFunc(c.Tests, func(test ast.Node) bool { return c.pkg.Mentions(test, c.pkg.Local(comparison.X)) })
}

func (c condition) deadStatements() []ast.Node {
	return slices.DeleteFunc(slices.Clone(c.dead), func(n ast.Node) bool { return source.Contains(c.Whole, n.Pos()) })
}

// waitsForError reports whether the test is of an error that is always nil.
func (c condition) waitsForError() bool {
	if !c.comparesErrors() {
		return false
	}
	comparison := c.Expr.(*ast.BinaryExpr)
	withNil := c.pkg.IsNil(comparison.X) || c.pkg.IsNil(comparison.Y)
	return !withNil || c.Holds == (comparison.Op == token.EQL)
}

func (c condition) comparesErrors() bool {
	comparison, ok := c.Expr.(*ast.BinaryExpr)
	return ok && (source.IsError(c.pkg.Info.TypeOf(comparison.X)) || source.IsError(c.pkg.Info.TypeOf(comparison.Y)))
}

func (c condition) failsTest(call *ast.CallExpr) bool {
	callee := c.pkg.Info.Uses[source.CalleeName(call)]
	return source.IsFrom(callee, "testing") && (strings.HasPrefix(callee.Name(), "Error") || strings.HasPrefix(callee.Name(), "Fa"))
}

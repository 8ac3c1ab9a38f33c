package policy

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file recognises a decided test that is an assertion, and so an idiom:
//
//	if n < 0 { panic("unreachable") }
//
// In a test file, an assertion is still a fault if the variable was probably meant to be updated first:
//
//	if err != nil { t.Fatal(err) }
//	f.Close()                      // its error is dropped,
//	if err != nil { t.Fatal(err) } // so this can never fail

// isAssertion reports whether the dead code only asserts that it cannot be reached: it consists of calls, up to one
// that never returns or that fails a test.
//
// The condition is a fault even so if it waits for an error that is always nil, or if it misses an update and guards
// the failure of a test. Only a plain panic excuses those.
func (c condition) isAssertion() bool {
	for _, n := range c.deadStatements() {
		stmt, _ := n.(*ast.ExprStmt)
		if stmt == nil {
			return false
		}
		call, ok := stmt.X.(*ast.CallExpr)
		switch {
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

// missesUpdate reports whether the verdict is [Verdict.Stale] and a call or loop has run since it was decided, whose
// outcome the test was probably meant to see. Built-ins and calls into package testing do not count. If the point of
// decision is unknown, it is enough that the verdict is stale.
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
		callsOut := isCall && c.pkg.Builtin(call) == "" &&
			!source.IsFrom(c.pkg.Info.Uses[source.CalleeName(call)], "testing")
		return source.IsLoop(n) || callsOut
	})
}

// decidedAt returns the position from which the outcome is fixed: the end of the nearest earlier test and its branch,
// or else the declaration of the tested variable. It returns false if there is no such position before the test.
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

// testsACopy reports whether the tested variable is named by none of the earlier tests that decide this one. It then
// holds a copy of the values that they tested.
func (c condition) testsACopy() bool {
	comparison, _ := c.Expr.(*ast.BinaryExpr)
	if comparison == nil || c.pkg.Local(comparison.X) == nil || len(c.Tests) == 0 {
		return false
	}
	tested := c.pkg.Local(comparison.X)
	return !slices.ContainsFunc(c.Tests, func(test ast.Node) bool { return c.pkg.Mentions(test, tested) })
}

// deadStatements returns the dead code that lies outside the condition itself.
func (c condition) deadStatements() []ast.Node {
	return slices.DeleteFunc(slices.Clone(c.dead), func(n ast.Node) bool { return source.Contains(c.Whole, n.Pos()) })
}

// waitsForError reports whether the test compares an error that is always nil with nil, or compares an error with
// another value.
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

// failsTest reports whether call is of Error, Fatal, Fail or one of their variants in package testing.
func (c condition) failsTest(call *ast.CallExpr) bool {
	callee := c.pkg.Info.Uses[source.CalleeName(call)]
	return source.IsFrom(callee, "testing") &&
		(strings.HasPrefix(callee.Name(), "Error") || strings.HasPrefix(callee.Name(), "Fa"))
}

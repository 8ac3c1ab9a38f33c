package policy

import (
	"go/ast"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
)

// isDefensive reports whether the dead code only asserts that it cannot happen:
// a few calls, of which one never returns or fails a test. A stale test is a
// fault even so, if it guards a test's assertion or is of an error; only a plain panic excuses that.
func (j *judge) isDefensive(test *varflow.Test, v *Verdict, dead []ast.Node) bool {
	for _, n := range dead {
		if source.Contains(test.Whole, n.Pos()) {
			continue
		}
		stmt, _ := n.(*ast.ExprStmt)
		if stmt == nil {
			return false
		}
		switch call, ok := stmt.X.(*ast.CallExpr); {
		case !ok:
		case j.pkg.Builtin(call) == "panic":
			return true
		case j.failsTest(call):
			return !v.Stale && !j.testsError(test)
		case !j.pkg.MayReturn(call):
			return !j.testsError(test)
		}
	}
	return false
}

func (j *judge) testsError(test *varflow.Test) bool {
	comparison, ok := test.Expr.(*ast.BinaryExpr)
	return ok && (source.IsError(j.pkg.Info.TypeOf(comparison.X)) || source.IsError(j.pkg.Info.TypeOf(comparison.Y)))
}

func (j *judge) failsTest(call *ast.CallExpr) bool {
	callee := j.pkg.Info.Uses[source.CalleeName(call)]
	return source.IsFrom(callee, "testing") && (strings.HasPrefix(callee.Name(), "Error") || strings.HasPrefix(callee.Name(), "Fa"))
}

// isExhaustive reports whether the test spells out the last of several
// alternatives, so that only a default, or the return that the compiler
// demands, is left over.
func (j *judge) isExhaustive(test *varflow.Test, dead []ast.Node) bool {
	var clauses []ast.Stmt
	switch stmt := test.Stmt.(type) {
	case *ast.IfStmt:
		parent, _ := j.r.Func.Ancestors(stmt)[0].(*ast.IfStmt)
		return parent != nil && parent.Else == stmt && isFiller(stmt, dead)
	case *ast.SwitchStmt:
		clauses = stmt.Body.List
	case *ast.TypeSwitchStmt:
		clauses = stmt.Body.List
	default:
		return false
	}
	var last ast.Expr
	alternatives, inDefault := 0, false
	for _, clause := range clauses {
		cases := clause.(*ast.CaseClause).List
		alternatives += len(cases)
		if cases == nil {
			inDefault = source.Contains(clause, dead[0].Pos())
		} else {
			last = cases[len(cases)-1]
		}
	}
	isLastOfSeveral := test.Whole == last && alternatives > 1
	return isLastOfSeveral && (inDefault || isFiller(test.Stmt, dead))
}

// isFiller reports whether the dead code is just a return after stmt.
func isFiller(stmt ast.Stmt, dead []ast.Node) bool {
	_, returns := dead[0].(*ast.ReturnStmt)
	return returns && dead[0].Pos() >= stmt.End()
}

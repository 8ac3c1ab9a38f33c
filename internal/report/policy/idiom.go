package policy

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file decides which decided conditions are idioms, which only -strict shows. docs/checks.md lists the kinds. In
// each switch here the first case that applies wins.

// isIdiom reports whether a decided test is probably deliberate.
func (c condition) isIdiom() bool {
	_, isIf := c.Stmt.(*ast.IfStmt)
	guardsDeadCode := len(c.dead) > 0 && !c.Holds
	isLoneZeroTest := isIf && c.isWhole() && evidence.ComparesWithZero(c.Expr)
	guardsNothing := c.isEndless() || isLoneZeroTest
	switch {
	// A guard that can never work is a mistake, even as an assertion. With an unsigned u:
	//	if u < 0 {…}
	//	if u >= 0 {…}
	//	for u >= 0 {…}
	// The redundant operand in u >= 0 && u < n is left to the cases below.
	case c.Impossible && (guardsDeadCode || guardsNothing):
		return false
	case c.Meant || c.isAssertion():
		return true
	case c.unassigned != nil:
		return c.isSetting()
	case len(c.dead) > 0 && c.contradictsItself(): // as in x == 1 && x == 2
		return false
	case len(c.dead) == 0: // the test is redundant, but all the code that was written can run
		return true
	}
	return c.isExhaustive() || c.isSafeguard() || c.isSpelledOut()
}

// isIdiomAsValue is like isIdiom, for a comparison that decides no branch, and so makes no code dead.
func (c condition) isIdiomAsValue() bool {
	switch {
	case c.Impossible || c.contradictsItself():
		return false
	case c.fn.File.Test || c.isAsserted(): // a test checks it, or it restates an invariant
		return true
	case c.unassigned != nil:
		return c.isSetting()
	case c.Learned: // it restates an earlier test, which is a fault only if an error was meant to be updated since
		return !c.comparesErrors() || !c.missesUpdate()
	}
	return c.Numeric && c.hasMovableLimit()
}

// isAsserted reports whether the value is passed to a function with "assert" in its name.
func (c condition) isAsserted() bool {
	call, _ := c.fn.Ancestors(c.Whole)[0].(*ast.CallExpr)
	return call != nil && strings.Contains(strings.ToLower(source.Text(call.Fun)), "assert")
}

// contradictsItself reports whether the tests that decide this one are in the same condition.
func (c condition) contradictsItself() bool {
	isOutside := func(test ast.Node) bool { return !source.Contains(c.Whole, test.Pos()) }
	return len(c.Tests) > 0 && !slices.ContainsFunc(c.Tests, isOutside)
}

// isSetting reports whether the unassigned variable is a setting that people edit. In a test file, that is a constant
// or table on which no failure of the test depends. Elsewhere it is a set of flags or a limit that is made of named
// constants.
//
//	limit := 2 * maxSize // a setting
//	if limit > 0 {…}
//	state := idle // no setting: a variable that is tested for equality, or alone, was meant to change
//	if state == done {…}
//
// Nor is it a setting if an inner declaration hides it, since that was probably meant to assign it.
func (c condition) isSetting() bool {
	value := initialValue(c.fn, c.unassigned)
	_, isTable := value.(*ast.CompositeLit)
	isConstant := value != nil && c.pkg.IsConstant(value)
	isSpelled := isConstant || isTable && c.fn.File.Test
	if !isSpelled || hider(c.fn, c.unassigned, c.Expr.Pos()) != nil {
		return false
	}
	if c.fn.File.Test {
		return !slices.ContainsFunc(c.dead, func(n ast.Node) bool { return source.Any(n, c.isFailure) })
	}
	comparison, _ := c.Expr.(*ast.BinaryExpr)
	isState := comparison == nil || source.IsEquality(comparison.Op) && c.pkg.Local(comparison.X) != nil
	return c.pkg.NamedConstants(value) != nil && !isState && c.Tag == nil
}

// isFailure reports whether n is a call that fails a test.
func (c condition) isFailure(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	return ok && c.failsTest(call)
}

// isExhaustive reports whether the test spells out the last of several alternatives, so that the dead code is only a
// default clause, the return of an error, or the return that the compiler demands.
//
//	if a < b { return -1 } else if a >= b { return 1 }
//	return 0
func (c condition) isExhaustive() bool {
	var clauses []ast.Stmt
	switch stmt := c.Stmt.(type) {
	case *ast.IfStmt:
		parent, _ := c.fn.Ancestors(stmt)[0].(*ast.IfStmt)
		inChain := parent != nil && parent.Else == stmt
		comparesAgain := c.Holds && c.Learned && c.comparesNumbers()
		endsInError := inChain && c.Holds && c.returnsError()
		followsOthers := inChain || comparesAgain
		return endsInError || followsOthers && c.isTrailingReturn()
	case *ast.SwitchStmt:
		clauses = stmt.Body.List
	case *ast.TypeSwitchStmt:
		clauses = stmt.Body.List
	default:
		return false
	}
	var last ast.Expr
	alternatives := 0
	inDefault := false
	for _, clause := range clauses {
		cases := clause.(*ast.CaseClause).List
		alternatives += len(cases)
		if cases == nil {
			inDefault = source.Contains(clause, c.dead[0].Pos())
		} else {
			last = cases[len(cases)-1]
		}
	}
	isLastOfSeveral := c.Whole == last && alternatives > 1
	return isLastOfSeveral && (inDefault || c.isTrailingReturn())
}

// comparesNumbers reports whether the test compares numbers or strings, and does not merely repeat an earlier test.
func (c condition) comparesNumbers() bool {
	comparison, ok := c.Expr.(*ast.BinaryExpr)
	isRepetition := c.Stale && !c.Numeric
	return ok && source.IsBasic(c.pkg.Info.TypeOf(comparison.X), types.IsOrdered) && !isRepetition
}

// isTrailingReturn reports whether the dead code starts with a return that follows the if or switch statement.
func (c condition) isTrailingReturn() bool {
	_, returns := c.dead[0].(*ast.ReturnStmt)
	return returns && c.dead[0].Pos() >= c.Stmt.End()
}

// returnsError reports whether the dead code ends by returning an error, and does little else.
func (c condition) returnsError() bool {
	const longest = 3 // statements, the return included
	dead := c.deadStatements()
	if len(dead) == 0 || len(dead) > longest {
		return false
	}
	ret, ok := dead[len(dead)-1].(*ast.ReturnStmt)
	if !ok || len(ret.Results) == 0 {
		return false
	}
	last := ret.Results[len(ret.Results)-1]
	return !c.pkg.IsNil(last) && source.HoldsError(c.pkg.Info.TypeOf(last))
}

// isSafeguard reports whether the test keeps a number within bounds that hold today: it clamps the number, or returns
// an error at a limit that an edit may move.
func (c condition) isSafeguard() bool {
	if !c.Numeric || c.Holds {
		return false
	}
	return c.clamps() || c.returnsError() && c.hasMovableLimit()
}

// clamps reports whether the test is an inequality whose dead code is one assignment to an operand:
//
//	if n > limit { n = limit }
func (c condition) clamps() bool {
	dead := c.deadStatements()
	comparison, compares := c.Expr.(*ast.BinaryExpr)
	if !compares || source.IsEquality(comparison.Op) || len(dead) != 1 {
		return false
	}
	terms := varflow.NewTerms(varflow.GraphAt(c.fn, c.Expr.Pos()))
	return slices.ContainsFunc(varflow.Targets(dead[0]), func(target ast.Expr) bool {
		return terms.Alike(target, comparison.X) || terms.Alike(target, comparison.Y)
	})
}

// hasMovableLimit reports whether the test, or an earlier test that decides it, is an inequality in which neither
// operand is a literal. An edit elsewhere, such as to maxSize in n > maxSize, may then make the test matter.
func (c condition) hasMovableLimit() bool {
	isLiteral := func(e ast.Expr) bool { return c.pkg.IsConstant(e) && !evidence.HidesValue(c.pkg, e) }
	return slices.ContainsFunc(append([]ast.Node{c.Expr}, c.Tests...), func(test ast.Node) bool {
		comparison, ok := test.(*ast.BinaryExpr)
		orders := ok && !source.IsEquality(comparison.Op)
		return orders && !isLiteral(comparison.X) && !isLiteral(comparison.Y)
	})
}

// isSpelledOut reports whether the test is of a variable that is declared as an && or || with a constant operand, as in
// debug := false && verbose. The author has switched it on or off by hand.
func (c condition) isSpelledOut() bool {
	v := c.pkg.Local(c.Expr)
	if v == nil {
		return false
	}
	value, _ := ast.Unparen(initialValue(c.fn, v)).(*ast.BinaryExpr)
	return value != nil && source.IsLogical(value) && (c.pkg.IsConstant(value.X) || c.pkg.IsConstant(value.Y))
}

// IsEmptyTable reports whether e is, or only ever holds, an empty literal: a table that has no entries yet.
func IsEmptyTable(fn *source.Func, e ast.Expr) bool {
	v := fn.Pkg.Local(e)
	if v != nil && IsUnassigned(fn, v) && !isFilled(fn, v) {
		e = initialValue(fn, v)
	}
	_, isLiteral := ast.Unparen(e).(*ast.CompositeLit)
	return isLiteral
}

// isFilled reports whether fn sets a part of what v refers to, such as an element of a map.
func isFilled(fn *source.Func, v *types.Var) bool {
	for _, g := range varflow.Graphs(fn) {
		for _, op := range g.Ops() {
			if op.Kind == varflow.Fill && op.Place.Var.Obj == v {
				return true
			}
		}
	}
	return false
}

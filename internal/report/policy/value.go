package policy

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/report"
)

// reportValue reports a decided comparison that is returned, passed on or stored.
func reportValue(r *report.Reporter, e ast.Expr, verdicts Verdicts) {
	fn := r.Func
	v := verdicts[e]
	if v.Check == "" {
		return
	}
	// Find the whole boolean expression that e is an operand of.
	whole := e
	ancestors := fn.Ancestors(e)
	for ; source.IsLogical(ancestors[0]) || source.IsNegation(ancestors[0]); ancestors = ancestors[1:] {
		whole = ancestors[0].(ast.Expr)
	}
	if isTestedLater(fn, whole, ancestors[0], verdicts) {
		return
	}
	c := condition{Test: &varflow.Test{Expr: e, Whole: whole}, Verdict: v, fn: fn, pkg: fn.Pkg}
	if !v.Learned {
		c.unassigned = unassignedOperand(fn, e)
	}
	holds, known := verdicts.valueOf(whole)
	idiom := !known || c.isIdiomAsValue()
	if r.Skips(idiom) {
		return
	}
	d := r.Add(v.Check, e)
	d.Yields = v.Yields
	d.Idiom = idiom
	consequence := ""
	spelled, _ := withNegations(fn, e, true)
	if known && spelled != whole {
		consequence = fmt.Sprintf(", so %s is always %t", source.Text(whole), holds)
	}
	d.Say("%s: %s%s", c.outcome(), c.why(d), consequence)
}

// valueOf returns the truth value that the verdicts imply for e, and whether they imply one.
func (verdicts Verdicts) valueOf(e ast.Expr) (holds, known bool) {
	e = ast.Unparen(e)
	binary, _ := e.(*ast.BinaryExpr)
	switch {
	case source.IsNegation(e):
		holds, known = verdicts.valueOf(e.(*ast.UnaryExpr).X)
		return !holds, known
	case source.IsLogical(e):
		short := binary.Op == token.LOR // the value of an operand that decides the whole
		left, leftKnown := verdicts.valueOf(binary.X)
		if leftKnown && left == short {
			return short, true
		}
		right, rightKnown := verdicts.valueOf(binary.Y)
		return right, rightKnown && (leftKnown || right == short)
	case verdicts[e] != nil:
		return verdicts[e].Holds, true
	}
	return false, false
}

// isTestedLater reports whether stmt gives value to a variable whose test has a verdict of its own.
func isTestedLater(fn *source.Func, value ast.Expr, stmt ast.Node, verdicts Verdicts) bool {
	return slices.ContainsFunc(varflow.Targets(stmt), func(target ast.Expr) bool {
		v := fn.Pkg.Local(target)
		for test := range verdicts {
			if v != nil && fn.Pkg.Local(test) == v && test.Pos() > value.Pos() {
				return true
			}
		}
		return false
	})
}

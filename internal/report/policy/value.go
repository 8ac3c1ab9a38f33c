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

// This file reports a decided comparison whose outcome is used as a value, and chooses no branch:
//
//	return len(s) < 0                // reported: the result is always false
//	return len(s) >= 0 && len(s) < n // an idiom: the first operand is only redundant, and the result still varies

// reportValue reports e, a comparison that has a verdict and is returned, passed on or stored.
func reportValue(r *report.Reporter, e ast.Expr, verdicts Verdicts) {
	fn := r.Func
	v := verdicts[e]
	if v.Check == "" { // this pass does not report it; the verdict serves only to find dead code
		return
	}
	// Find the whole boolean expression that e is an operand of. Ancestors skips parentheses, so ancestors[0] ends up
	// as the node that uses the value.
	whole := e
	ancestors := fn.Ancestors(e)
	for ; source.IsLogical(ancestors[0]) || source.IsNegation(ancestors[0]); ancestors = ancestors[1:] {
		whole = ancestors[0].(ast.Expr)
	}
	// In ok := len(s) < 0; if ok {…}, the finding belongs at the if, where it can name the dead code.
	if isTestedLater(fn, whole, ancestors[0], verdicts) {
		return
	}
	c := condition{Test: &varflow.Test{Expr: e, Whole: whole}, Verdict: v, fn: fn, pkg: fn.Pkg}
	// Unless earlier tests or uses decide e, the fault may be a variable that keeps its declared value. The message
	// then says so in place of v.Why, and all the uses of that variable give one finding.
	if !v.Learned {
		c.unassigned = unassignedOperand(fn, e)
	}
	holds, known := verdicts.valueOf(whole)
	// If the whole can still go either way, e is only redundant, and the code computes what its author meant.
	idiom := !known || c.isIdiomAsValue()
	if r.Skips(idiom) {
		return
	}
	d := r.Add(v.Check, e)
	d.Yields = v.Yields
	d.Idiom = idiom
	consequence := ""
	if known && asSpelled(fn, e) != whole { // otherwise the first clause is about the whole already
		consequence = fmt.Sprintf(", so %s is always %t", source.Text(whole), holds)
	}
	d.Say("%s: %s%s", c.outcome(), c.why(d), consequence)
}

// valueOf returns the truth value that the verdicts imply for e, and whether they imply one.
func (verdicts Verdicts) valueOf(e ast.Expr) (holds, known bool) {
	e = ast.Unparen(e) // an operand may have parentheses, and the keys of verdicts have none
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

// isTestedLater reports whether stmt, the node that uses value, assigns a local variable which is later a condition
// with a verdict. Any target of stmt counts, and not only the one that gets value.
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

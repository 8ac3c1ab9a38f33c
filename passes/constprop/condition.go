package constprop

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// This file has constcond, which reports a condition that constants decide, or that compares a value with itself:
//
//	found := false
//	…          // nothing assigns found
//	if found { // always false

// isConstCond reports whether d is for this pass to report: constants decide it, or it has the same expression on both
// sides.
func isConstCond(p *facts.Proofs, d facts.Decision) bool {
	return p.ByConstants(d) || comparesWithItself(p.Func.Source, d)
}

// comparesWithItself reports whether d compares a value with itself, and spells it alike on both sides.
func comparesWithItself(fn *source.Func, d facts.Decision) bool {
	comparison, ok := d.Expr.(*ast.BinaryExpr)
	if !ok || !d.Cond.ComparesWithItself() {
		return false
	}
	return varflow.NewTerms(varflow.GraphAt(fn, d.Expr.Pos())).Alike(comparison.X, comparison.Y)
}

// decidedCondition returns the constcond verdict for a decision, or nil if this pass has none.
func decidedCondition(p *facts.Proofs, decided facts.Decision) *policy.Verdict {
	fn := p.Func.Source
	if comparesWithItself(fn, decided) {
		// A test file may do this on purpose, to exercise the compiler or an inlined Equal method.
		why := func(report.Draft) string { return "both sides are " + source.Text(decided.Expr.(*ast.BinaryExpr).X) }
		return &policy.Verdict{Check: "constcond", Learned: true, Impossible: !fn.File.Test, Why: why}
	}
	if !p.ByConstants(decided) {
		return nil
	}
	subjects := evidence.Operands(p.Func, decided)
	if len(subjects) == 0 {
		return nil
	}
	known := decided.Env.Constants
	isUnknown := func(s evidence.Subject) bool { return known.Get(s.Value) == constants.Unknown }
	if slices.ContainsFunc(subjects, isUnknown) {
		// The operands do not explain the outcome, so the message speaks of the condition as a whole.
		subjects = []evidence.Subject{{Value: decided.Cond, Expr: decided.Expr}}
	}
	grounds := p.GroundsOf(decided)
	class := subjects[0].Value.Class
	v := &policy.Verdict{
		Check:   "constcond",
		Learned: evidence.Learned(grounds, subjects...),
		Tests:   evidence.Tests(grounds),
		Numeric: class == valueflow.Integer,
	}
	// What a test has taught of an integer, rangecond or repeatcond words better. A flag, or another value that a test
	// has fixed, looks as if it was meant to be updated.
	v.Yields = v.Learned && v.Numeric
	v.Stale = v.Learned && !v.Numeric || class == valueflow.Bool
	v.Why = func(d report.Draft) string {
		var clauses []string
		for _, s := range subjects {
			value := evidence.Number(fn.Pkg, s.Expr, known.Get(s.Value).Value.Brief(s.Value.Shape))
			name := policy.Name(fn, s.Expr, decided.Expr)
			clauses = append(clauses, fmt.Sprintf("%s is %s %s", name, value, evidence.Because(d, grounds, s)))
		}
		return strings.Join(clauses, ", and ")
	}
	return v
}

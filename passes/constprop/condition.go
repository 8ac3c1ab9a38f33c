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

// isOurs reports whether constants account for d, or it spells one variable on both sides.
func isOurs(p *facts.Proofs, d facts.Decision) bool {
	return p.ByConstants(d) || comparesWithItself(p.Func.Source, d)
}

func comparesWithItself(fn *source.Func, d facts.Decision) bool {
	comparison, ok := d.Expr.(*ast.BinaryExpr)
	return ok && d.Cond.ComparesWithItself() && varflow.NewTerms(varflow.GraphAt(fn, d.Expr.Pos())).Alike(comparison.X, comparison.Y)
}

func decidedCondition(p *facts.Proofs, decided facts.Decision) *policy.Verdict {
	fn := p.Func.Source
	if comparesWithItself(fn, decided) {
		// A test may do that to try the compiler, or an Equal that it has inlined.
		return &policy.Verdict{Check: "constcond", Learned: true, Impossible: !fn.File.Test, Why: func(report.Draft) string {
			return "both sides are " + source.Text(decided.Expr.(*ast.BinaryExpr).X)
		}}
	}
	if !p.ByConstants(decided) {
		return nil
	}
	subjects := evidence.Operands(p.Func, decided)
	if len(subjects) == 0 {
		return nil
	}
	known := decided.Env.Constants
	if slices.ContainsFunc(subjects, func(s evidence.Subject) bool { return known.Get(s.Value) == constants.Unknown }) {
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
	v.Yields = v.Learned && v.Numeric
	v.Stale = v.Learned && !v.Numeric || class == valueflow.Bool
	v.Why = func(d report.Draft) string {
		var clauses []string
		for _, s := range subjects {
			value := evidence.Number(fn.Pkg, s.Expr, known.Get(s.Value).Value.Brief(s.Value.Shape))
			clauses = append(clauses, fmt.Sprintf("%s is %s %s", policy.Name(fn, s.Expr, decided.Expr), value, evidence.Because(d, grounds, s)))
		}
		return strings.Join(clauses, ", and ")
	}
	return v
}

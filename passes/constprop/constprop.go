package constprop

import (
	_ "embed"
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/explain/view"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/oracle/claim"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/policy"
)

//go:embed doc.go
var doc string

// Analyzer reports constcond and constloss.
var Analyzer = report.Register(&report.Pass{Name: "constprop", Doc: doc, Checks: checks, Find: find})

var checks = []report.Check{
	{Name: "constcond", Rank: 120, Summary: "constants decide this condition or case"},
	{Name: "constloss", Rank: 310, Summary: "an expression is constant although its operands differ by path"},
}

func init() { view.Explainers["constprop"], claim.Provers["constprop"] = explain, claims }

func find(r *report.Reporter) {
	verdicts := map[ast.Expr]*policy.Verdict{}
	for _, f := range valueflow.Funcs(r.Func) {
		if len(f.Blocks) == 1 && !slices.ContainsFunc(f.Values, (*valueflow.Value).IsComparison) {
			continue
		}
		s := solve(f)
		for _, d := range s.decisions {
			verdicts[d.Block.Branch.Expr] = decidedCondition(f, d)
		}
		s.returnedComparisons(verdicts)
		for _, g := range s.gains(r.Enabled("constloss")) {
			if g.step == nil {
				verdicts[g.block.Branch.Expr] = s.pathwiseCondition(g)
			} else {
				s.constLoss(r, g)
			}
		}
	}
	policy.Report(r, verdicts)
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	f := valueflow.FuncAt(fn, pos)
	shown := view.OfValues(f, domain{}, valueflow.Problem(f, domain{}, nil), func(name string, v *valueflow.Value, e env) string {
		if known := e.Get(v); known.Level == monotone.OneValue {
			return name + " = " + known.Value.format(v.Shape)
		}
		return ""
	})
	shown.Comparisons = compareSolvers(fn, f.Node)
	return shown
}

func claims(fn *source.Func) (all []claim.Claim) {
	constant := func(e ast.Expr, c datum, shape valueflow.Shape) {
		const negativeZero = 1 << 63
		if hasLiteral := isFinite(c.float()) && c.bits != negativeZero; hasLiteral || shape.Class != valueflow.Float {
			all = append(all, claim.Claim{Kind: claim.Constant, Expr: e, Value: c.format(shape)})
		}
	}
	for _, f := range valueflow.Funcs(fn) {
		s := solve(f)
		all = append(all, claim.OfDecisions(s.decisions)...)
		for _, g := range s.gains(true) {
			if g.step == nil {
				all = append(all, claim.Claim{Kind: claim.Decided, Expr: g.block.Branch.Expr, Holds: g.value.bits != 0})
			} else if e, ok := f.Operation(g.step).(*ast.BinaryExpr); ok {
				constant(e, g.value, g.step.Shape)
			}
		}
	}
	for _, f := range valueflow.Watched(fn) {
		valueflow.Readings(f, domain{}, solve(f).mfp, func(e ast.Expr, v *valueflow.Value, at env) {
			if known := at.Get(v); known.Level == monotone.OneValue {
				constant(e, known.Value, v.Shape)
			}
		})
	}
	return all
}

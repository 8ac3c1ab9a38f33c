package constprop

import (
	_ "embed"
	"go/ast"
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/policy"
	"github.com/mfplint/mfplint/internal/suite"
	"github.com/mfplint/mfplint/internal/suite/claim"
	"github.com/mfplint/mfplint/internal/suite/view"
)

//go:embed doc.go
var doc string

// Analyzer reports constcond and constloss.
var Analyzer = suite.Link(Analysis)

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "constprop", Doc: doc, Checks: checks,
	Func: func(p *suite.Pass) { find(p.Reporter) }, Explain: explain, Claims: claims,
}

var checks = []report.Check{
	{
		Name: "constcond", Rank: 120, Family: policy.Comparisons,
		Summary: "constants decide this condition or case",
	},
	{Name: "constloss", Rank: 310, Summary: "an expression is constant although its operands differ by path"},
}

// find runs the checks on a function and on its literals. It takes the conditions that the shared proofs decide, and
// adds those conditions and steps that are constant only path by path.
func find(r *report.Reporter) {
	verdicts := policy.Decisions(r.Func, decidedCondition)
	for _, p := range facts.Of(r.Func) {
		s := newSolver(p)
		for _, g := range s.pathConstants(r.Enabled("constloss")) {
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
	shown := view.OfValues(fn, pos, func(_ *facts.Product, name string, v *valueflow.Value, e facts.Env) string {
		known := e.Constants.Get(v)
		if known.Level == monotone.OneValue {
			return name + " = " + known.Value.Format(v.Shape)
		}
		return ""
	})
	shown.Comparisons = compareSolvers(fn, shown.Func)
	return shown
}

func claims(fn *source.Func) []claim.Claim {
	all := claim.OfDecisions(fn, isConstCond)
	constant := func(e ast.Expr, c constants.Datum, shape valueflow.Shape) {
		// Least is set for a type parameter whose integer types differ in width, and one literal need not fit them all.
		if c.HasLiteral(shape) && shape.Least == 0 {
			all = append(all, claim.Claim{Kind: claim.Constant, Expr: e, Value: c.Format(shape)})
		}
	}
	for _, p := range facts.Of(fn) {
		const withSteps = true
		for _, g := range newSolver(p).pathConstants(withSteps) {
			if g.step == nil {
				all = append(all, claim.Claim{Kind: claim.Decided, Expr: g.block.Branch.Expr, Holds: g.value.IsTrue()})
			} else if e, ok := p.Func.Operation(g.step).(*ast.BinaryExpr); ok {
				constant(e, g.value, g.step.Shape)
			}
		}
	}
	facts.Readings(fn, func(_ *facts.Proofs, e ast.Expr, v *valueflow.Value, at facts.Env) {
		known := at.Constants.Get(v)
		if known.Level == monotone.OneValue {
			constant(e, known.Value, v.Shape)
		}
	})
	return all
}

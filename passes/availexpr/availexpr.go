package availexpr

import (
	_ "embed"
	"go/token"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/policy"
	"github.com/mfplint/mfplint/internal/suite"
	"github.com/mfplint/mfplint/internal/suite/claim"
	"github.com/mfplint/mfplint/internal/suite/view"
)

//go:embed doc.go
var doc string

// Analyzer reports repeatcond, samestore and recomputed.
var Analyzer = suite.Link(Analysis)

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "availexpr", Doc: doc, Checks: checks,
	Func: func(p *suite.Pass) { find(p.Reporter) }, Explain: explain, Claims: claims,
}

var checks = []report.Check{
	{
		Name: "repeatcond", Rank: 130, Family: policy.Comparisons,
		Summary:  "the same test was already decided on every path here",
		Replaces: strings.Fields("SA4014 staticcheck"),
	},
	{
		Name: "samestore", Rank: 210, Summary: "the place already holds this value",
		Replaces: strings.Fields("ineffassign wastedassign SA4006 staticcheck"),
	},
	{Name: "recomputed", Rank: 320, OptIn: true, Summary: "a variable already holds this costly value"},
}

// find runs the checks on a function and on its literals. The verdicts for repeatcond come both from valueflow, by
// storedTest, and from the lattice of this pass, whose verdict wins where both have one.
func find(r *report.Reporter) {
	verdicts := policy.Decisions(r.Func, storedTest)
	for _, g := range varflow.Graphs(r.Func) {
		// A test or store that occurs only once cannot be a repetition, so it gets no bits. But one store of a costly
		// value is enough for recomputed.
		f := collect(g, func(s subject) bool { return s.uses > 1 || s.computed && r.Enabled("recomputed") })
		if f.size == 0 {
			continue
		}
		f.solve(func(block *varflow.Block, test comparison, holds bool) {
			verdicts[block.Test.Expr] = repeatedTest(f, block, test, holds)
		}, func(at varflow.Point, op *varflow.Op, set monotone.Bits) {
			if f.repeats(op, set) {
				sameStore(r, f, at)
			} else if op.Kind == varflow.Compute && r.Enabled("recomputed") {
				recomputed(r, f, at, set)
			}
		})
	}
	policy.Report(r, verdicts)
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	g := varflow.GraphAt(fn, pos)
	f := collect(g, func(subject) bool { return true })
	return view.OfVariables(g, f.problem(), "available", f.describe)
}

func claims(fn *source.Func) []claim.Claim {
	all := claim.OfDecisions(fn, (*facts.Proofs).ByRepetition)
	for _, g := range varflow.Graphs(fn) {
		f := collect(g, func(s subject) bool { return s.uses > 1 })
		f.solve(func(block *varflow.Block, _ comparison, holds bool) {
			all = append(all, claim.Claim{Kind: claim.Decided, Expr: block.Test.Expr, Holds: holds})
		}, func(_ varflow.Point, op *varflow.Op, set monotone.Bits) {
			if f.repeats(op, set) {
				all = append(all, claim.Claim{Kind: claim.SameStore, Expr: op.Assign.Target, Stmt: op.Assign.Stmt})
			}
		})
	}
	return all
}

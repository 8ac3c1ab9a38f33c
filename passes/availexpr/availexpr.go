package availexpr

import (
	_ "embed"
	"go/ast"
	"go/token"

	"github.com/mfplint/mfplint/internal/claim"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/source"
	"github.com/mfplint/mfplint/internal/varflow"
	"github.com/mfplint/mfplint/internal/verdict"
	"github.com/mfplint/mfplint/internal/view"
)

//go:embed doc.go
var doc string

// Analyzer reports repeatcond, samestore and recomputed.
var Analyzer = report.Register(&report.Pass{Name: "availexpr", Doc: doc, Find: find, Explain: explain, Claims: claims})

func find(r *report.Reporter) {
	verdicts := map[ast.Expr]*verdict.Verdict{}
	for _, g := range varflow.Graphs(r.Func) {
		f := collect(g, func(s subject) bool { return s.uses > 1 || s.computed && r.Enabled("recomputed") })
		if f.size == 0 {
			continue
		}
		f.solve(func(block *varflow.Block, holds bool) {
			verdicts[block.Test.Expr] = repeatedTest(f, block, holds)
		}, func(at varflow.Point, op *varflow.Op, set monotone.Bits) {
			if f.repeats(op, set) {
				sameStore(r, f, at)
			} else if op.Kind == varflow.Compute && r.Enabled("recomputed") {
				recomputed(r, f, at, set)
			}
		})
	}
	verdict.Report(r, verdicts)
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	g := varflow.GraphAt(fn, pos)
	f := collect(g, func(subject) bool { return true })
	return view.OfVariables(g, f.problem(), "available", f.describe)
}

func claims(fn *source.Func) (all []claim.Claim) {
	for _, g := range varflow.Graphs(fn) {
		f := collect(g, func(s subject) bool { return s.uses > 1 })
		f.solve(func(block *varflow.Block, holds bool) {
			all = append(all, claim.Claim{Kind: claim.Decided, Expr: block.Test.Expr, Holds: holds})
		}, func(_ varflow.Point, op *varflow.Op, set monotone.Bits) {
			if f.repeats(op, set) {
				all = append(all, claim.Claim{Kind: claim.SameStore, Expr: op.Assign.Target, Stmt: op.Assign.Stmt})
			}
		})
	}
	return all
}

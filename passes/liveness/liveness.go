package liveness

import (
	_ "embed"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/claim"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/source"
	"github.com/mfplint/mfplint/internal/varflow"
	"github.com/mfplint/mfplint/internal/view"
)

//go:embed doc.go
var doc string

// Analyzer reports deadstore, deadparam, lostwrite and faintvar.
var Analyzer = report.Register(&report.Pass{Name: "liveness", Doc: doc, AnySize: true, Find: find, Explain: explain, Claims: claims})

func find(r *report.Reporter) {
	for _, g := range varflow.Graphs(r.Func) {
		dead := unread(g, live(g))
		reportDead(r, g, dead)
		if r.Enabled("faintvar") || r.Enabled("lostwrite") {
			reportFaint(r, g, dead)
		}
	}
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	g := varflow.GraphAt(fn, pos)
	return view.OfVariables(g, live(g), "live", func(set monotone.Bits, _ token.Pos) (names []string) {
		for _, v := range g.Vars {
			names = append(names, v.Members(set)...)
		}
		return names
	})
}

// claims covers the dead stores, and the numbers that strong liveness finds
// useless. The length of a useless slice can still decide a bounds check.
func claims(fn *source.Func) (all []claim.Claim) {
	for _, g := range varflow.Graphs(fn) {
		dead := unread(g, live(g))
		for _, at := range unread(g, stronglyLive(g, ownership(g))) {
			op := g.Op(at.Block, at.Step)
			if op.Kind != varflow.Write || op.Assign.Cause != varflow.Assigned {
				continue
			}
			if slices.Contains(dead, at) || source.IsBasic(fn.Pkg.Info.TypeOf(op.Assign.Target), types.IsNumeric|types.IsBoolean) {
				all = append(all, claim.Claim{Kind: claim.DeadStore, Expr: op.Assign.Target, Stmt: op.Assign.Stmt})
			}
		}
	}
	return all
}

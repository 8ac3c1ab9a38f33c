package liveness

import (
	_ "embed"
	"go/token"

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
	return varflow.Show(g, live(g), "live", func(set monotone.Bits) (names []string) {
		for _, v := range g.Vars {
			names = append(names, v.Members(set)...)
		}
		return names
	})
}

// claims covers every write that strong liveness finds useless, which includes the dead ones.
func claims(fn *source.Func) (all []claim.Claim) {
	for _, g := range varflow.Graphs(fn) {
		for _, at := range unread(g, stronglyLive(g, ownership(g))) {
			if op := g.Op(at.Block, at.Step); op.Kind == varflow.Write && op.Assign.Cause == varflow.Assigned && !op.Assign.Appends {
				all = append(all, claim.Claim{Kind: claim.DeadStore, Expr: op.Assign.Target, Stmt: op.Assign.Stmt})
			}
		}
	}
	return all
}

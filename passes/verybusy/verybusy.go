package verybusy

import (
	_ "embed"
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
	"github.com/mfplint/mfplint/internal/suite/claim"
	"github.com/mfplint/mfplint/internal/suite/view"
)

//go:embed doc.go
var doc string

// Analyzer reports doublestore and hoistable.
var Analyzer = suite.Link(Analysis)

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "verybusy", Doc: doc, Checks: checks,
	Func: func(p *suite.Pass) { find(p.Reporter) }, Explain: explain, Claims: claims,
}

var checks = []report.Check{
	{Name: "doublestore", Rank: 280, Summary: "a store to shared memory is replaced before anything can see it"},
	{Name: "hoistable", Rank: 330, OptIn: true, Summary: "every branch computes the same costly value"},
}

// minSites is how often a task must occur to matter to a check: a store needs another to replace it, and a computation
// must be in two branches.
const minSites = 2

func find(r *report.Reporter) {
	for _, g := range varflow.Graphs(r.Func) {
		b := collect(g, r.Enabled("doublestore"), r.Enabled("hoistable"), minSites)
		if len(b.tasks) == 0 {
			continue
		}
		solution := monotone.MFP(b.problem())
		for _, at := range b.unseenStores(solution) {
			doubleStore(r, b, at)
		}
		hoistable(r, b, solution)
	}
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	g := varflow.GraphAt(fn, pos)
	const stores, computations = true, true
	b := collect(g, stores, computations, 1) // even the tasks that occur once
	describe := func(set monotone.Bits, _ token.Pos) (facts []string) {
		for bit := range set.All() {
			verb := "compute "
			if b.tasks[bit].store {
				verb = "store to "
			}
			facts = append(facts, verb+source.Text(b.tasks[bit].term.Expr))
		}
		return facts
	}
	return view.OfVariables(g, b.problem(), "ahead on every path", describe)
}

func claims(fn *source.Func) (all []claim.Claim) {
	for _, g := range varflow.Graphs(fn) {
		const stores, computations = true, false
		b := collect(g, stores, computations, minSites)
		for _, at := range b.unseenStores(monotone.MFP(b.problem())) {
			a := g.Op(at.Block, at.Step).Assign
			all = append(all, claim.Claim{Kind: claim.DeadStore, Expr: a.Target, Stmt: a.Stmt})
		}
	}
	return all
}

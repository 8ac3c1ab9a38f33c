package liveness

import (
	_ "embed"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
	"github.com/mfplint/mfplint/internal/suite/claim"
	"github.com/mfplint/mfplint/internal/suite/view"
)

// A write is dead if no path reads its value. It is useless if its value goes only into other useless writes, as that
// of n++ does in a loop when nothing else reads n. Ordinary liveness finds the dead writes, and strong liveness the
// useless ones, which include them. A variable that is useless because it only feeds itself is called faint.

//go:embed doc.go
var doc string

// Analyzer reports deadstore, deadparam, lostwrite and faintvar.
var Analyzer = suite.Link(Analysis)

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "liveness", Doc: doc, Checks: checks,
	Func: func(p *suite.Pass) { find(p.Reporter) }, Explain: explain, Claims: claims,
	AnySize: true, // its cost is close to linear, so it also takes the functions that are too large for other passes
}

// Replaces lists the names, of other linters and of their checks, whose suppression comments also silence the check.
var checks = []report.Check{
	{
		Name: "deadparam", Rank: 220, Summary: "a parameter is overwritten before it is read",
		Replaces: strings.Fields("SA4009 staticcheck"),
	},
	{
		Name: "deadstore", Rank: 230, Summary: "the value assigned to a local variable is never read",
		Replaces: strings.Fields("ineffassign wastedassign SA4006 SA4010 staticcheck"),
	},
	{
		Name: "lostwrite", Rank: 240, Summary: "a write to a part of a local copy is never read",
		Replaces: strings.Fields("unusedwrite govet SA4005 staticcheck"),
	},
	{
		Name: "faintvar", Rank: 270, Summary: "a variable is used only to update itself",
		Replaces: strings.Fields("SA4010 staticcheck"),
	},
}

// find runs the checks on a function and on its literals.
func find(r *report.Reporter) {
	for _, g := range varflow.Graphs(r.Func) {
		dead := unread(g, live(g))
		reportDead(r, g, dead)    // deadstore, deadparam and lostwrite
		reportDropped(r, g, dead) // deadstore, for an error that only a panic keeps live
		// A useless update of a part of a variable, such as c.hits++ in a loop, is reported as a lostwrite.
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

// claims returns the [droppedErrors], the dead stores, and the useless stores of numbers and booleans. It omits useless
// stores of other types, since the length of a useless slice can still decide a bounds check.
func claims(fn *source.Func) (all []claim.Claim) {
	for _, g := range varflow.Graphs(fn) {
		dead := unread(g, live(g))
		for _, at := range droppedErrors(g, dead) {
			a := g.Op(at.Block, at.Step).Assign
			all = append(all, claim.Claim{Kind: claim.Dropped, Expr: a.Target, Stmt: a.Stmt})
		}
		for _, at := range unread(g, stronglyLive(g, ownsContents(g))) {
			op := g.Op(at.Block, at.Step)
			// The oracle tests a claim by making an assignment store something else, so implicit writes, as of a
			// parameter or a zero value, get none.
			if op.Kind != varflow.Write || op.Assign.Cause != varflow.Assigned {
				continue
			}
			isScalar := source.IsBasic(fn.Pkg.Info.TypeOf(op.Assign.Target), types.IsNumeric|types.IsBoolean)
			if slices.Contains(dead, at) || isScalar {
				all = append(all, claim.Claim{Kind: claim.DeadStore, Expr: op.Assign.Target, Stmt: op.Assign.Stmt})
			}
		}
	}
	return all
}

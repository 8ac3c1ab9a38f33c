package valuerange

import (
	_ "embed"
	"go/ast"
	"slices"
	"strconv"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/policy"
	"github.com/mfplint/mfplint/internal/suite"
	"github.com/mfplint/mfplint/internal/suite/claim"
)

//go:embed doc.go
var doc string

// Analyzer reports rangecond, and mustpanic for indexes, slices, divisions, shifts and make.
var Analyzer = suite.Link(Analysis)

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "valuerange", Doc: doc, Checks: checks,
	Func: func(p *suite.Pass) { find(p.Reporter) }, Explain: explain, Claims: claims,
}

var checks = []report.Check{
	{
		Name: "mustpanic", Rank: 30, Summary: "this operation panics whenever it is reached",
		Replaces: strings.Fields("nilness govet SA5000 SA5010 SA5011 staticcheck"),
	},
	{
		Name: "rangecond", Rank: 140, Family: policy.Comparisons, Summary: "ranges or lengths decide this condition",
		Replaces: strings.Fields("SA4003 SA4024 staticcheck"),
	},
}

// find runs the checks on a function and on its literals. The ranges are already solved, as a part of its proofs.
func find(r *report.Reporter) {
	for _, p := range facts.Of(r.Func) {
		for _, site := range failures(p) {
			mustPanic(r, p, site)
		}
		for _, site := range p.Idle {
			idleLoop(r, p, site)
		}
		for _, o := range overruns(p) {
			o.report(r)
		}
	}
	policy.Report(r, policy.Decisions(r.Func, decidedCondition))
}

// failures returns the steps that always panic because of the ranges of their operands.
func failures(p *facts.Proofs) []facts.Site {
	return slices.DeleteFunc(slices.Clone(p.Failures), func(site facts.Site) bool {
		failure, _, _ := ranges.FailureOf(site.Step, site.Env.Ranges)
		return failure == ranges.Passes
	})
}

func claims(fn *source.Func) []claim.Claim {
	all := claim.OfDecisions(fn, (*facts.Proofs).ByRanges)
	for _, p := range facts.Of(fn) {
		for _, site := range failures(p) {
			all = append(all, claim.OfPanic(p.Func, site.Step)...)
		}
		for _, site := range p.Idle {
			loop := fn.Ancestors(site.Step.Node)[0]
			if iterates(fn.Pkg, site.Step.Node) {
				all = append(all, claim.Claim{Kind: claim.Idle, Expr: site.Step.Node, Stmt: loop})
			}
		}
		for _, o := range overruns(p) {
			all = append(all, claim.Claim{Kind: claim.Overrun, Expr: o.index, Stmt: o.loop})
		}
	}
	if strconv.IntSize != 64 { // the ranges below are those for a 64-bit int
		return all
	}
	facts.Readings(fn, func(_ *facts.Proofs, e ast.Expr, v *valueflow.Value, at facts.Env) {
		if !ranges.IsMeasured(v) || v.Class == valueflow.Bool {
			return
		}
		// A bound must be a constant of every type that v can have.
		bounds := ranges.Of(v, at.Ranges)
		if bounds != ranges.Wide.Limit(v) && !bounds.Empty() && bounds.Within(ranges.Wide.Safe(v)) {
			c := claim.Claim{Kind: claim.Range, Expr: e, Value: bounds.Lo.String(), Limit: bounds.Hi.String()}
			if ranges.IsSequence(v) {
				c.Kind = claim.Length
			}
			all = append(all, c)
		}
	})
	return all
}

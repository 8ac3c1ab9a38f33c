package nilflow

import (
	_ "embed"
	"go/ast"
	"go/token"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/nilness"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/policy"
	"github.com/mfplint/mfplint/internal/suite"
	"github.com/mfplint/mfplint/internal/suite/claim"
	"github.com/mfplint/mfplint/internal/suite/view"
)

//go:embed doc.go
var doc string

// Analyzer reports nilcond, nilerror, mustblock, and mustpanic for nil values and type assertions.
var Analyzer = suite.Link(Analysis)

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "nilflow", Doc: doc, Checks: checks,
	Func: func(p *suite.Pass) { find(p.Reporter) }, Explain: explain, Claims: claims,
}

var checks = []report.Check{
	{
		Name: "nilerror", Rank: 20, Summary: "a nil error is passed on in place of the one that failed",
		Replaces: strings.Fields("nilnesserr nilerr"),
	},
	{
		Name: "mustpanic", Rank: 30, Summary: "this operation panics whenever it is reached",
		Replaces: strings.Fields("nilness govet SA5000 SA5010 SA5011 staticcheck"),
	},
	{Name: "mustblock", Rank: 35, Summary: "this send, receive or range is on a nil channel"},
	{
		Name: "nilcond", Rank: 110, Summary: "this nil test or type test is already decided",
		Replaces: strings.Fields("nilness govet SA4020 SA4022 SA4023 SA4031 SA5011 staticcheck"),
	},
}

// find runs the checks on a function and on its literals. Nil-ness is already solved, as a part of its proofs.
func find(r *report.Reporter) {
	for _, p := range facts.Of(r.Func) {
		for _, site := range p.Failures {
			if p.Nilness.Fails(site.Step, site.Env.Nilness) {
				mustFail(r, p, site)
			}
		}
		for _, site := range p.Idle { // the range loops that have no round
			rangeOverNil(r, p, site)
		}
		for _, site := range p.NilUses { // the reads of errors that are nil
			nilError(r, p, site)
		}
	}
	policy.Report(r, policy.Decisions(r.Func, decidedCondition))
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	return view.OfValues(fn, pos, func(p *facts.Product, name string, v *valueflow.Value, e facts.Env) string {
		known := e.Nilness.Get(v)
		_, closed := p.Nilness.Types(known) // closed says that all its dynamic types are known
		switch {
		case !v.Nilable():
		case known.First == nilness.Nil:
			return name + " = nil"
		case closed:
			return name + " " + holds(p, known)
		case known.First == nilness.NonNil:
			return name + " != nil"
		}
		return ""
	})
}

// claims returns what the pass proves about fn. An operation on a nil channel and a deferred call of nil get no claim
// of a panic, since neither panics on the spot; only the nil-ness of their operand is claimed.
func claims(fn *source.Func) []claim.Claim {
	all := claim.OfDecisions(fn, (*facts.Proofs).ByNilness)
	for _, p := range facts.Of(fn) {
		for _, site := range p.Failures {
			access := site.Step.Access()
			isImmediate := access != valueflow.DeferredCall && access != valueflow.Communication
			if isImmediate && p.Nilness.Fails(site.Step, site.Env.Nilness) {
				all = append(all, claim.OfPanic(p.Func, site.Step)...)
			}
		}
	}
	facts.Readings(fn, func(p *facts.Proofs, e ast.Expr, v *valueflow.Value, at facts.Env) {
		known := at.Nilness.Get(v)
		if v.Nilable() && known.First != nilness.Either {
			all = append(all, claim.Claim{Kind: claim.Nilness, Expr: e, Holds: known.First == nilness.Nil})
		}
		held, _ := p.Nilness.Types(known)
		if v.Class == valueflow.Interface && held != nil {
			all = append(all, claim.Claim{Kind: claim.DynamicType, Expr: e, Types: held})
		}
	})
	return all
}

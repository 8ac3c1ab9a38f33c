package nilflow

import (
	_ "embed"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/explain/view"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/oracle/claim"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

//go:embed doc.go
var doc string

// Analyzer reports nilcond, nilerror, and mustpanic for nil values and type assertions.
var Analyzer = report.Register(&report.Pass{Name: "nilflow", Doc: doc, Checks: checks, Find: find})

var checks = []report.Check{
	{
		Name: "nilerror", Rank: 20, Summary: "a nil error is passed on in place of the one that failed",
		Replaces: strings.Fields("nilnesserr nilerr"),
	},
	{
		Name: "mustpanic", Rank: 30, Summary: "this operation panics whenever it is reached",
		Replaces: strings.Fields("nilness govet SA5000 SA5010 SA5011 staticcheck"),
	},
	{
		Name: "nilcond", Rank: 110, Summary: "this nil test or type test is already decided",
		Replaces: strings.Fields("nilness govet SA4020 SA4022 SA4023 SA4031 SA5011 staticcheck"),
	},
}

func init() { view.Explainers["nilflow"], claim.Provers["nilflow"] = explain, claims }

type solution = monotone.Solution[valueflow.State[fact]]

// solveEach solves a function and then its closures, which start from what is known of the variables they capture.
func solveEach(funcs []*valueflow.Func, allTypes bool, visit func(*valueflow.Func, *domain, *solution)) {
	captured := map[*valueflow.Value]nilness{}
	for _, f := range funcs {
		d := newDomain(f, captured, allTypes)
		solved := monotone.MFP(valueflow.Problem(f, d, nil))
		if slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool { return v.Op == valueflow.Capture }) {
			valueflow.Walk(f, d, solved, func(v *valueflow.Value, e env) {
				if v.Op == valueflow.Capture {
					captured[v] = e.Get(v.Args[0]).First
				}
			}, nil)
		}
		visit(f, d, solved)
	}
}

func find(r *report.Reporter) {
	verdicts := map[ast.Expr]*policy.Verdict{}
	solveEach(valueflow.Funcs(r.Func), false, func(f *valueflow.Func, d *domain, solved *solution) {
		decisions := valueflow.Decide(f, d, solved, func(v *valueflow.Value, e env) {
			switch {
			case d.panics(v, e):
				d.mustPanic(r, f, v, e)
			case v.Op == valueflow.Use && e.Get(v.Args[0]).First == isNil:
				nilError(r, f, v)
			case v.ComparesConstants() && v.Args[0].Nilable():
				if returned := evidence.Returned(f, v); returned != nil {
					verdicts[returned] = &policy.Verdict{Holds: v.Token() == token.EQL, Check: "nilcond"}
				}
			}
		})
		for _, decided := range decisions {
			verdicts[decided.Block.Branch.Expr] = d.decidedCondition(f, decided)
		}
	})
	policy.Report(r, verdicts)
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	f := valueflow.FuncAt(fn, pos)
	var d *domain
	solveEach(valueflow.Watched(fn), true, func(other *valueflow.Func, own *domain, _ *solution) {
		if other == f {
			d = own
		}
	})
	return view.OfValues(f, d, valueflow.Problem(f, d, nil), func(name string, v *valueflow.Value, e env) string {
		switch known := e.Get(v); {
		case !v.Nilable():
		case known.First == isNil:
			return name + " = nil"
		case !known.Second.open:
			return name + " " + d.holds(fn.Pkg, known)
		case known.First == nonNil:
			return name + " != nil"
		}
		return ""
	})
}

func claims(fn *source.Func) (all []claim.Claim) {
	solveEach(valueflow.Funcs(fn), false, func(f *valueflow.Func, d *domain, solved *solution) {
		decisions := valueflow.Decide(f, d, solved, func(v *valueflow.Value, e env) {
			if d.panics(v, e) && v.Access() != valueflow.DeferredCall {
				all = append(all, claim.OfPanic(f, v)...)
			}
		})
		all = append(all, claim.OfDecisions(decisions)...)
	})
	solveEach(valueflow.Watched(fn), true, func(f *valueflow.Func, d *domain, solved *solution) {
		valueflow.Readings(f, d, solved, func(e ast.Expr, v *valueflow.Value, at env) {
			known := at.Get(v)
			if v.Nilable() && known.First != either {
				all = append(all, claim.Claim{Kind: claim.Nilness, Expr: e, Holds: known.First == isNil})
			}
			if v.Class == valueflow.Interface && known.Second.members != 0 {
				all = append(all, claim.Claim{Kind: claim.DynamicType, Expr: e, Types: d.typesIn(known.Second.members)})
			}
		})
	})
	return all
}

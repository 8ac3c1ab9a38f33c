package reachdefs

import (
	_ "embed"
	"fmt"
	"go/ast"
	"go/token"
	"reflect"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"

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

// Analyzer reports shadowed, stuckloop, lasterror and makeappend. Its result is a *[Result].
var Analyzer = withResult(suite.Link(Analysis))

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "reachdefs", Doc: doc, Checks: checks,
	Func: func(p *suite.Pass) { find(p.Reporter) }, Explain: explain, Claims: claims,
}

var checks = []report.Check{
	{
		Name: "stuckloop", Rank: 10, Summary: "nothing in the loop changes its condition",
		Replaces: strings.Fields("SA4008 SA5002 staticcheck"),
	},
	{
		Name: "shadowed", Rank: 250, Summary: "a variable is still zero because an inner := took its assignment",
		Replaces: strings.Fields("shadow govet"),
	},
	{Name: "lasterror", Rank: 260, Summary: "each round of a loop overwrites the error unread"},
	{
		Name: "makeappend", Rank: 265,
		Summary:  "a slice is made with a length and appended to, and nothing fills its first elements",
		Replaces: strings.Fields("makezero"),
	},
}

// withResult changes the analyzer a so that it returns a *Result as well as reporting its findings.
func withResult(a *analysis.Analyzer) *analysis.Analyzer {
	check := a.Run
	a.ResultType = reflect.TypeFor[*Result]()
	a.Run = func(pass *analysis.Pass) (any, error) {
		_, err := check(pass)
		return &Result{suite.LinkedPackage(pass)}, err
	}
	return a
}

// find runs the checks on a function and on its literals.
func find(r *report.Reporter) {
	var hiders map[*varflow.Var][]hider
	if r.Enabled("shadowed") {
		hiders = findHiders(r.Func)
	}
	for _, g := range varflow.Graphs(r.Func) {
		// Most functions have no candidate for any check, and are never solved.
		solved := sync.OnceValue(func() *reaching { return solve(g, hiders) })
		shadowed(r, g, hiders, solved)
		for _, loop := range g.Loops {
			stuckLoop(r, g, loop, solved)
		}
		lastError(r, g, solved)
		makeAppend(r, g)
	}
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	g := varflow.GraphAt(fn, pos)
	d := number(g, nil) // without hiders, which only shadowed needs
	return view.OfVariables(g, d.problem(), "defined", func(set monotone.Bits, at token.Pos) (facts []string) {
		for _, v := range g.Vars {
			var lines []string
			for bit := range set.Within(d.vars[v.Index].definitions) {
				line := fmt.Sprint(fn.Pkg.Line(d.ops[bit].Node.Pos()))
				if bit >= d.vars[v.Index].writes.To {
					line += " (through an alias)"
				}
				lines = append(lines, line)
			}
			if lines != nil && (!at.IsValid() || v.Obj.Parent().Contains(at)) {
				facts = append(facts, v.Obj.Name()+" at "+strings.Join(lines, "/"))
			}
		}
		return facts
	})
}

// claims returns the [unfilled] slices that have a constant length, and the reads of whole variables that are still
// zero.
func claims(fn *source.Func) (all []claim.Claim) {
	for _, g := range varflow.Graphs(fn) {
		for _, u := range unfilledSlices(g) {
			length := fn.Pkg.Info.Types[u.length].Value
			if length != nil {
				slice := ast.Unparen(u.appended.Assign.Value).(*ast.CallExpr).Args[0]
				all = append(all, claim.Claim{Kind: claim.Unfilled, Expr: slice, Value: length.ExactString()})
			}
		}
		solved := solve(g, nil)       // without hiders
		zero := map[varflow.Op]bool{} // a read that is repeated must be zero each time
		solved.eachOp(func(_ varflow.Point, op *varflow.Op, set monotone.Bits) {
			if op.Kind == varflow.Read {
				key := varflow.Op{Node: op.Node, Place: op.Place}
				still, seen := zero[key]
				zero[key] = (still || !seen) && solved.onlyZero(op.Place.Var, set)
			}
		})
		for read, holds := range zero {
			id := rootOf(read.Node)
			if holds && id == read.Node {
				all = append(all, claim.Claim{Kind: claim.Zero, Expr: id})
			}
		}
	}
	return all
}

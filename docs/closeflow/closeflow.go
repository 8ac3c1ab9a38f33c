package closeflow

import (
	_ "embed"
	"go/ast"
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite/view"
)

//go:embed doc.go
var doc string

var Analyzer = report.Register(&report.Pass{
	Name: "closeflow", Doc: doc, Find: find,
	Checks: []report.Check{{Name: "doubleclose", Rank: 40, Summary: "every path has closed this channel already"}},
})

func init() { view.Explainers["closeflow"] = explain }

// closes returns the variable that op closes, unless unknown code could replace its channel.
func closes(g *varflow.Graph, op *varflow.Op) *varflow.Var {
	call, ok := op.Node.(*ast.CallExpr)
	if !ok || op.Kind != varflow.Call || g.Func.Pkg.Builtin(call) != "close" {
		return nil
	}
	if v := g.Var(g.Func.Pkg.Local(call.Args[0])); v != nil && !v.Volatile {
		return v
	}
	return nil
}

// problem finds the variables whose channel every path has closed.
func problem(g *varflow.Graph) *monotone.Problem[monotone.Bits] {
	return &monotone.Problem[monotone.Bits]{
		Graph: g.Flow, Steps: g.Steps,
		Lattice: monotone.Must{Size: len(g.Vars)}, Boundary: monotone.NewBits(len(g.Vars)),
		Transfer: monotone.GenKill(func(block, step int) (e monotone.Effect) {
			if op := g.Op(block, step); op.Kind == varflow.Write {
				e.Kill = monotone.Only(op.Place.Var.Index)
			} else if v := closes(g, op); v != nil {
				e.Gen = monotone.Only(v.Index)
			}
			return e
		}),
	}
}

func find(r *report.Reporter) {
	for _, g := range varflow.Graphs(r.Func) {
		solution := monotone.MFP(problem(g))
		for at, op := range g.Ops() {
			v := closes(g, op)
			if v == nil || !solution.At(at.Block, at.Step).Has(v.Index) {
				continue
			}
			var earlier []ast.Node
			g.Scan(at, monotone.Backward, func(_ varflow.Point, op *varflow.Op) bool {
				if closes(g, op) == v {
					earlier = append(earlier, op.Node)
				}
				return closes(g, op) != v
			})
			d := r.Add("doubleclose", op.Node)
			d.Say("%s was already closed at %s", v.Obj.Name(), d.Cite("closed here", earlier...))
		}
	}
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	g := varflow.GraphAt(fn, pos)
	return view.OfVariables(g, problem(g), "closed", func(set monotone.Bits, _ token.Pos) (names []string) {
		for i := range set.All() {
			names = append(names, g.Vars[i].Obj.Name())
		}
		return names
	})
}

package facts_test

import (
	"fmt"
	"go/ast"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

func TestProductObeysTheLaws(t *testing.T) {
	for _, withRanges := range []bool{false, true} {
		fixture.CheckMonotone(t, func(f *valueflow.Func) *monotone.Problem[facts.State] {
			return facts.NewProduct(f.Graph, withRanges).Problem()
		})
	}
}

func TestDecisionsAndTheirGrounds(t *testing.T) {
	for _, fn := range fixture.Load(t, "testdata", ".") {
		var said []string
		p := facts.Of(fn)[0]
		for _, d := range p.Decisions {
			text := fmt.Sprintf("%s is %t", source.Text(d.Expr), d.Holds)
			grounds := p.GroundsOf(d)
			for _, test := range grounds.Tests {
				text += fmt.Sprint(" given ", fn.Pkg.Line(test.Branch.Expr.Pos()))
			}
			for _, use := range grounds.Uses {
				text += fmt.Sprint(" given ", fn.Pkg.Line(use.Pos))
			}
			said = append(said, text)
		}
		if got, want := strings.Join(said, "; "), strings.TrimSpace(fn.Node.(*ast.FuncDecl).Doc.Text()); got != want {
			t.Errorf("%s: got %q, want %q", fn.Name, got, want)
		}
	}
}

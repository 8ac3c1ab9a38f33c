package sharing_test

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// TestDumps lists the timing of each literal, the variables that are not private, the
// operands that a call overtakes, and whether the two sides of each copy may overlap.
func TestDumps(t *testing.T) {
	fixture.Golden(t, "testdata", func(p *interproc.Pass) string {
		fn := p.Func
		var text strings.Builder
		model, pkg := sharing.Of(fn), fn.Pkg
		say := func(n ast.Node, words string) { fmt.Fprintf(&text, "%d: %s\n", pkg.Line(n.Pos()), words) }
		for n := range ast.Preorder(fn.Node) {
			switch n := n.(type) {
			case *ast.FuncLit:
				timings := [...]string{"at any time", "at its calls and at exit", "at its calls", "in place"}
				say(n, "the literal runs "+timings[model.Literal(n).Timing])
			case *ast.AssignStmt:
				if to, from := n.Lhs[0], n.Rhs[0]; fn.Name == "Locations" {
					overlaps := sharing.Overlap(pkg, sharing.LocationOf(pkg, to), sharing.LocationOf(pkg, from))
					say(n, fmt.Sprintf("%s overlaps %s: %t", source.Text(to), source.Text(from), overlaps))
				}
			case *ast.Ident:
				if v, ok := pkg.Info.Defs[n].(*types.Var); ok && !model.IsPrivate(v.Pos()) {
					say(n, "others can write "+n.Name)
				}
				v := pkg.Local(n)
				delay := model.DelayAt(n.End())
				if fn.Name == "Order" && v != nil && delay.Last() != nil {
					last := source.Text(delay.Last())
					say(n, fmt.Sprintf("%s may wait for %s; changed: %t", n.Name, last, delay.Changes(v.Pos())))
				}
			}
		}
		return text.String()
	})
}

package summary_test

import (
	"go/ast"
	"go/types"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/summary"
)

func TestSummariesSayWhatTheirCommentsDo(t *testing.T) {
	for _, fn := range fixture.Load(t, "testdata", ".") {
		decl := fn.Node.(*ast.FuncDecl)
		obj := fn.Pkg.Info.Defs[decl.Name].(*types.Func)
		got := strings.Join(summary.Of(fn.Pkg).Lookup(obj).Describe(obj), "; ")
		if want := strings.TrimSpace(decl.Doc.Text()); got != want {
			t.Errorf("%s: got %q, want %q", fn.Name, got, want)
		}
	}
}

func TestTracedFormsAreValid(t *testing.T) {
	for _, fn := range fixture.Cases(t) {
		for _, f := range summary.Of(fn.Pkg).Forms(fn) {
			if err := f.Validate(); err != nil {
				t.Error(err)
			}
		}
	}
}

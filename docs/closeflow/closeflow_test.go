package closeflow

import (
	"go/token"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/mfplint/mfplint"
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/explain"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/monotone/laws"
	"github.com/mfplint/mfplint/internal/suite"
)

// extended is mfplint's suite with the one line that the guide adds.
var extended = suite.New(append(slices.Clone(mfplint.Suite.Analyses), Analysis)...)

func TestFindings(t *testing.T) {
	analyzers := extended.Linter(suite.Options{Checks: extended.Default()}).Analyzers()
	analysistest.Run(t, analysistest.TestData(), analyzers[slices.Index(extended.PassNames, "closeflow")], ".")
}

func TestLaws(t *testing.T) {
	if err := laws.Lattice(closing.Lattice, []model.Positions{0, 0b01, 0b10, 0b11, model.AllPositions}); err != nil {
		t.Error(err)
	}
}

func TestEditToACalleeReachesItsCaller(t *testing.T) {
	config := driver.Config{Suite: extended, Dir: "testdata", Patterns: []string{"."}, Cache: cache.At(t.TempDir())}
	program, err := driver.Load(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	before, _ := program.Lint(t.Context(), nil)
	name := program.Roots()[0].GoFiles[0]
	text, _ := os.ReadFile(name)
	edited := strings.Replace(string(text), "{ close(done) }", "{}", 1)
	after, _ := program.Lint(t.Context(), map[string][]byte{name: []byte(edited)})
	if len(before.Findings) != 3 || len(after.Findings) != 2 {
		t.Errorf("got %d findings and then %d, want 3 and 2", len(before.Findings), len(after.Findings))
	}
}

func TestExplain(t *testing.T) {
	config := driver.Config{Suite: extended, Checks: extended.Default()}
	subject, err := explain.LoadAt(t.Context(), config, token.Position{Filename: "testdata/closes.go", Line: 9})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	const want = "always closes the channel done"
	if err := subject.Text(&text, subject.DefaultPass()); err != nil || !strings.Contains(text.String(), want) {
		t.Errorf("%v\n%s", err, &text)
	}
}

func TestGuideShowsThisCode(t *testing.T) {
	guide, _ := os.ReadFile("../writing-a-pass.md")
	code, _ := os.ReadFile("closeflow.go")
	blocks := strings.Split(string(guide), "```go\n")[1:]
	for _, block := range blocks {
		if shown, _, _ := strings.Cut(block, "```"); !strings.Contains(string(code), shown) {
			t.Errorf("closeflow.go does not contain:\n%s", shown)
		}
	}
	if len(blocks) == 0 {
		t.Error("the guide shows no code")
	}
}

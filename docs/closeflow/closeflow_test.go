package closeflow

import (
	"os"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/fixture"
	explainer "github.com/mfplint/mfplint/internal/explain"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

func TestFindings(t *testing.T) { analysistest.Run(t, analysistest.TestData(), Analyzer, ".") }

func TestLaws(t *testing.T) {
	fixture.CheckDistributive(t, func(g *varflow.Graph) []*monotone.Problem[monotone.Bits] {
		return []*monotone.Problem[monotone.Bits]{problem(g)}
	})
}

func TestExplain(t *testing.T) {
	subject, err := explainer.Load(driver.Config{}, "testdata/closes.go", 9)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := subject.Text(&text, subject.DefaultPass()); err != nil || !strings.Contains(text.String(), "before  closed: done") {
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

package report_test

import (
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	_ "github.com/mfplint/mfplint" // registers the passes
	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// Each test gives these passes something to do.
var first, second = fake("first"), fake("second")

func fake(name string) *report.Pass {
	p := &report.Pass{Name: name, Checks: []report.Check{{Name: name + "check"}}, Find: func(*report.Reporter) {}}
	report.Register(p)
	return p
}

// run runs one pass of suite on some cases.
func run(t *testing.T, suite *report.Suite, name string) (messages []string, err error) {
	pkg := fixture.Load(t, "../../testdata/cases", "./constloss")[0].Pkg
	_, err = suite.Analyzer(name).Run(&analysis.Pass{
		ResultOf: map[*analysis.Analyzer]any{source.Analyzer: pkg},
		Report:   func(d analysis.Diagnostic) { messages = append(messages, d.Message) },
	})
	return messages, err
}

func TestPanicBecomesErrorThatNamesTheFunction(t *testing.T) {
	first.Find = func(r *report.Reporter) {
		switch r.Func.Name {
		case "SwappedSum":
			panic("broken")
		case "SplitString":
			r.Add("firstcheck", r.Func.Body).Say("still reported")
		}
	}
	suite := &report.Suite{}
	if err := suite.Checks.Set("first"); err != nil {
		t.Fatal(err)
	}
	messages, err := run(t, suite, "first")
	if err == nil || !strings.Contains(err.Error(), "internal error while analysing SwappedSum: broken") {
		t.Errorf("got the error %v", err)
	}
	if len(messages) != 1 {
		t.Errorf("the other functions gave %q", messages)
	}
}

func TestDisabledPassDoesNoWork(t *testing.T) {
	first.Find = func(r *report.Reporter) { r.Add("firstcheck", r.Func.Body).Say("found") }
	second.Find = func(*report.Reporter) { t.Error("the second pass ran") }
	suite := &report.Suite{}
	if err := suite.Checks.Set("-secondcheck"); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]bool{"first": true, "second": false} {
		if messages, err := run(t, suite, name); err != nil || (messages != nil) != want {
			t.Errorf("%s gives %q, %v", name, messages, err)
		}
	}
}

func TestSelection(t *testing.T) {
	for list, want := range map[string]string{
		"deadstore":           "liveness.deadstore",
		"deadstore, shadowed": "liveness.deadstore,reachdefs.shadowed",
		"verybusy":            "verybusy.doublestore,verybusy.hoistable",
		"verybusy,-hoistable": "verybusy.doublestore",
		"mustpanic":           "nilflow.mustpanic,valuerange.mustpanic",
		"mustpanic,-nilflow":  "valuerange.mustpanic",
		"all,-default,-hazards,-obligations,suppression": "availexpr.recomputed,verybusy.hoistable",
		"-liveness,-default,deadparam":                   "liveness.deadparam",
	} {
		var s report.Selection
		if err := s.Set(list); err != nil {
			t.Errorf("%s: %v", list, err)
		} else if got := strings.TrimSuffix(s.Fingerprint(), ",suppression.suppression"); got != want {
			t.Errorf("%s enables %s, want %s", list, got, want)
		}
	}
}

func TestPassesMustDeclareASharedCheckAlike(t *testing.T) {
	defer func() {
		if cause, _ := recover().(string); !strings.Contains(cause, "declare firstcheck differently") {
			t.Errorf("got %q", cause)
		}
	}()
	report.Register(&report.Pass{Name: "third", Checks: []report.Check{{Name: "firstcheck", OptIn: true}}})
}

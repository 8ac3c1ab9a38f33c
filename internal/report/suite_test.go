package report_test

import (
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/passtest"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/source"
)

// run runs one pass of suite on some cases.
func run(t *testing.T, suite *report.Suite, name string) (messages []string, err error) {
	pkg := passtest.Load(t, "../../testdata/cases", "./constloss")[0].Pkg
	_, err = suite.Analyzer(name).Run(&analysis.Pass{
		ResultOf: map[*analysis.Analyzer]any{source.Analyzer: pkg},
		Report:   func(d analysis.Diagnostic) { messages = append(messages, d.Message) },
	})
	return messages, err
}

func TestPanicBecomesErrorThatNamesTheFunction(t *testing.T) {
	report.Register(&report.Pass{Name: "liveness", Find: func(r *report.Reporter) {
		switch r.Func.Name {
		case "SwappedSum":
			panic("broken")
		case "SplitString":
			r.Add("deadstore", r.Func.Body).Say("still reported")
		}
	}})
	messages, err := run(t, &report.Suite{}, "liveness")
	if err == nil || !strings.Contains(err.Error(), "internal error while analysing SwappedSum: broken") {
		t.Errorf("got the error %v", err)
	}
	if len(messages) != 1 {
		t.Errorf("the other functions gave %q", messages)
	}
}

func TestDisabledPassDoesNoWork(t *testing.T) {
	report.Register(&report.Pass{Name: "liveness", Find: func(r *report.Reporter) { r.Add("deadstore", r.Func.Body).Say("found") }})
	report.Register(&report.Pass{Name: "nilflow", Find: func(*report.Reporter) { t.Error("nilflow ran") }})
	suite := &report.Suite{}
	if err := suite.Checks.Set("-nilcond,-nilerror,-mustpanic"); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]bool{"liveness": true, "nilflow": false} {
		if messages, err := run(t, suite, name); err != nil || (messages != nil) != want {
			t.Errorf("%s gives %q, %v", name, messages, err)
		}
	}
	report.Register(&report.Pass{Name: "nilflow", Find: func(*report.Reporter) {}})
}

func TestSelection(t *testing.T) {
	for list, want := range map[string]string{
		"deadstore":                    "liveness.deadstore",
		"deadstore, shadowed":          "liveness.deadstore,reachdefs.shadowed",
		"verybusy":                     "verybusy.doublestore,verybusy.hoistable",
		"verybusy,-hoistable":          "verybusy.doublestore",
		"mustpanic":                    "nilflow.mustpanic,valuerange.mustpanic",
		"mustpanic,-nilflow":           "valuerange.mustpanic",
		"all,-default,suppression":     "availexpr.recomputed,verybusy.hoistable",
		"-liveness,-default,deadparam": "liveness.deadparam",
	} {
		var s report.Selection
		if err := s.Set(list); err != nil {
			t.Errorf("%s: %v", list, err)
		} else if got := strings.TrimSuffix(s.Fingerprint(), ",suppression.suppression"); got != want {
			t.Errorf("%s enables %s, want %s", list, got, want)
		}
	}
}

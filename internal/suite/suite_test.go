package suite_test

import (
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint"
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

// fake returns an analysis that has one check, which is named after it.
func fake(name string, run func(*suite.Pass), uses ...interproc.Input) *suite.Analysis {
	checks := []report.Check{{Name: name + "check"}}
	return &suite.Analysis{Name: name, Doc: "// A fake.", Checks: checks, Func: run, Uses: uses}
}

func selection(t *testing.T, s *suite.Suite, list string) report.Selection {
	checks := s.Default()
	if err := checks.Set(list); err != nil {
		t.Fatal(err)
	}
	return checks
}

// A runner lints some cases in one driver, and returns the messages and the errors.
type runner func(t *testing.T, s *suite.Suite, checks string) (messages []string, errors string)

func standalone(t *testing.T, s *suite.Suite, checks string) (messages []string, errors string) {
	config := driver.Config{Suite: s, Checks: selection(t, s, checks), Dir: fixture.Module("cases"), Patterns: []string{"./constloss"}}
	result, err := driver.Run(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range result.Findings {
		messages = append(messages, f.Message)
	}
	return messages, strings.Join(result.Errors, "\n")
}

func adapted(t *testing.T, s *suite.Suite, checks string) (messages []string, errors string) {
	analyzers := s.Linter(suite.Options{Checks: selection(t, s, checks)}).Analyzers()
	for _, action := range analyze(t, analyzers, "./constloss").Roots {
		for _, d := range action.Diagnostics {
			messages = append(messages, d.Message)
		}
		if action.Err != nil {
			errors += action.Err.Error()
		}
	}
	return messages, errors
}

func analyze(t *testing.T, analyzers []*analysis.Analyzer, pattern string) *checker.Graph {
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: fixture.Module("cases")}, pattern)
	if err != nil {
		t.Fatal(err)
	}
	graph, err := checker.Analyze(analyzers, loaded, nil)
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

func inEachDriver(t *testing.T, test func(*testing.T, runner)) {
	for name, run := range map[string]runner{"standalone": standalone, "adapted": adapted} {
		t.Run(name, func(t *testing.T) { test(t, run) })
	}
}

func reportOnSplitString(p *suite.Pass) {
	if p.Func.Name == "SplitString" {
		p.Add("firstcheck", p.Func.Body).Say("still reported")
	}
}

func TestPanicBecomesErrorThatNamesTheFunction(t *testing.T) {
	inCheck := suite.New(fake("first", func(p *suite.Pass) {
		if p.Func.Name == "SwappedSum" {
			panic("broken")
		}
		reportOnSplitString(p)
	}))
	inSummary := suite.New(fake("first", reportOnSplitString, &interproc.Summary[bool]{
		Name: "broken", Lattice: monotone.TwoPoint{},
		Infer: func(p *interproc.Pass, _ *interproc.Summary[bool]) bool {
			if p.Func.Name == "SwappedSum" {
				panic("broken")
			}
			return false
		},
	}))
	inEachDriver(t, func(t *testing.T, run runner) {
		for _, s := range []*suite.Suite{inCheck, inSummary} {
			messages, errors := run(t, s, "first")
			if !strings.Contains(errors, "internal error while analysing SwappedSum: broken") {
				t.Errorf("got the errors %q", errors)
			}
			if len(messages) != 1 {
				t.Errorf("the other functions gave %q", messages)
			}
		}
	})
}

func TestDisabledPassDoesNoWork(t *testing.T) {
	unwanted := &interproc.Index[int]{
		Name: "unwanted", Sum: func(a, b int) int { return a + b },
		Collect: func(*interproc.Pass, func(types.Object, int)) { t.Error("the index of the second pass was collected") },
	}
	s := suite.New(fake("first", reportOnSplitString), fake("second", func(*suite.Pass) { t.Error("the second pass ran") }, unwanted))
	inEachDriver(t, func(t *testing.T, run runner) {
		if messages, errors := run(t, s, "-secondcheck"); errors != "" || !slices.Equal(messages, []string{"still reported"}) {
			t.Errorf("got %q, %q", messages, errors)
		}
	})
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
		checks := selection(t, mfplint.Suite, list)
		if got := strings.TrimSuffix(checks.Fingerprint(), ",suppression.suppression"); got != want {
			t.Errorf("%s enables %s, want %s", list, got, want)
		}
	}
}

func TestOnlyWhatIsUsedIsPlanned(t *testing.T) {
	for list, want := range map[string]string{"deadstore": "", "lockleak": "callbacks,locking", "missingreturn,boundspath": "replying"} {
		if got := mfplint.Suite.Plan(new(selection(t, mfplint.Suite, list))).String(); got != want {
			t.Errorf("%s computes %q, want %q", list, got, want)
		}
	}
}

func TestPassesMustDeclareASharedCheckAlike(t *testing.T) {
	defer func() {
		if cause, _ := recover().(string); !strings.Contains(cause, "declare firstcheck differently") {
			t.Errorf("got %q", cause)
		}
	}()
	suite.New(fake("first", nil), &suite.Analysis{Name: "third", Checks: []report.Check{{Name: "firstcheck", OptIn: true}}})
}

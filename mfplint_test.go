package mfplint_test

import (
	"errors"
	"go/ast"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/mfplint/mfplint"
)

// suite runs all the passes as one analyzer, with each message led by its
// check, so that a // want comment can say which check must report.
func suite(t *testing.T, options mfplint.Options) *analysis.Analyzer {
	analyzers, err := mfplint.New(options)
	if err != nil {
		t.Fatal(err)
	}
	return &analysis.Analyzer{Name: "suite", Doc: "all the passes", Requires: analyzers[0].Requires, Run: func(pass *analysis.Pass) (any, error) {
		inner := *pass
		inner.Report = func(d analysis.Diagnostic) {
			if len(d.Related) == 0 && strings.Contains(d.Message, "line ") {
				t.Errorf("%s: the evidence has no related position", pass.Fset.Position(d.Pos))
			}
			d.Message = d.Category + ": " + d.Message
			pass.Report(d)
		}
		var errs []error
		for _, a := range analyzers {
			_, err := a.Run(&inner)
			errs = append(errs, err)
		}
		return nil, errors.Join(errs...)
	}}
}

func module(name string) string { return filepath.Join(analysistest.TestData(), name) }

func TestCases(t *testing.T) {
	t.Parallel()
	analysistest.Run(t, module("cases"), suite(t, mfplint.Options{}), "./...")
}

func TestPaths(t *testing.T) {
	t.Parallel()
	analysistest.Run(t, module("paths"), suite(t, mfplint.Options{Checks: "default,hazards,locks,obligations"}), "./...")
}

func TestOptInChecks(t *testing.T) {
	t.Parallel()
	analysistest.Run(t, module("optin"), suite(t, mfplint.Options{Checks: "all"}), "./...")
}

// withoutExpectations lets analysistest run a suite on code whose comments are for another.
type withoutExpectations struct{}

func (withoutExpectations) Errorf(string, ...any) {}

func TestStrictAddsEachIdiom(t *testing.T) {
	t.Parallel()
	findings := func(options mfplint.Options) (messages []string, silentFuncs map[string]bool) {
		silentFuncs = map[string]bool{}
		for _, result := range analysistest.Run(withoutExpectations{}, module("cases"), suite(t, options), "./idioms") {
			for _, d := range result.Diagnostics {
				messages = append(messages, result.Pass.Fset.Position(d.Pos).String()+d.Message)
			}
			for _, file := range result.Pass.Files {
				for _, decl := range file.Decls {
					isInside := func(d analysis.Diagnostic) bool { return decl.Pos() <= d.Pos && d.Pos < decl.End() }
					if fn, ok := decl.(*ast.FuncDecl); ok && fn.Name.IsExported() && !slices.ContainsFunc(result.Diagnostics, isInside) {
						silentFuncs[fn.Name.Name] = true
					}
				}
			}
		}
		return messages, silentFuncs
	}
	quiet, idioms := findings(mfplint.Options{})
	strict, missed := findings(mfplint.Options{Strict: true})
	if len(idioms) < 20 || len(missed) > 0 {
		t.Errorf("of %d idioms, a strict run is silent on %v", len(idioms), missed)
	}
	for _, message := range quiet {
		if !slices.Contains(strict, message) {
			t.Errorf("a strict run loses %s", message)
		}
	}
}

func TestSuitesKeepTheirNoReturnApart(t *testing.T) {
	t.Parallel()
	dir, cleanup, err := analysistest.WriteFiles(map[string]string{"a/a.go": `package a
		var Hook func()
		func Quit()  { Hook() }
		func Leave() { Hook() }
		func Quits(p *int) int  { if p == nil { Quit() }; return *p }
		func Leaves(p *int) int { if p == nil { Leave() }; return *p }`})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(cleanup)
	// All the suites are made before any runs, so that a shared table would have the names of them all.
	for noReturn, want := range map[string][]int{"": {5, 6}, "a.Quit": {6}, "a.Leave": {5}} {
		analyzer := suite(t, mfplint.Options{Checks: "nilpath", NoReturn: noReturn})
		t.Run("noreturn="+noReturn, func(t *testing.T) {
			t.Parallel()
			var lines []int
			for _, result := range analysistest.Run(withoutExpectations{}, dir, analyzer, "a") {
				for _, d := range result.Diagnostics {
					lines = append(lines, result.Pass.Fset.Position(d.Pos).Line)
				}
			}
			if !slices.Equal(lines, want) {
				t.Errorf("got findings on the lines %v, want %v", lines, want)
			}
		})
	}
}

func TestFixes(t *testing.T) {
	t.Parallel()
	analysistest.RunWithSuggestedFixes(t, module("fixes"), suite(t, mfplint.Options{Checks: "all"}), "./...")
}

func TestAnalyzersAreValid(t *testing.T) {
	if err := analysis.Validate(mfplint.Analyzers); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, a := range mfplint.Analyzers {
		names = append(names, a.Name)
	}
	want := strings.Fields("liveness reachdefs availexpr verybusy constprop valuerange nilflow hazards locks obligations suppression")
	if !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}

func TestUnknownCheck(t *testing.T) {
	if _, err := mfplint.New(mfplint.Options{Checks: "deadstor"}); err == nil || !strings.Contains(err.Error(), "deadstore") {
		t.Errorf("got %v, want an error that suggests the check", err)
	}
}

func TestLinksAreAbsolute(t *testing.T) {
	t.Parallel()
	for _, result := range analysistest.Run(t, module("cases"), suite(t, mfplint.Options{}), "./suppress") {
		for _, d := range result.Diagnostics {
			if !strings.HasPrefix(d.URL, "https://") || !strings.HasSuffix(d.URL, "/docs/checks.md#"+d.Category) {
				t.Errorf("%s links to %q", d.Category, d.URL)
			}
		}
	}
}

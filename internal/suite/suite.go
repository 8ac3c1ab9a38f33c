// Package suite says what an analysis is, and runs a list of them.
//
// A [Suite] is a value: some analyses and the models that they believe. With [Options] it gives a [Linter], which runs
// the enabled analyses on one function and keeps one finding for each fault. The standalone driver calls that directly,
// and [Suite.Analyzers] adapts it to go/analysis.
package suite

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite/claim"
	"github.com/mfplint/mfplint/internal/suite/view"
)

// An Analysis is one pass, with all that belongs to it.
type Analysis struct {
	Name   string
	Doc    string // the text of its doc.go, which has a section for each check
	Checks []report.Check

	// Uses lists the summaries and indexes that Func reads. UsesFor lists, by the name of a check, those that it reads
	// only if that check is enabled. Nothing is computed that no enabled check uses.
	Uses    []interproc.Input
	UsesFor map[string][]interproc.Input

	// Func reports on one function. Its findings may depend only on that function and on what it asks of the pass.
	Func func(*Pass)

	// AnySize is set if the cost of Func is close to linear, so that it needs no [source.SizeLimit].
	AnySize bool

	// Explain, if set, shows the facts for mfplint explain. An analysis whose checks are witnessed needs none.
	Explain view.Explainer

	// Claims, if set, lists what the analysis proves, for the oracle to test.
	Claims claim.Prover
}

// Takes reports whether a analyses a function of the size of fn.
func (a *Analysis) Takes(fn *source.Func) bool { return a.AnySize || !fn.TooLarge() }

// FollowsPaths reports whether a has a witnessed check.
func (a *Analysis) FollowsPaths() bool {
	return slices.ContainsFunc(a.Checks, func(c report.Check) bool { return c.Witnessed })
}

// inputs returns what a uses for the checks that are enabled.
func (a *Analysis) inputs(isEnabled func(check string) bool) (inputs []interproc.Input) {
	for _, c := range a.Checks {
		if isEnabled(c.Name) {
			inputs = slices.Concat(inputs, a.Uses, a.UsesFor[c.Name])
		}
	}
	return inputs
}

// A Pass is one analysis at work on one function.
type Pass struct {
	*report.Reporter

	// Calls gives the traces of the function, and is what summaries and indexes are read through. No proof may use it.
	Calls *interproc.Pass
}

// A Suite is a list of analyses, and the models that they believe. It never changes.
type Suite struct {
	*report.Catalogue
	Analyses []*Analysis
	Models   *model.Table
}

// New returns the suite of the analyses, in the order that they are presented, with the built-in models.
func New(analyses ...*Analysis) *Suite {
	var passes []report.Pass
	for _, a := range analyses {
		passes = append(passes, report.Pass{Name: a.Name, Doc: a.Doc, Checks: a.Checks})
	}
	return &Suite{report.NewCatalogue(passes...), analyses, model.Builtin}
}

// WithModels returns a suite like s that believes other models.
func (s *Suite) WithModels(models *model.Table) *Suite {
	return &Suite{s.Catalogue, s.Analyses, models}
}

// WithNoReturn returns a suite like s that also takes the named functions never to return.
func (s *Suite) WithNoReturn(names model.FuncNames) *Suite {
	return s.WithModels(s.Models.WithNoReturn(names))
}

// Analysis returns the analysis of that name, or nil.
func (s *Suite) Analysis(name string) *Analysis {
	if i := slices.IndexFunc(s.Analyses, func(a *Analysis) bool { return a.Name == name }); i >= 0 {
		return s.Analyses[i]
	}
	return nil
}

// Plan returns the plan that computes what any of the selections needs.
func (s *Suite) Plan(selections ...*report.Selection) *interproc.Plan {
	return interproc.NewPlan(s.allInputs(), s.inputsFor(selections))
}

// PlanToExplain is like [Suite.Plan], and also computes every summary, since any pass may be shown.
func (s *Suite) PlanToExplain(selections ...*report.Selection) *interproc.Plan {
	summaries := slices.DeleteFunc(s.allInputs(), interproc.IsIndex)
	return interproc.NewPlan(s.allInputs(), append(summaries, s.inputsFor(selections)...))
}

func (s *Suite) allInputs() (inputs []interproc.Input) {
	for _, a := range s.Analyses {
		inputs = append(inputs, a.inputs(func(string) bool { return true })...)
	}
	return inputs
}

func (s *Suite) inputsFor(selections []*report.Selection) (inputs []interproc.Input) {
	for _, checks := range selections {
		for _, a := range s.Analyses {
			inputs = append(inputs, a.inputs(func(check string) bool { return checks.Enabled(a.Name, check) })...)
		}
	}
	return inputs
}

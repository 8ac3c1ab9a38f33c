package suite

import (
	"errors"
	"fmt"
	"os"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// This file adapts a suite to go/analysis, for go vet, gopls and golangci-lint. Here a driver is one of those.

// Analyzers returns a go/analysis analyzer for each pass of s.
//
// configure must return a linter for the analyses of s. It is called once, when the first analyzer runs, since go vet
// parses its flags only after the analyzers have been made.
func (s *Suite) Analyzers(configure func() *Linter) (analyzers []*analysis.Analyzer) {
	a := newAdapter(configure)
	for _, name := range s.PassNames {
		analyzers = append(analyzers, a.analyzer(name, s.PassDoc(name)))
	}
	return analyzers
}

// Analyzers returns a go/analysis analyzer for each pass of the linter's suite.
func (l *Linter) Analyzers() []*analysis.Analyzer {
	return l.Suite.Analyzers(func() *Linter { return l })
}

// An adapter is what the analyzers of one linter share.
//
// Drivers run analyzers separately and in any order, but one fault must give one finding. So the first analyzer to get
// to a function runs all the analyses on it, and each reports its own share of the outcome.
type adapter struct {
	linter    func() *Linter
	sources   *analysis.Analyzer
	summaries *analysis.Analyzer
}

func newAdapter(configure func() *Linter) *adapter {
	a := &adapter{linter: sync.OnceValue(configure)}
	a.sources = source.NewAnalyzer(func() *model.Table { return a.linter().Suite.Models })
	a.summaries = interproc.NewAnalyzer(a.sources, sync.OnceValue(func() *interproc.Plan {
		return a.linter().Suite.Plan(&a.linter().Checks)
	}))
	return a
}

func (a *adapter) analyzer(name, doc string) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:     name,
		Doc:      doc,
		URL:      report.CatalogueURL,
		Requires: []*analysis.Analyzer{a.sources, a.summaries},
		Run: func(pass *analysis.Pass) (any, error) {
			if !a.linter().Checks.Runs(name) {
				return nil, nil
			}
			return nil, a.run(name, pass)
		},
	}
}

// A sharedOutcome is the outcome of one function, for all the analyzers of an adapter.
type sharedOutcome struct {
	once    sync.Once
	outcome *Outcome
}

// sharedOutcomes can be global, since each adapter has a source analyzer of its own, and so its own source.Funcs.
var sharedOutcomes = source.NewMemo(func(*source.Func) *sharedOutcome { return &sharedOutcome{} })

// outcomeOf lints fn if no other analyzer has.
func (a *adapter) outcomeOf(fn *source.Func, solve interproc.Solution) *Outcome {
	shared := sharedOutcomes.Get(fn)
	shared.once.Do(func() {
		l := a.linter()
		f := solve().Function(fn)
		shared.outcome = l.Lint(f.Pass())
		// An internal error in inferring the summaries belongs to no one pass, so the first reports it. There is a
		// first: with no analysis enabled, no summary is inferred.
		for _, err := range f.InternalErrors() {
			shared.outcome.InternalErrors = append(shared.outcome.InternalErrors, InternalError{l.enabled[0].Name, err})
		}
	})
	return shared.outcome
}

// run reports what the named pass has to say about a package.
func (a *adapter) run(name string, pass *analysis.Pass) error {
	l := a.linter()
	pkg := pass.ResultOf[a.sources].(*source.Package)
	solve := pass.ResultOf[a.summaries].(interproc.Solution)
	outcomeOf := func(fn *source.Func) *Outcome { return a.outcomeOf(fn, solve) }
	var errs []error
	for _, file := range pkg.Files {
		if !file.IsLinted(l.Generated) {
			continue
		}
		// The suppression pass has no share in the outcome of a function. It reports only on the file.
		if name != report.Suppression {
			for _, fn := range file.Funcs {
				errs = append(errs, outcomeOf(fn).tell(name, pass)...)
			}
		}
		// The outcome of a file holds the findings about its directives, and a notice for each function that is nested
		// too deeply to analyse. The first enabled analysis gives those notices, so every pass must look for them.
		if name == report.Suppression || file.TooDeep != nil {
			errs = append(errs, l.LintFile(pkg, file, outcomeOf).tell(name, pass)...)
		}
	}
	return errors.Join(errs...)
}

// tell gives a driver the named pass's share of o, and returns its internal errors.
func (o *Outcome) tell(name string, pass *analysis.Pass) (internalErrors []error) {
	for _, r := range o.Reports {
		if r.Pass == name {
			pass.Report(r.Diagnostic)
		}
	}
	for _, n := range o.Notices {
		if n.Pass == name { // go/analysis has no way to say something that is not a finding
			fmt.Fprintf(os.Stderr, "%s: note: %s\n", pass.Fset.Position(n.Pos), n.Text)
		}
	}
	for _, internal := range o.InternalErrors {
		if internal.Pass == name {
			internalErrors = append(internalErrors, internal.Err)
		}
	}
	return internalErrors
}

package suite

import (
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// Options say what a suite reports.
type Options struct {
	Checks    report.Selection // from the suite's catalogue
	Generated bool             // report in generated files too
	Strict    bool             // report idioms too

	// HostHonoursNolint is set where the driver applies //nolint:mfplint itself, and would call that comment unused
	// if the finding never arrived.
	HostHonoursNolint bool
}

// A Linter is a suite with its options. It is safe for concurrent use.
type Linter struct {
	Suite *Suite
	Options

	enabled []*Analysis // those that have an enabled check
}

// Linter returns a linter for the options.
func (s *Suite) Linter(options Options) *Linter {
	isOff := func(a *Analysis) bool { return !options.Checks.Runs(a.Name) }
	return &Linter{Suite: s, Options: options, enabled: slices.DeleteFunc(slices.Clone(s.Analyses), isOff)}
}

// Lint runs all the enabled analyses on one function. calls holds that function, with what is known of its callees.
func (l *Linter) Lint(calls *interproc.Pass) *Outcome {
	fn := calls.Func
	o := &Outcome{}
	candidates, dead := l.analyse(calls, o)
	if candidates != nil {
		err := fn.Guard(func() { l.emit(fn, settle(fn, candidates, dead), o) })
		if err != nil {
			o.InternalErrors = append(o.InternalErrors, InternalError{candidates[0].Pass(), err})
		}
	}
	o.Exceeded = fn.TakeExceeded()
	return o
}

// Findings returns what the enabled analyses report on the function of calls, before suppression.
func (l *Linter) Findings(calls *interproc.Pass) []*report.Finding {
	candidates, dead := l.analyse(calls, &Outcome{})
	return l.withoutIdioms(settle(calls.Func, candidates, dead))
}

// analyse returns all that the analyses find, and the code that they show to be unreachable. It adds their panics to o,
// and a notice if the function is too large for some.
func (l *Linter) analyse(calls *interproc.Pass, o *Outcome) (candidates []*report.Finding, dead []ast.Node) {
	fn := calls.Func
	// A directive that silences an idiom is not stale even if this run is not strict, so find idioms where one may be.
	needsIdioms := l.Strict || report.DirectivesOf(fn.Pkg, fn.File).HasOwn()
	var skipping []string // the analyses for which fn is too large
	for _, a := range l.enabled {
		if !a.Takes(fn) {
			skipping = append(skipping, a.Name)
			continue
		}
		p := &Pass{report.NewReporter(fn, a.Name, &l.Checks, needsIdioms), calls}
		if err := fn.Guard(func() { a.Func(p) }); err != nil {
			o.InternalErrors = append(o.InternalErrors, InternalError{a.Name, err})
			continue
		}
		findings, unreachable := p.Findings()
		candidates = append(candidates, findings...)
		dead = append(dead, unreachable...)
	}
	if skipping != nil {
		text := fmt.Sprintf("%s is too large for %s, and was skipped there (%d syntax nodes; the limit is %d)",
			fn.Name, report.List(skipping, "and"), fn.Size(), source.SizeLimit)
		o.Notices = append(o.Notices, Notice{skipping[0], fn.Node.Pos(), text})
	}
	return candidates, dead
}

// withoutIdioms drops the idioms from findings, unless the linter is strict.
func (l *Linter) withoutIdioms(findings []*report.Finding) []*report.Finding {
	return slices.DeleteFunc(findings, func(f *report.Finding) bool { return f.Idiom && !l.Strict })
}

// emit adds to o the findings that no comment silences, with their fixes. It also notes in o what a directive could
// silence, idioms included, so that [Linter.LintFile] can tell which directives are useless.
func (l *Linter) emit(fn *source.Func, findings []*report.Finding, o *Outcome) {
	directives := report.DirectivesOf(fn.Pkg, fn.File)
	if directives.HasOwn() {
		o.targets = report.TargetsOf(fn.Pkg, findings)
	}
	findings = l.withoutIdioms(findings)
	var doomed []ast.Node // what all the fixes together may delete
	for _, f := range findings {
		if f.Fix != nil {
			doomed = append(doomed, f.Fix.Removes())
		}
	}
	for _, f := range findings {
		if directives.Silence(f, l.HostHonoursNolint) {
			continue
		}
		d := analysis.Diagnostic{
			Pos: f.Node.Pos(), End: f.Node.End(), Category: f.Check, URL: report.CheckURL(f.Check),
			Message: f.Message, Related: f.Related,
		}
		if f.Fix != nil && !fn.File.Cgo { // the positions in cgo's copy are not those of the user's file
			d.SuggestedFixes = f.Fix.Suggest(doomed)
		}
		o.Reports = append(o.Reports, Report{f.Pass(), d, f.Steps()})
	}
}

// LintFile returns what there is to say about a file besides the outcomes of its functions: a notice for each function
// that is nested too deeply, and a finding for each wrong or useless directive. It calls outcomeOf only for the
// functions that a directive covers.
func (l *Linter) LintFile(pkg *source.Package, file *source.File, outcomeOf func(*source.Func) *Outcome) *Outcome {
	o := &Outcome{}
	for _, fn := range file.TooDeep {
		if len(l.enabled) > 0 {
			o.Notices = append(o.Notices, Notice{l.enabled[0].Name, fn.Node.Pos(), fn.Reason()})
		}
	}
	directives := report.DirectivesOf(pkg, file)
	if !directives.HasOwn() || !l.Checks.Runs(report.Suppression) {
		return o
	}
	targetsIn := func(fn *source.Func) ([]report.Target, bool) {
		outcome := outcomeOf(fn)
		return outcome.targets, !fn.TooLarge() && outcome.InternalErrors == nil
	}
	for _, d := range directives.Check(file, &l.Checks, targetsIn) {
		o.Reports = append(o.Reports, Report{Pass: report.Suppression, Diagnostic: d})
	}
	return o
}

package report

import (
	"errors"
	"fmt"
	"go/ast"
	"os"
	"slices"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/summary"
)

// A Suite is one configuration of the passes. Its fields must not change once
// an analyzer has started.
type Suite struct {
	Checks    Selection
	Generated bool // report in generated files too
	Strict    bool // report idioms too

	// Covers, if set, says which files the suite is for.
	Covers func(*source.File) bool

	// HostHonoursNolint is set where the driver applies //nolint:mfplint
	// itself, and would call it unused if the finding never arrived.
	HostHonoursNolint bool

	// Notify receives notices, which are not findings. By default they go to standard error.
	Notify func(pass *analysis.Pass, notice string)

	once    sync.Once
	found   map[string]*source.Memo[*source.Func, outcome]
	settled *source.Memo[*source.Func, []*Finding]
}

// Default is the suite of the analyzers that the passes export.
var Default = &Suite{}

type outcome struct {
	findings []*Finding
	dead     []ast.Node
	err      error
}

func (s *Suite) makeMemos() {
	s.once.Do(func() {
		s.found = map[string]*source.Memo[*source.Func, outcome]{}
		for name, p := range passes {
			s.found[name] = source.NewMemo(func(fn *source.Func) outcome { return s.find(p, fn) })
		}
		s.settled = source.NewMemo(s.settle)
	})
}

// Analyzers returns an analyzer for each pass.
func (s *Suite) Analyzers() (analyzers []*analysis.Analyzer) {
	for _, name := range PassNames {
		analyzers = append(analyzers, s.Analyzer(name))
	}
	return analyzers
}

// Analyzer returns a new analyzer for the named pass.
func (s *Suite) Analyzer(name string) *analysis.Analyzer {
	run := func(pass *analysis.Pass, pkg *source.Package) error { return s.run(passes[name], pass, pkg) }
	if name == Suppression {
		run = s.checkDirectives
	}
	return &analysis.Analyzer{
		Name:     name,
		Doc:      PassDoc(name),
		URL:      catalogueURL,
		Requires: []*analysis.Analyzer{source.Analyzer, summary.Analyzer},
		Run: func(pass *analysis.Pass) (any, error) {
			if !s.Checks.Runs(name) {
				return nil, nil
			}
			s.makeMemos()
			return nil, run(pass, pass.ResultOf[source.Analyzer].(*source.Package))
		},
	}
}

func (s *Suite) covers(file *source.File) bool {
	isOwn := s.Covers == nil || s.Covers(file)
	return isOwn && !file.Outline && file.IsLinted(s.Generated)
}

func (s *Suite) run(p *Pass, pass *analysis.Pass, pkg *source.Package) error {
	var errs []error
	for _, file := range pkg.Files {
		if !s.covers(file) {
			continue
		}
		for _, fn := range file.TooDeep {
			if p == s.running()[0] { // one notice for all the passes
				s.notify(pass, fn.Func, fn.Reason())
			}
		}
		for _, fn := range file.Funcs {
			if !p.takes(fn) {
				s.notifySkipped(p, pass, fn)
				continue
			}
			own := s.found[p.Name].Get(fn)
			errs = append(errs, own.err)
			if len(own.findings) > 0 {
				errs = append(errs, Guard(fn, func() { s.emit(p, pass, fn) }))
			}
		}
	}
	return errors.Join(errs...)
}

// running returns the passes that are linked in and have an enabled check.
func (s *Suite) running() (running []*Pass) {
	for _, name := range PassNames {
		if passes[name] != nil && s.Checks.Runs(name) {
			running = append(running, passes[name])
		}
	}
	return running
}

// Takes reports whether the named pass analyses a function of the size of fn.
func Takes(pass string, fn *source.Func) bool { return passes[pass].takes(fn) }

func (p *Pass) takes(fn *source.Func) bool { return p.AnySize || !fn.TooLarge() }

// Guard turns a panic in work into an error that names fn, so that a fault in
// mfplint never takes down its host.
func Guard(fn *source.Func, work func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: internal error while analysing %s: %v", fn.Pkg.Fset.Position(fn.Node.Pos()), fn.Name, cause)
		}
	}()
	work()
	return nil
}

func (s *Suite) find(p *Pass, fn *source.Func) outcome {
	r := &Reporter{Func: fn, pass: p.Name, selection: &s.Checks}
	// A directive for an idiom is not stale, whether or not this run is strict.
	r.idioms = s.Strict || directivesOf(fn.Pkg, fn.File).own != nil
	if err := Guard(fn, func() { p.Find(r) }); err != nil {
		return outcome{err: err}
	}
	return outcome{findings: r.findings, dead: r.dead}
}

// notifySkipped gives one notice for all the passes that skip fn.
func (s *Suite) notifySkipped(p *Pass, pass *analysis.Pass, fn *source.Func) {
	var skipping []string
	for _, other := range s.running() {
		if !other.takes(fn) {
			skipping = append(skipping, other.Name)
		}
	}
	if skipping[0] != p.Name {
		return
	}
	s.notify(pass, fn, fmt.Sprintf("%s is too large for %s, and was skipped there (%d syntax nodes; the limit is %d)",
		fn.Name, List(skipping, "and"), fn.Size(), source.SizeLimit))
}

func (s *Suite) notify(pass *analysis.Pass, fn *source.Func, text string) {
	notice := fmt.Sprintf("%s: note: %s", fn.Pkg.Fset.Position(fn.Node.Pos()), text)
	if s.Notify != nil {
		s.Notify(pass, notice)
	} else {
		fmt.Fprintln(os.Stderr, notice)
	}
}

func (s *Suite) emit(p *Pass, pass *analysis.Pass, fn *source.Func) {
	all := s.Findings(fn)
	var doomed []ast.Node
	for _, f := range all {
		if f.Fix != nil {
			doomed = append(doomed, f.Fix.Removes())
		}
	}
	for _, f := range all {
		if f.pass != p.Name || s.silences(directivesOf(fn.Pkg, fn.File), f) {
			continue
		}
		d := analysis.Diagnostic{Pos: f.Node.Pos(), End: f.Node.End(), Category: f.Check, URL: CheckURL(f.Check), Message: f.Message, Related: f.Related}
		if f.Fix != nil && !fn.File.Cgo {
			d.SuggestedFixes = f.Fix.Suggest(doomed)
		}
		pass.Report(d)
	}
}

// Findings returns what the enabled passes report on fn, before suppression.
func (s *Suite) Findings(fn *source.Func) []*Finding {
	s.makeMemos()
	return slices.DeleteFunc(slices.Clone(s.settled.Get(fn)), func(f *Finding) bool { return f.Idiom && !s.Strict })
}

// Pass names the pass that made the finding.
func (f *Finding) Pass() string { return f.pass }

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

	// HostHonoursNolint is set where the driver applies //nolint:mfplint
	// itself, and would call it unused if the finding never arrived.
	HostHonoursNolint bool

	once     sync.Once
	running  []*Pass // those that are linked in and have an enabled check
	found    map[string]*source.Memo[*source.Func, harvest]
	settled  *source.Memo[*source.Func, []*Finding]
	outcomes *source.Memo[*source.Func, *Outcome]
}

// Default is the suite of the analyzers that the passes export.
var Default = &Suite{}

// A harvest is what one pass finds in one function.
type harvest struct {
	findings []*Finding
	dead     []ast.Node
	err      error
}

func (s *Suite) prepare() {
	s.once.Do(func() {
		s.found = map[string]*source.Memo[*source.Func, harvest]{}
		for _, name := range PassNames {
			if p := passes[name]; p != nil && s.Checks.Runs(name) {
				s.running, s.found[name] = append(s.running, p), source.NewMemo(func(fn *source.Func) harvest { return s.find(p, fn) })
			}
		}
		s.settled = source.NewMemo(s.settle)
		s.outcomes = source.NewMemo(func(fn *source.Func) *Outcome { return s.Lint(fn.Fresh()) })
	})
}

// Requires returns the analyzers that must run before those of s.
func (s *Suite) Requires() []*analysis.Analyzer {
	if s != Default && !s.Checks.FollowsPaths() { // the default one is asked while passes are still being registered
		return []*analysis.Analyzer{source.Analyzer}
	}
	return []*analysis.Analyzer{source.Analyzer, summary.Analyzer}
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
	return &analysis.Analyzer{
		Name:     name,
		Doc:      PassDoc(name),
		URL:      catalogueURL,
		Requires: s.Requires(),
		Run: func(pass *analysis.Pass) (any, error) {
			if !s.Checks.Runs(name) {
				return nil, nil
			}
			s.prepare()
			return nil, s.run(name, pass, pass.ResultOf[source.Analyzer].(*source.Package))
		},
	}
}

// run reports what the named pass has to say. The first pass to get to a function runs all the others on it too.
func (s *Suite) run(name string, pass *analysis.Pass, pkg *source.Package) error {
	var errs []error
	tell := func(o *Outcome) {
		for _, r := range o.Reports {
			if r.Pass == name {
				pass.Report(r.Diagnostic)
			}
		}
		for _, fault := range o.Faults {
			if fault.Pass == name {
				errs = append(errs, fault.Err)
			}
		}
		for _, n := range o.Notices {
			if n.Pass == name {
				fmt.Fprintf(os.Stderr, "%s: note: %s\n", pkg.Fset.Position(n.Pos), n.Text)
			}
		}
	}
	for _, file := range pkg.Files {
		if file.Outline || !file.IsLinted(s.Generated) {
			continue
		}
		for _, fn := range file.Funcs {
			if name != Suppression {
				tell(s.outcomes.Get(fn))
			}
		}
		if name == Suppression || file.TooDeep != nil {
			tell(s.LintFile(pkg, file, s.outcomes.Get))
		}
	}
	return errors.Join(errs...)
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

func (s *Suite) find(p *Pass, fn *source.Func) harvest {
	r := &Reporter{Func: fn, pass: p.Name, selection: &s.Checks}
	// A directive for an idiom is not stale, whether or not this run is strict.
	r.idioms = s.Strict || directivesOf(fn.Pkg, fn.File).own != nil
	if err := Guard(fn, func() { p.Find(r) }); err != nil {
		return harvest{err: err}
	}
	return harvest{findings: r.findings, dead: r.dead}
}

// Findings returns what the enabled passes report on fn, before suppression.
func (s *Suite) Findings(fn *source.Func) []*Finding {
	s.prepare()
	return slices.DeleteFunc(slices.Clone(s.settled.Get(fn)), func(f *Finding) bool { return f.Idiom && !s.Strict })
}

// Pass names the pass that made the finding.
func (f *Finding) Pass() string { return f.pass }

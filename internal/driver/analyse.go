package driver

import (
	"fmt"
	"go/ast"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/report"
)

// sketch notes in the pages what later rounds and runs need of the files that are new to the type-check.
func (j *job) sketch() {
	keeps := j.keeps || j.inBatches
	infers := j.infersSummaries(j.unit)
	module := summary.SharedIn(j.module())
	fresh := j.filesWhere(func(f *file) bool { return !f.Checked && f.whole == f.hasBodies })
	j.cores.each(len(fresh), func(i int) {
		f := fresh[i]
		if keeps {
			f.References = referencesIn(j.pkg, f)
		}
		f.Checked = f.whole
		if !f.whole {
			return
		}
		f.Funcs = make([]function, len(f.sources))
		offset := j.checked.fset.File(f.syntax.FileStart).Offset
		decl := 0
		for i, fn := range f.sources {
			for !source.Contains(f.syntax.Decls[decl], fn.Body.Lbrace) {
				decl++
			}
			f.Funcs[i] = function{Sketch: &summary.Sketch{}, Decl: decl, Body: offset(fn.Body.Lbrace), Size: int(fn.Body.Rbrace - fn.Body.Lbrace)}
			if infers {
				f.Funcs[i].Sketch = summary.SketchOf(fn, module)
			}
		}
	})
	j.fresh = append(j.fresh, fresh...)
	if keeps {
		j.noteInstances(fresh)
	}
}

// A task is one function in one round.
type task struct {
	summary.Function
	file    *file
	record  *function
	isStale bool            // the verdict that it had does not hold
	isDone  bool            // the one that it has now does, if its callees' summaries do
	outcome *report.Outcome // if it has been linted
}

// analyse infers the summaries and lints the functions, each as soon as its callees are done, as far as the bodies at hand allow.
// It leaves unset the verdict of a file that needs more, and returns what [summary.Solver.Solve] does.
func (j *job) analyse(guesses bool) (wanting [][]*summary.Function) {
	solver := j.newSolver(guesses)
	suites := map[*report.Selection]*report.Suite{}
	tasks := make([][]task, len(j.files))
	j.tasks = map[*summary.Function]*task{}
	for i, f := range j.files {
		if !f.hasBodies {
			continue
		}
		if suites[f.checks] == nil {
			suites[f.checks] = &report.Suite{Checks: *f.checks, Generated: j.Generated, Strict: j.Strict}
		}
		tasks[i] = j.tasksOf(f, suites[f.checks])
		for k := range tasks[i] {
			t := &tasks[i][k]
			solver.Functions = append(solver.Functions, &t.Function)
			j.tasks[&t.Function] = t
		}
	}
	wanting = solver.Solve()
	j.cores.each(len(j.files), func(i int) {
		if f := j.files[i]; f.isLinted && f.Checked && j.Visit == nil {
			j.lintFile(i, tasks[i], suites[f.checks])
		}
	})
	if wanting == nil && !solver.IsIncomplete {
		j.keepSummaries(solver)
	}
	return wanting
}

func (j *job) tasksOf(f *file, suite *report.Suite) []task {
	declared := map[ast.Node]*source.Func{}
	for _, fn := range f.sources {
		declared[fn.Node] = fn
	}
	tasks := make([]task, len(f.Funcs))
	for i := range tasks {
		t := &tasks[i]
		t.file = f
		t.record = &f.Funcs[i]
		t.Sketch = f.Funcs[i].Sketch
		t.Wanted, t.Kept = f.isLinted, j.keepsSummary(t.Sketch, f)
		if f.whole && f.sources != nil {
			t.Source = f.sources[i]
		} else if f.lent[t.record.Body] {
			t.Source = declared[f.syntax.Decls[t.record.Decl]]
		}
		if j.Visit == nil {
			t.Ready = func(fn *source.Func, given summary.Digest) { j.lint(t, fn, given, suite) }
		}
	}
	return tasks
}

func (j *job) lint(t *task, fn *source.Func, given summary.Digest, suite *report.Suite) {
	v := &t.record.Verdict
	t.isStale = !v.IsSet || v.Given != given || !v.moveTo(t.file.name)
	t.isDone = !t.isStale || t.file.whole
	if t.isStale && t.isDone {
		t.outcome = suite.Lint(fn)
		*v = j.verdictOf(t.outcome, t.file)
		v.Given = given
		j.analysed.Add(1)
	}
}

// lintFile completes the verdict on the i'th file, unless none of its functions needs a new one.
func (j *job) lintFile(i int, tasks []task, suite *report.Suite) {
	f := j.files[i]
	outcomes := map[*source.Func]*report.Outcome{}
	isDone := true
	for _, t := range tasks {
		if t.outcome != nil {
			outcomes[t.Source] = t.outcome
		}
		isDone = isDone && t.isDone
		if t.isStale {
			f.Verdict = verdict{}
		}
	}
	if !isDone || !f.whole || f.Verdict.IsSet {
		return
	}
	f.Verdict = j.verdictOf(suite.LintFile(j.pkg, j.pkg.Files[i], func(fn *source.Func) *report.Outcome {
		if outcomes[fn] != nil {
			return outcomes[fn]
		}
		return suite.Lint(fn.Fresh())
	}), f)
}

// selectionKey is the same for any two selections that give the same verdicts.
func (r *run) selectionKey(checks *report.Selection) string {
	return fmt.Sprint(r.fingerprints[checks], r.Strict, r.countsHabits)
}

// selectChecks forgets the verdicts unless they are for these checks, and can be used where f is now.
func (f *file) selectChecks(selection string) {
	if f.Selection == selection && f.Verdict.moveTo(f.name) {
		return
	}
	f.Selection = selection
	f.Verdict = verdict{}
	for i := range f.Funcs {
		f.Funcs[i].Verdict = verdict{}
	}
}

// conclude gathers the verdicts, or shows the package to the visitor, and stores the ledger.
func (j *job) conclude() {
	for _, f := range j.files {
		if f.isLinted && j.Visit == nil {
			for _, fn := range f.Funcs {
				j.gather(f, fn.Verdict)
			}
			j.gather(f, f.Verdict)
		}
	}
	if j.isVisited() {
		j.Visit(j.pkg)
	}
	if j.hasVariant {
		j.forVariant = map[edition]*outline.File{}
		for _, f := range j.files {
			j.forVariant[f.edition] = f.Outline
		}
	}
	// What has been found without the summaries of a broken package would only push out what holds again once that is mended.
	isPassing := j.errors != nil || j.base != nil && j.base.isBroken
	for _, home := range j.homes {
		isPassing = isPassing || home.isBroken && home.root
	}
	if isNews := j.pkg != nil; isNews && j.keeps && !isPassing {
		cache.Store(j.Cache, j.ledgerKey(j.unit), j.ledger)
	}
}

func (j *job) gather(f *file, v verdict) {
	for _, fault := range v.faults {
		j.errors = append(j.errors, strings.Split(fault.Err.Error(), "\n")...)
	}
	v.File = f.id
	if v.Findings != nil || v.Notices != nil {
		j.Verdicts = append(j.Verdicts, v)
	}
}

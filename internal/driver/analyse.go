package driver

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/report"
)

// sketch notes in the pages what later rounds and runs need of the files that are new to the type-check, and returns those.
func (j *job) sketch() (fresh []*file) {
	keeps, infers, module := j.keepsLedger(j.unit), j.infersSummaries(j.unit), summary.SharedIn(j.module())
	var sources []*source.File
	for i, f := range j.files {
		if isPutOff := f.hasBodies && !f.whole; !f.Checked && !isPutOff {
			fresh, sources = append(fresh, f), append(sources, j.pkg.Files[i])
		}
	}
	j.cores.each(len(fresh), func(i int) {
		f, file := fresh[i], sources[i]
		if keeps {
			f.References = referencesIn(j.pkg, file)
		}
		f.Checked, f.Funcs = f.whole, make([]function, len(file.Funcs))
		for i, fn := range file.Funcs {
			if f.Funcs[i].Sketch = (&summary.Sketch{}); infers {
				f.Funcs[i].Sketch = summary.SketchOf(fn, module)
			}
		}
	})
	if keeps {
		j.noteInstances(fresh)
	}
	return fresh
}

// A task is one function in one round.
type task struct {
	summary.Function
	outcome *report.Outcome // if it has been linted
}

// analyse infers the summaries and lints the functions, each as soon as its callees are done.
// It reports whether the files that are whole were enough. If not, it makes more of them whole.
func (j *job) analyse() (done bool) {
	if slices.ContainsFunc(j.files, func(f *file) bool { return f.hasBodies && !f.Checked }) {
		return false
	}
	solver, suites := j.newSolver(), map[*report.Selection]*report.Suite{}
	tasks := make([][]task, len(j.files))
	for i, f := range j.files {
		if !f.hasBodies {
			continue
		}
		if suites[f.checks] == nil {
			suites[f.checks] = &report.Suite{Checks: *f.checks, Generated: j.Generated, Strict: j.Strict}
		}
		tasks[i] = make([]task, len(f.Funcs))
		for k := range tasks[i] {
			t := &tasks[i][k]
			j.plan(t, f, k, suites[f.checks])
			if solver.Functions = append(solver.Functions, &t.Function); f.whole {
				t.Source = j.pkg.Files[i].Funcs[k]
			}
		}
	}
	solver.Solve()

	var missed atomic.Bool
	j.cores.each(len(j.files), func(i int) {
		switch f := j.files[i]; {
		case slices.ContainsFunc(tasks[i], func(t task) bool { return t.Missed }):
			f.whole = true
			missed.Store(true)
		case f.isLinted && f.whole && j.Visit == nil:
			j.lintFile(f, j.pkg.Files[i], tasks[i], suites[f.checks])
		}
	})
	if !missed.Load() {
		j.keepSummaries(solver)
	}
	return !missed.Load()
}

// plan says what is wanted of the k'th function of f.
func (j *job) plan(t *task, f *file, k int, suite *report.Suite) {
	fn := &f.Funcs[k]
	t.Sketch, t.Wanted = fn.Sketch, f.isLinted
	if t.Kept = j.keepsSummary(fn.Sketch, f); j.Visit != nil {
		return
	}
	t.Ready = func(ready *source.Func, given summary.Digest) {
		switch {
		case fn.Verdict.IsSet && fn.Verdict.Given == given && fn.Verdict.moveTo(f.name):
		case ready == nil:
			t.Missed = true
		default:
			t.outcome = suite.Lint(ready)
			fn.Verdict = j.verdictOf(t.outcome, f, ready.Name)
			fn.Verdict.Given = given
			j.analysed.Add(1)
		}
	}
}

// lintFile completes the verdict on f, unless none of its functions has a new one.
func (j *job) lintFile(f *file, file *source.File, tasks []task, suite *report.Suite) {
	if f.Verdict.IsSet && !slices.ContainsFunc(tasks, func(t task) bool { return t.outcome != nil }) {
		return
	}
	outcomes := map[*source.Func]*report.Outcome{}
	for _, t := range tasks {
		outcomes[t.Source] = t.outcome
	}
	f.Verdict = j.verdictOf(suite.LintFile(j.pkg, file, func(fn *source.Func) *report.Outcome {
		if outcomes[fn] != nil {
			return outcomes[fn]
		}
		return suite.Lint(fn.Fresh())
	}), f, "")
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
	f.Selection, f.Verdict = selection, verdict{}
	for i := range f.Funcs {
		f.Funcs[i].Verdict = verdict{}
	}
}

// conclude gathers the verdicts, or shows the package to the visitor, and stores the ledger.
func (j *job) conclude() {
	for _, f := range j.files {
		if f.whole {
			j.parsed++
		}
		if f.isLinted && j.Visit == nil {
			for _, fn := range f.Funcs {
				j.gather(f, fn.Verdict)
			}
			j.gather(f, f.Verdict)
		}
	}
	if j.Visit != nil && slices.ContainsFunc(j.files, func(f *file) bool { return f.isLinted }) {
		j.Visit(j.pkg)
	}
	if j.hasVariant {
		j.forVariant = map[edition]*outline.File{}
		for _, f := range j.files {
			j.forVariant[f.edition] = f.Outline
		}
	}
	if j.keepsLedger(j.unit) && (j.checked != nil || j.analysed.Load() > 0) {
		store(j.Cache, j.ledgerKey(j.unit), j.ledger)
	}
}

func (j *job) gather(f *file, v verdict) {
	for _, fault := range v.faults {
		j.errors = append(j.errors, strings.Split(fault.Err.Error(), "\n")...)
	}
	if v.File = f.id; v.Findings != nil || v.Notices != nil {
		j.Verdicts = append(j.Verdicts, v)
	}
}

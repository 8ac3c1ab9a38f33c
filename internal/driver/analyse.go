package driver

import (
	"context"
	"fmt"
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

// This file is the analyse stage of a [job]: it solves the summaries, and lints each function whose stored findings no
// longer hold.

// A task is one function in one round.
type task struct {
	function interproc.Function
	file     *file
	stored   *function // its entry in the file's page

	wasStale      bool           // its lint result was missing or out of date when the round began
	hasLintResult bool           // its lint result is now up to date, provided that its callees' summaries are
	outcome       *suite.Outcome // set if it has been linted in this round
}

// analysed is the result of analysing one round.
type analysed struct {
	graph   *interproc.CallGraph
	tasks   map[*interproc.Function]*task
	byFile  [][]task  // the tasks of each file, indexed like jobState.files
	lacking [][]*task // the functions whose bodies are still needed, in groups that must come together
}

// analyse infers the summaries and lints the functions, as far as the bodies of this round allow. A file that needs
// other bodies is left without a lint result, so that [job.plan] picks it again. If speculates is set, the solver goes
// on past a missing body with the last summary of that function, to find which other bodies it will need.
func (j *job) analyse(ctx context.Context, s *jobState, speculates bool) (*analysed, error) {
	a := j.newAnalysis(s, speculates)
	cores := &j.run.cores

	// Lint each function right after it is summarised, so that its intermediate forms are built only once.
	// That is not possible if a check reads an index, which is a sum over all the functions of the package.
	waitsForIndexes := j.run.plan.HasIndexes()
	for _, level := range a.graph.Levels {
		err := cores.eachUntil(ctx, len(level), func(i int) {
			c := level[i]
			defer c.Release()
			solved := c.Solve()
			if solved && !waitsForIndexes {
				// If ctx is cancelled, the outer loop says so.
				_ = cores.eachUntil(ctx, len(c.Members), func(k int) { j.lint(s.pkg, a.tasks[c.Members[k]]) })
			}
		})
		if err != nil {
			return nil, err
		}
	}
	for _, group := range a.graph.Lacking() {
		var tasks []*task
		for _, f := range group {
			tasks = append(tasks, a.tasks[f])
		}
		a.lacking = append(a.lacking, tasks)
	}
	if waitsForIndexes && a.lacking == nil && !a.graph.Incomplete {
		a.graph.SumIndexes()
		functions := a.graph.Functions
		err := cores.eachUntil(ctx, len(functions), func(i int) { j.lint(s.pkg, a.tasks[functions[i]]) })
		if err != nil {
			return nil, err
		}
	}
	return a, cores.eachUntil(ctx, len(s.files), func(i int) {
		if f := s.files[i]; j.reportsOn(f) && f.Checked {
			j.lintFile(s.pkg, i, f, a.byFile[i])
		}
	})
}

// newAnalysis makes a task for each function, and their call graph.
func (j *job) newAnalysis(s *jobState, speculates bool) *analysed {
	a := &analysed{tasks: map[*interproc.Function]*task{}, byFile: make([][]task, len(s.files))}
	pkg := interproc.Package{
		Declarations: s.ledger.Named, Imported: j.importedExports(),
		Incomplete: slices.ContainsFunc(s.files, (*file).isUnchecked), Speculates: speculates,
	}
	for i, f := range s.files {
		if !f.hasBodies {
			continue
		}
		a.byFile[i] = j.tasksOf(f)
		for k := range a.byFile[i] {
			t := &a.byFile[i][k]
			pkg.Functions = append(pkg.Functions, &t.function)
			a.tasks[&t.function] = t
		}
	}
	a.graph = interproc.NewCallGraph(j.run.plan, pkg)
	return a
}

// tasksOf makes a task for each function of f. Only those whose bodies this round has type-checked get a Source.
func (j *job) tasksOf(f *file) []task {
	declared := map[ast.Node]*source.Func{}
	for _, fn := range f.sources {
		declared[fn.Node] = fn
	}
	tasks := make([]task, len(f.Funcs))
	for i := range tasks {
		stored := &f.Funcs[i]
		var body *source.Func
		if f.whole && f.sources != nil {
			body = f.sources[i]
		} else if f.lent[stored.Body] {
			body = declared[f.syntax.Decls[stored.Decl]]
		}
		function := interproc.Function{
			Record: stored.Record,
			Source: body,
			Linted: f.isLinted,
			Kept:   j.keepsSummaries(stored.Record, f),
		}
		tasks[i] = task{function: function, file: f, stored: stored}
	}
	return tasks
}

// lint gives a function a new lint result, if its last one no longer holds and its file is whole.
func (j *job) lint(pkg *source.Package, t *task) {
	if !j.reportsOn(t.file) {
		return
	}
	res := &t.stored.LintResult
	holds := res.IsSet && t.function.Holds(res.Reads)
	if holds {
		holds = res.moveTo(t.file.name)
	}
	t.wasStale = !holds
	t.hasLintResult = !t.wasStale || t.file.whole
	if t.wasStale && t.file.whole {
		calls := t.function.Pass()
		t.outcome = j.run.linters[t.file.checks].Lint(calls)
		*res = j.lintResultOf(pkg, t.file, t.outcome)
		res.Reads = calls.Reads()
		j.unit.funcsLinted.Add(1)
	}
}

// lintFile gives f, the i'th file of pkg, its lint result for what belongs to no one function, such as directives. That
// result depends on the findings in the functions, so it is redone whenever one of theirs was stale.
func (j *job) lintFile(pkg *source.Package, i int, f *file, tasks []task) {
	if slices.ContainsFunc(tasks, func(t task) bool { return t.wasStale }) {
		f.LintResult = lintResult{}
	}
	isWaiting := slices.ContainsFunc(tasks, func(t task) bool { return !t.hasLintResult })
	if isWaiting || !f.whole || f.LintResult.IsSet {
		return
	}
	linter := j.run.linters[f.checks]
	bySource := make(map[*source.Func]*task, len(tasks))
	for k := range tasks {
		bySource[tasks[k].function.Source] = &tasks[k]
	}
	outcomeOf := func(fn *source.Func) *suite.Outcome {
		if t := bySource[fn]; t.outcome != nil {
			return t.outcome
		}
		// The stored result holds, but it does not say what a directive would silence, so lint the function again.
		return linter.Lint(bySource[fn].function.Pass())
	}
	f.LintResult = j.lintResultOf(pkg, f, linter.LintFile(pkg, pkg.Files[i], outcomeOf))
}

// selectionKey is the same for any two selections that give the same lint results.
func (r *run) selectionKey(checks *report.Selection) string {
	return fmt.Sprint(r.selectionIDs[checks], r.Strict)
}

// selectChecks forgets the lint results of f, unless they were made for this [run.selectionKey] and can be moved to the
// present path of f.
func (f *file) selectChecks(selection string) {
	if f.Selection == selection {
		if ok := f.LintResult.moveTo(f.name); ok {
			return
		}
	}
	f.Selection = selection
	f.LintResult = lintResult{}
	for i := range f.Funcs {
		f.Funcs[i].LintResult = lintResult{}
	}
}

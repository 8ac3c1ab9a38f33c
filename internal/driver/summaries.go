package driver

import (
	"go/token"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/summary"
)

// infersSummaries reports whether u needs them for itself, or a package that is linted may need them.
func (r *run) infersSummaries(u *unit) bool {
	return r.followsPaths && (u.root || r.linted()[summary.SharedIn(u.module())])
}

// sharesSummaries reports whether those of u are made for other packages. A package that is linted
// whole has them even if this run has no importer for it, so that its entry serves any run.
func (r *run) sharesSummaries(u *unit) bool {
	mayBeUsed := u.isImported || u.meta.ForTest == "" && !slices.Contains(u.wanted, false)
	return mayBeUsed && r.infersSummaries(u) && summary.SharedIn(u.module()) != ""
}

// lintedModules returns the paths of the modules that have a package to be linted.
func (p *Program) lintedModules() map[string]bool {
	paths := map[string]bool{}
	for _, u := range p.units {
		if u.root && u.meta.Module != nil && u.meta.Module.Path != "" {
			paths[u.meta.Module.Path] = true
		}
	}
	return paths
}

func (u *unit) module() *analysis.Module {
	if u.meta.Module == nil {
		return nil
	}
	return &analysis.Module{Path: u.meta.Module.Path, Version: u.meta.Module.Version}
}

// newSolver returns one that has no functions yet.
func (j *job) newSolver(guesses bool) *summary.Solver {
	module := summary.SharedIn(j.module())
	outside := func(callee summary.Callee) *summary.Summary {
		if callee.Package == "" {
			return j.base.summaryOf(callee.Name)
		}
		if home := j.homes[callee.Package]; home != nil && module != "" && summary.SharedIn(home.module()) == module {
			return home.summaryOf(callee.Name)
		}
		return nil
	}
	return &summary.Solver{
		Package: j.pkg, Module: module, Outside: outside, Habits: j.countsHabits, Each: j.cores.each,
		Guesses: guesses, IsIncomplete: slices.ContainsFunc(j.files, (*file).isUnchecked),
	}
}

// summaryOf returns that of a function of u, which may be nil.
func (u *unit) summaryOf(name string) *summary.Summary {
	if u == nil {
		return nil
	}
	if s := u.Summaries[name]; s != nil {
		return s
	}
	return u.base.summaryOf(name)
}

// keepsSummary reports whether that of a function in f is wanted, whether or not anything here calls it.
func (j *job) keepsSummary(s *summary.Sketch, f *file) bool {
	isVisited := j.Visit != nil && f.isLinted
	isUsedElsewhere := j.hasVariant || s.Exported && j.shares
	return s.Name != "" && (isVisited || isUsedElsewhere)
}

func (j *job) keepSummaries(solver *summary.Solver) {
	j.Summaries = map[string]*summary.Summary{}
	for _, f := range solver.Functions {
		if f.Kept {
			j.Summaries[f.Name] = f.Summary()
		}
	}
}

// hashSummaries writes those that other packages can use.
func (u *unit) hashSummaries(w io.Writer) {
	var b []byte
	for _, name := range slices.Sorted(maps.Keys(u.Summaries)) {
		if token.IsExported(name[strings.LastIndexByte(name, '.')+1:]) {
			b = u.Summaries[name].AppendTo(append(append(b, name...), 0))
		}
	}
	_, _ = w.Write(b)
	if u.base != nil {
		u.base.hashSummaries(w)
	}
}

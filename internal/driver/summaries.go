package driver

import (
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/interproc"
)

// This file decides which units get summaries, and for whom.

// infersSummaries reports whether u needs summaries for itself, or a package that is linted may need those of u.
func (r *run) infersSummaries(u *unit) bool {
	return !r.plan.IsEmpty() && (u.root || u.exchangesSummaries && r.rootImportsSummaries)
}

// exportsSummaries reports whether u gives its summaries to other packages. If all its files are wanted, it does so
// even when this run has no importer for it, so that its cached entry also serves a run that has one.
func (r *run) exportsSummaries(u *unit) bool {
	mayBeUsed := u.isImported || u.meta.ForTest == "" && !slices.Contains(u.wanted, false)
	return mayBeUsed && u.exchangesSummaries && r.infersSummaries(u)
}

// canExchangeSummaries reports whether the user can edit u, which is the rule in the other drivers too. Summarising
// every dependency would cost more than all the rest of a run.
func (u *unit) canExchangeSummaries() bool {
	if u.meta.Module == nil || len(u.meta.GoFiles) == 0 {
		return false
	}
	module := &analysis.Module{Path: u.meta.Module.Path, Version: u.meta.Module.Version}
	return interproc.Shares(module, u.meta.PkgPath, filepath.Dir(u.meta.GoFiles[0]))
}

// importedExports returns a function that gives the summaries of another package by its path, or nil if the job's unit
// gets none from there. For the empty path it gives those of the base of a test variant.
//
// Whether a package has exports must not depend on whether it compiles, since the records in the ledger rest on that.
func (j *job) importedExports() func(path string) *interproc.Exports {
	byPath := map[string]*interproc.Exports{"": j.unit.base.exports()}
	for path, home := range j.homes {
		if j.unit.exchangesSummaries && home.exchangesSummaries && j.run.exportsSummaries(home) {
			byPath[path] = home.exports().Over(home.base.exports())
		}
	}
	return func(path string) *interproc.Exports { return byPath[path] }
}

// exports returns u.Exports, or nil if u is nil.
func (u *unit) exports() *interproc.Exports {
	if u == nil {
		return nil
	}
	return u.Exports
}

// keepsSummaries reports whether the function in f whose record is r needs summaries even if nothing in the unit calls
// it: a visitor, the test variant or an importer may ask for them.
func (j *job) keepsSummaries(r *interproc.Record, f *file) bool {
	isVisited := j.run.Visit != nil && f.isLinted
	isUsedElsewhere := j.unit.hasVariant || r.Exported && j.run.exportsSummaries(j.unit)
	return r.Name != "" && (isVisited || isUsedElsewhere)
}

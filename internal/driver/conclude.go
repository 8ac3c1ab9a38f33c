package driver

import (
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file is the last stage of a [job].

// conclude gathers the lint results into the unit's entry, or shows the package to [Config.Visit]. It also keeps the
// outlines for the test variant, and stores the ledger.
func (j *job) conclude(s *jobState, a *analysed) {
	u := j.unit
	for i, f := range s.files {
		for k := range a.byFile[i] {
			t := &a.byFile[i][k]
			u.addInternalErrors(t.function.InternalErrors()...)
			if j.reportsOn(f) {
				u.addLintResult(f, t.stored.LintResult)
				u.countExceeded(slices.Concat(t.function.Exceeded(), t.stored.LintResult.Exceeded))
			}
		}
		if j.reportsOn(f) {
			u.addLintResult(f, f.LintResult)
		}
	}
	if j.isVisited(s) {
		j.run.Visit(s.pkg, a.graph)
	}
	if u.hasVariant {
		u.forVariant = map[fileVersion]*outline.File{}
		for _, f := range s.files {
			u.forVariant[f.fileVersion] = f.Outline
		}
	}
	hasChanged := s.pkg != nil // without a round of type-checking, the stored ledger is still good
	if hasChanged && j.keepsLedger && !j.restsOnErrors() {
		cache.Store(j.run.Cache, j.run.ledgerKey(u), s.ledger)
	}
}

// restsOnErrors reports whether the unit has errors, or lacks the summaries of another package because that one has.
// The ledger of such a run is not stored: it would replace one that becomes valid again once the errors are mended.
func (j *job) restsOnErrors() bool {
	for _, home := range j.homes {
		if home.failsToCompile && home.root {
			return true
		}
	}
	return j.unit.errors != nil || j.unit.base != nil && j.unit.base.failsToCompile
}

// addLintResult adds the findings and notices of res, a result in f, to the entry of u, and its internal errors to
// those of u.
func (u *unit) addLintResult(f *file, res lintResult) {
	for _, internal := range res.internalErrors {
		u.addInternalErrors(internal.Err)
	}
	if res.Findings != nil || res.Notices != nil {
		u.LintResults = append(u.LintResults, lintResult{
			Findings: res.Findings, Notices: res.Notices, File: f.id, Path: res.Path, Pinned: res.Pinned,
		})
	}
}

func (u *unit) addInternalErrors(internalErrors ...error) {
	for _, internal := range internalErrors {
		u.errors = append(u.errors, strings.Split(internal.Error(), "\n")...)
	}
}

// countExceeded takes the limits that one function has exceeded, and counts the function once for each distinct limit.
func (u *unit) countExceeded(limits []source.Limit) {
	slices.Sort(limits)
	for _, limit := range slices.Compact(limits) {
		if u.Exceeded == nil {
			u.Exceeded = map[source.Limit]int{}
		}
		u.Exceeded[limit]++
	}
}

package driver

import (
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// conclude gathers the verdicts into the unit's entry, or shows the package to the visitor, and stores the ledger.
func (j *job) conclude(s *jobState, a *analysed) {
	u := j.unit
	for i, f := range s.files {
		for k := range a.byFile[i] {
			t := &a.byFile[i][k]
			u.addInternalErrors(t.function.InternalErrors()...)
			if j.reportsOn(f) {
				u.addVerdict(f, t.stored.Verdict)
				u.countExceeded(slices.Concat(t.function.Exceeded(), t.stored.Verdict.Exceeded))
			}
		}
		if j.reportsOn(f) {
			u.addVerdict(f, f.Verdict)
		}
	}
	if j.isVisited(s) {
		j.run.Visit(s.pkg, a.graph)
	}
	if u.hasVariant {
		u.forVariant = map[edition]*outline.File{}
		for _, f := range s.files {
			u.forVariant[f.edition] = f.Outline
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
		if home.isBroken && home.root {
			return true
		}
	}
	return j.unit.errors != nil || j.unit.base != nil && j.unit.base.isBroken
}

// addVerdict adds the findings and notices of v, a verdict in f, to the entry of u, and its internal errors to those of u.
func (u *unit) addVerdict(f *file, v verdict) {
	for _, internal := range v.internalErrors {
		u.addInternalErrors(internal.Err)
	}
	if v.Findings != nil || v.Notices != nil {
		u.Verdicts = append(u.Verdicts, verdict{
			Findings: v.Findings, Notices: v.Notices, File: f.id, Path: v.Path, Pinned: v.Pinned,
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

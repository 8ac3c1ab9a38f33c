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
			u.addFaults(t.function.Faults()...)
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
	if hasChanged := s.pkg != nil; hasChanged && j.keepsLedger && !j.restsOnErrors() {
		cache.Store(j.run.Cache, j.run.ledgerKey(u), s.ledger)
	}
}

// restsOnErrors reports whether the unit has errors, or has had to do without the summaries of a package that has.
// A ledger from such a run would only push out one that holds again once they are mended.
func (j *job) restsOnErrors() bool {
	for _, home := range j.homes {
		if home.isBroken && home.root {
			return true
		}
	}
	return j.unit.errors != nil || j.unit.base != nil && j.unit.base.isBroken
}

func (u *unit) addVerdict(f *file, v verdict) {
	for _, fault := range v.faults {
		u.addFaults(fault.Err)
	}
	if v.Findings != nil || v.Notices != nil {
		u.Verdicts = append(u.Verdicts, verdict{
			Findings: v.Findings, Notices: v.Notices, File: f.id, Path: v.Path, Pinned: v.Pinned,
		})
	}
}

func (u *unit) addFaults(faults ...error) {
	for _, fault := range faults {
		u.errors = append(u.errors, strings.Split(fault.Error(), "\n")...)
	}
}

// countExceeded counts one function for each of the limits, which may repeat.
func (u *unit) countExceeded(limits []source.Limit) {
	slices.Sort(limits)
	for _, limit := range slices.Compact(limits) {
		if u.Exceeded == nil {
			u.Exceeded = map[source.Limit]int{}
		}
		u.Exceeded[limit]++
	}
}

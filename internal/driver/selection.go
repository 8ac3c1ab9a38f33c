package driver

import (
	"slices"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/report"
)

// Wants reports whether the findings in a file are wanted. Its name must be [record.Canonical].
func (c *Config) Wants(file string) bool { return c.Wanted == nil || c.Wanted(file) }

// ChecksFor returns the checks for a file, whose name must be [record.Canonical].
func (c *Config) ChecksFor(file string) *report.Selection {
	if c.ChecksIn == nil {
		return &c.Checks
	}
	return c.ChecksIn(file)
}

// wantsAny is also true if there are no files, so that the errors of such a package show.
func (c *Config) wantsAny(files []string) bool {
	return len(files) == 0 || slices.ContainsFunc(record.AllCanonical(files), c.Wants)
}

// selectChecks notes the checks for each file that is linted, and what they need of the summaries.
func (p *Program) selectChecks() {
	p.fingerprints = map[*report.Selection]string{}
	p.followsPaths = p.Visit != nil // a visitor may ask any pass
	note := func(checks *report.Selection) {
		if _, isKnown := p.fingerprints[checks]; !isKnown {
			p.fingerprints[checks] = checks.Fingerprint()
			p.followsPaths, p.countsHabits = p.followsPaths || checks.FollowsPaths(), p.countsHabits || checks.CountsHabits()
		}
	}
	note(&p.Checks)
	for _, u := range p.units {
		if !u.root {
			continue
		}
		u.files = record.AllCanonical(u.meta.GoFiles)
		for _, file := range u.files {
			checks := p.ChecksFor(file)
			u.checks, u.wanted = append(u.checks, checks), append(u.wanted, p.Wants(file))
			note(checks)
		}
	}
}

// selectionFor returns the checks for one of the files of u, and whether its findings are wanted.
func (p *Program) selectionFor(u *unit, name string) (checks *report.Selection, isWanted bool) {
	if i := slices.Index(u.meta.GoFiles, name); i >= 0 && u.root {
		return u.checks[i], u.wanted[i]
	}
	return &p.Checks, u.root && p.Wants(record.Canonical(name))
}

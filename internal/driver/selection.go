package driver

import (
	"slices"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

// This file applies the user's choice of files, and of the checks for each.

// Wants reports whether the findings in a file are wanted. Its name must be [record.Canonical].
func (c *Config) Wants(file string) bool { return c.Wanted == nil || c.Wanted(file) }

// ChecksFor returns the checks for a file, whose name must be [record.Canonical].
func (c *Config) ChecksFor(file string) *report.Selection {
	if c.ChecksIn == nil {
		return &c.Checks
	}
	return c.ChecksIn(file)
}

// wantsAny reports whether any of the files is wanted. It is true for no files, so that such a package's errors show.
func (c *Config) wantsAny(files []string) bool {
	return len(files) == 0 || slices.ContainsFunc(record.AllCanonical(files), c.Wants)
}

// selectChecks notes the checks for each file that is linted, and plans the summaries and indexes that they need.
func (p *Program) selectChecks() {
	p.selectionIDs = map[*report.Selection]string{}
	p.linters = map[*report.Selection]*suite.Linter{}
	var selections []*report.Selection
	note := func(checks *report.Selection) {
		if p.linters[checks] == nil {
			p.selectionIDs[checks] = checks.Fingerprint()
			p.linters[checks] = p.Suite.Linter(suite.Options{Checks: *checks, Generated: p.Generated, Strict: p.Strict})
			selections = append(selections, checks)
		}
	}
	note(&p.Checks)
	for _, u := range p.units {
		if !u.root {
			continue
		}
		p.rootImportsSummaries = p.rootImportsSummaries || u.exchangesSummaries
		u.files = record.AllCanonical(u.meta.GoFiles)
		for _, file := range u.files {
			checks := p.ChecksFor(file)
			u.checks = append(u.checks, checks)
			u.wanted = append(u.wanted, p.Wants(file))
			note(checks)
		}
	}
	if p.Visit != nil {
		p.plan = p.Suite.PlanToExplain(selections...)
	} else {
		p.plan = p.Suite.Plan(selections...)
	}
}

// selectionFor returns the checks for one of the files of u, and whether its findings are wanted.
func (p *Program) selectionFor(u *unit, name string) (checks *report.Selection, isWanted bool) {
	if i := slices.Index(u.meta.GoFiles, name); i >= 0 && u.root {
		return u.checks[i], u.wanted[i]
	}
	return &p.Checks, u.root && p.Wants(record.Canonical(name))
}

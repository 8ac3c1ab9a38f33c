package driver

import (
	"slices"

	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/source"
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

// wantsPackage is also true of one that has no files, so that its errors show.
func (c *Config) wantsPackage(p *packages.Package) bool {
	return len(p.GoFiles) == 0 || slices.ContainsFunc(record.AllCanonical(p.GoFiles), c.Wants)
}

// selectChecks notes the checks for each file that is linted, and whether any of them needs summaries.
func (p *Program) selectChecks() {
	p.followsPaths = p.Checks.FollowsPaths()
	for _, u := range p.units {
		if !u.root {
			continue
		}
		u.files = record.AllCanonical(u.meta.GoFiles)
		for _, file := range u.files {
			checks := p.ChecksFor(file)
			u.checks, p.followsPaths = append(u.checks, checks), p.followsPaths || checks.FollowsPaths()
		}
	}
}

// checksOf returns the checks for one of the files of u.
func (r *run) checksOf(u *unit, pkg *source.Package, file *source.File) *report.Selection {
	if i := slices.Index(u.meta.GoFiles, usersName(pkg, file)); i >= 0 {
		return u.checks[i]
	}
	return &r.Checks
}

// usersName returns the name of the file that the user has, of which cgo compiles a copy.
func usersName(pkg *source.Package, file *source.File) string {
	return pkg.Fset.PositionFor(file.Syntax.Package, file.Cgo).Filename
}

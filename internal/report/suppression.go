package report

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/source"
)

// checkDirectives is the suppression pass.
func (s *Suite) checkDirectives(pass *analysis.Pass, pkg *source.Package) error {
	var errs []error
	for _, file := range pkg.Files {
		for _, d := range directivesOf(pkg, file) {
			if d.style != ownStyle || !s.covers(file) {
				continue
			}
			problem, err := s.problemWith(d, file)
			errs = append(errs, err)
			if problem != "" {
				pass.Report(analysis.Diagnostic{Pos: d.comment.Pos(), End: d.comment.End(), Category: Suppression, Message: problem})
			}
		}
	}
	return errors.Join(errs...)
}

func (s *Suite) problemWith(d *directive, file *source.File) (string, error) {
	for _, name := range d.names {
		if Named(name) == nil && !strings.HasPrefix(d.problem, "unknown") {
			return fmt.Sprintf("this directive names the unknown check %q; the checks are %s", name, strings.Join(CheckNames(), ", ")), nil
		}
	}
	if d.problem != "" {
		return d.problem, nil
	}
	var findings []*Finding
	for _, fn := range file.Funcs {
		if fn.Node.End() <= d.from || d.to <= fn.Node.Pos() {
			continue
		}
		if fn.TooLarge() {
			return "", nil // not every check ran
		}
		if err := Guard(fn, func() { findings = append(findings, s.settled.Get(fn)...) }); err != nil {
			return "", err
		}
	}
	idle := slices.DeleteFunc(slices.Clone(d.names), func(name string) bool {
		return !s.ran(name) || slices.ContainsFunc(findings, func(f *Finding) bool { return s.silencesAs(d, name, f) })
	})
	if len(idle) == 0 {
		return "", nil
	}
	return fmt.Sprintf("this directive suppresses nothing for %s: there is no such finding in the code that it covers", List(idle, "and")), nil
}

// ran reports whether all that a check or pass name stands for has run.
func (s *Suite) ran(name string) bool {
	for _, c := range Named(name) {
		for _, pass := range c.Passes {
			if (c.Name == name || pass == name && !c.OptIn) && (passes[pass] == nil || !s.Checks.Enabled(pass, c.Name)) {
				return false
			}
		}
	}
	return true
}

package report

import (
	"errors"
	"fmt"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// checkDirectives is the suppression pass.
func (s *Suite) checkDirectives(pass *analysis.Pass, pkg *source.Package) error {
	var errs []error
	for _, file := range pkg.Files {
		own := directivesOf(pkg, file).own
		if own == nil || !s.covers(file) {
			continue
		}
		found, err := s.survey(file, own)
		errs = append(errs, err)
		for _, d := range own {
			if problem := s.problemWith(d, found); problem != "" {
				pass.Report(analysis.Diagnostic{Pos: d.comment.Pos(), End: d.comment.End(), Category: Suppression, URL: CheckURL(Suppression), Message: problem})
			}
		}
	}
	return errors.Join(errs...)
}

// A survey says what there is to suppress in a file.
type survey struct {
	findings  map[string]lineSet // by check and by pass
	unchecked lineSet            // where not every check ran
}

// survey looks at the functions that the directives reach.
func (s *Suite) survey(file *source.File, directives []*directive) (survey, error) {
	var reached lineSet
	for _, d := range directives {
		reached = append(reached, d.lines...)
	}
	reached = reached.merged()

	found := survey{findings: map[string]lineSet{}}
	for _, fn := range file.TooDeep {
		found.unchecked = append(found.unchecked, linesOf(fn.Pkg, fn.Node))
	}
	var errs []error
	for _, fn := range file.Funcs {
		extent := linesOf(fn.Pkg, fn.Node)
		if !reached.overlaps(extent) {
			continue
		}
		if fn.TooLarge() {
			found.unchecked = append(found.unchecked, extent)
		} else if err := Guard(fn, func() { found.add(fn.Pkg, s.settled.Get(fn)) }); err != nil {
			found.unchecked, errs = append(found.unchecked, extent), append(errs, err)
		}
	}
	mergeAll(found.findings)
	found.unchecked = found.unchecked.merged()
	return found, errors.Join(errs...)
}

func (s survey) add(pkg *source.Package, findings []*Finding) {
	for _, f := range findings {
		for _, pos := range []token.Pos{f.Node.Pos(), f.Declaration} {
			if pos.IsValid() {
				line := lineRange{pkg.RawLine(pos), pkg.RawLine(pos)}
				for _, name := range f.names() {
					s.findings[name] = append(s.findings[name], line)
				}
			}
		}
	}
}

func (s *Suite) problemWith(d *directive, found survey) string {
	for _, name := range d.names {
		if Named(name) == nil && !strings.HasPrefix(d.problem, "unknown") {
			return "this directive names the " + UnknownCheck(name).Error()
		}
	}
	if d.problem != "" || slices.ContainsFunc(d.lines, found.unchecked.overlaps) {
		return d.problem
	}
	idle := slices.DeleteFunc(slices.Clone(d.names), func(name string) bool {
		return !s.ran(name) || slices.ContainsFunc(d.lines, found.findings[name].overlaps)
	})
	if len(idle) == 0 {
		return ""
	}
	return fmt.Sprintf("this directive suppresses nothing for %s: there is no such finding in the code that it covers", List(idle, "and"))
}

// ran reports whether all that a check or pass name stands for has run.
func (s *Suite) ran(name string) bool {
	for _, c := range Named(name) {
		for _, pass := range c.Passes {
			isMeant := c.Name == name || pass == name && !c.OptIn
			if isMeant && (passes[pass] == nil || !s.Checks.Enabled(pass, c.Name)) {
				return false
			}
		}
	}
	return true
}

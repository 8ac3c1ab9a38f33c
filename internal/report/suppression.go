package report

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// checkDirectives is the suppression pass.
func (s *Suite) checkDirectives(own []*directive, found survey) (reports []Report) {
	for _, d := range own {
		if problem := s.problemWith(d, found); problem != "" {
			reports = append(reports, Report{Pass: Suppression, Diagnostic: analysis.Diagnostic{
				Pos: d.comment.Pos(), End: d.comment.End(), Category: Suppression, URL: CheckURL(Suppression), Message: problem,
			}})
		}
	}
	return reports
}

// A survey says what there is to suppress in a file.
type survey struct {
	findings  map[string]lineSet // by check and by pass
	unchecked lineSet            // where not every check ran
}

// surveyOf looks at the functions that the directives reach.
func surveyOf(file *source.File, directives []*directive, outcomeOf func(*source.Func) *Outcome) survey {
	var reached lineSet
	for _, d := range directives {
		reached = append(reached, d.lines...)
	}
	reached = reached.merged()

	found := survey{findings: map[string]lineSet{}}
	for _, fn := range file.TooDeep {
		found.unchecked = append(found.unchecked, linesOf(fn.Pkg, fn.Node))
	}
	for _, fn := range file.Funcs {
		extent := linesOf(fn.Pkg, fn.Node)
		if !reached.overlaps(extent) {
			continue
		}
		o := outcomeOf(fn)
		if fn.TooLarge() || o.Faults != nil {
			found.unchecked = append(found.unchecked, extent)
		}
		for _, at := range o.suppressible {
			found.findings[at.name] = append(found.findings[at.name], lineRange{at.line, at.line})
		}
	}
	mergeAll(found.findings)
	found.unchecked = found.unchecked.merged()
	return found
}

// A suppressible is a line where a directive for a check or pass would silence a finding, if only an idiom.
type suppressible struct {
	name string
	line int
}

func suppressibleIn(pkg *source.Package, findings []*Finding) (all []suppressible) {
	for _, f := range findings {
		for _, pos := range []token.Pos{f.Node.Pos(), f.Declaration} {
			for _, name := range f.names() {
				if pos.IsValid() {
					all = append(all, suppressible{name, pkg.RawLine(pos)})
				}
			}
		}
	}
	return all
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

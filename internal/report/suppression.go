package report

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file is the suppression pass, which reports directives that are malformed or suppress nothing.

// A Target is a line and a name such that a directive with that name, covering that line, would silence a finding. A
// finding that is only an idiom counts too.
type Target struct {
	name string // of a check or pass
	line int
}

// TargetsOf returns the targets of some findings.
func TargetsOf(pkg *source.Package, findings []*Finding) (targets []Target) {
	for _, f := range findings {
		for _, pos := range []token.Pos{f.Node.Pos(), f.Declaration} {
			if !pos.IsValid() {
				continue
			}
			for _, name := range f.names() {
				targets = append(targets, Target{name, pkg.RawLine(pos)})
			}
		}
	}
	return targets
}

// A TargetFinder returns the targets in a function, and whether every selected pass has analysed that function.
type TargetFinder func(*source.Func) (targets []Target, complete bool)

// Check returns a diagnostic for each of mfplint's own directives in file that is wrong or useless.
func (ds *Directives) Check(
	file *source.File, checks *Selection, targetsIn TargetFinder,
) (diagnostics []analysis.Diagnostic) {
	found := ds.findTargets(file, targetsIn)
	for _, d := range ds.own {
		problem := d.problemWith(checks, found)
		if problem != "" {
			diagnostics = append(diagnostics, analysis.Diagnostic{
				Pos: d.comment.Pos(), End: d.comment.End(),
				Category: Suppression, URL: CheckURL(Suppression), Message: problem,
			})
		}
	}
	return diagnostics
}

// fileTargets says what there is to suppress in a file.
type fileTargets struct {
	byName    map[string]lineSet // the lines that have a finding of each check or pass
	unchecked lineSet            // the functions on which not every pass has run
}

// findTargets returns the targets in file. It asks targetsIn only about the functions that mfplint's own directives
// cover.
func (ds *Directives) findTargets(file *source.File, targetsIn TargetFinder) fileTargets {
	var reached lineSet
	for _, d := range ds.own {
		reached = append(reached, d.lines...)
	}
	reached = reached.merged()

	found := fileTargets{byName: map[string]lineSet{}}
	for _, fn := range file.TooDeep {
		found.unchecked = append(found.unchecked, linesOf(fn.Pkg, fn.Node))
	}
	for _, fn := range file.Funcs {
		extent := linesOf(fn.Pkg, fn.Node)
		if !reached.overlaps(extent) {
			continue
		}
		targets, complete := targetsIn(fn)
		if !complete {
			found.unchecked = append(found.unchecked, extent)
		}
		for _, at := range targets {
			found.byName[at.name] = append(found.byName[at.name], lineRange{at.line, at.line})
		}
	}
	mergeAll(found.byName)
	found.unchecked = found.unchecked.merged()
	return found
}

// problemWith returns a message that says what is wrong with d, or "" if nothing is.
func (d *directive) problemWith(checks *Selection, found fileTargets) string {
	for _, name := range d.names {
		// If the verb itself is unknown, as in //mfplint:ignor, that is the problem to report.
		if checks.catalogue.Named(name) == nil && !strings.HasPrefix(d.problem, "unknown") {
			return "this directive names the " + checks.catalogue.UnknownCheck(name).Error()
		}
	}
	// A directive over a function that was not fully analysed cannot be shown to be useless.
	if d.problem != "" || slices.ContainsFunc(d.lines, found.unchecked.overlaps) {
		return d.problem
	}
	idle := slices.DeleteFunc(slices.Clone(d.names), func(name string) bool {
		return !checks.enablesAll(name) || slices.ContainsFunc(d.lines, found.byName[name].overlaps)
	})
	if len(idle) == 0 {
		return ""
	}
	const reason = "there is no such finding in the code that it covers"
	return fmt.Sprintf("this directive suppresses nothing for %s: %s", List(idle, "and"), reason)
}

// enablesAll reports whether every check that name stands for is enabled; the name of a pass stands for its default
// checks. If not, a directive with that name may be needed in another run.
func (s *Selection) enablesAll(name string) bool {
	for _, c := range s.catalogue.Named(name) {
		for _, pass := range c.Passes {
			isMeant := c.Name == name || pass == name && !c.OptIn
			if isMeant && (pass == Suppression || !s.Enabled(pass, c.Name)) {
				return false
			}
		}
	}
	return true
}

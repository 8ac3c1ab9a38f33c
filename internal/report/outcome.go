package report

import (
	"fmt"
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// An Outcome is all that a suite says about a function or a file. It keeps none of their forms alive.
type Outcome struct {
	Reports []Report
	Notices []Notice
	Faults  []Fault

	suppressible []suppressible // only in a file that has directives of ours
}

// A Report is a finding that no comment silences.
type Report struct {
	Pass string
	analysis.Diagnostic
	Steps []analysis.RelatedInformation // see [Finding.Steps]
}

// A Notice is no finding. One pass gives it for all.
type Notice struct {
	Pass string
	Pos  token.Pos
	Text string
}

// A Fault is one in mfplint itself.
type Fault struct {
	Pass string
	Err  error
}

// Lint runs all the enabled passes on fn, while its forms are at hand.
func (s *Suite) Lint(fn *source.Func) *Outcome {
	s.prepare()
	o := &Outcome{}
	var skipping, finding []string
	for _, p := range s.running {
		if !p.takes(fn) {
			skipping = append(skipping, p.Name)
		} else if own := s.found[p.Name].Get(fn); own.err != nil {
			o.Faults = append(o.Faults, Fault{p.Name, own.err})
		} else if own.findings != nil {
			finding = append(finding, p.Name)
		}
	}
	if skipping != nil {
		text := fmt.Sprintf("%s is too large for %s, and was skipped there (%d syntax nodes; the limit is %d)",
			fn.Name, List(skipping, "and"), fn.Size(), source.SizeLimit)
		o.Notices = append(o.Notices, Notice{skipping[0], fn.Node.Pos(), text})
	}
	if finding != nil {
		if err := Guard(fn, func() { s.emit(fn, o) }); err != nil {
			o.Faults = append(o.Faults, Fault{finding[0], err})
		}
	}
	return o
}

func (s *Suite) emit(fn *source.Func, o *Outcome) {
	all := s.Findings(fn)
	directives := directivesOf(fn.Pkg, fn.File)
	if directives.own != nil {
		o.suppressible = suppressibleIn(fn.Pkg, s.settled.Get(fn))
	}
	var doomed []ast.Node
	for _, f := range all {
		if f.Fix != nil {
			doomed = append(doomed, f.Fix.Removes())
		}
	}
	for _, f := range all {
		if s.silences(directives, f) {
			continue
		}
		d := analysis.Diagnostic{Pos: f.Node.Pos(), End: f.Node.End(), Category: f.Check, URL: CheckURL(f.Check), Message: f.Message, Related: f.Related}
		if f.Fix != nil && !fn.File.Cgo {
			d.SuggestedFixes = f.Fix.Suggest(doomed)
		}
		o.Reports = append(o.Reports, Report{f.pass, d, f.Steps()})
	}
}

// LintFile returns what there is to say about a file besides the outcomes of its functions, which it may ask for.
func (s *Suite) LintFile(pkg *source.Package, file *source.File, outcomeOf func(*source.Func) *Outcome) *Outcome {
	s.prepare()
	o := &Outcome{}
	for _, fn := range file.TooDeep {
		if s.running != nil {
			o.Notices = append(o.Notices, Notice{s.running[0].Name, fn.Node.Pos(), fn.Reason()})
		}
	}
	if own := directivesOf(pkg, file).own; own != nil && s.Checks.Runs(Suppression) {
		o.Reports = s.checkDirectives(own, surveyOf(file, own, outcomeOf))
	}
	return o
}

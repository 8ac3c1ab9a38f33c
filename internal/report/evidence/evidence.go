// Package evidence writes the parts of a message that say where a fact about a value comes from.
//
// The grounds of a proof are the earlier tests and uses that it needs. A use is an operation that teaches something by
// not failing: after *p, p is not nil. A subject is a value that the message is about, with its spelling in the source.
package evidence

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
)

// Tests returns the source of the tests among the grounds.
func Tests(g facts.Grounds) (tests []ast.Node) {
	for _, block := range g.Tests {
		tests = append(tests, block.Branch.Expr)
	}
	return tests
}

// Uses returns the source of the uses among the grounds.
func Uses(g facts.Grounds) (uses []ast.Node) {
	for _, step := range g.Uses {
		n := g.Proofs.Func.Operation(step)
		if n != nil {
			uses = append(uses, n)
		}
	}
	return uses
}

// Learned reports whether a proof about the subjects needs an earlier test or use, here or in an enclosing function.
func Learned(g facts.Grounds, subjects ...Subject) bool {
	return g.Learned() || slices.ContainsFunc(subjects, func(s Subject) bool {
		return s.Value.Op == valueflow.Inherited && Learned(inEnclosing(g, s))
	})
}

// inEnclosing returns the grounds and the value that the inherited subject s has in the enclosing function.
func inEnclosing(g facts.Grounds, s Subject) (facts.Grounds, Subject) {
	step, _ := s.Value.Capture()
	return g.Inherited(s.Value), Subject{step.Args[0], s.Expr}
}

// Because returns a phrase for the grounds that concern s, such as "after the test at line 4", and cites them in d. If
// there are none, the phrase says where s gets its value.
func Because(d report.Draft, g facts.Grounds, s Subject) string {
	own := g.About(s.Value)
	tests, uses := Tests(own), Uses(own)
	prefix := "after "
	// Grounds that come before a phi hold only on some of the paths into it.
	isPartial := measure(s.Value).Op == valueflow.Phi && !dominate(own, measure(s.Value))
	if isPartial {
		prefix = "on every path, given "
	}
	switch {
	// Either the grounds are unknown, or there is nothing to cite but the declaration of a parameter.
	case g.Incomplete, !own.Learned() && isArgument(s.Value) && !isNamedMeasure(s):
		return "on every path that gets here"
	case tests != nil && uses != nil:
		return prefix + CiteTests(d, tests) + " and the use at " + d.Cite("used here", uses...)
	case tests != nil:
		return prefix + CiteTests(d, tests)
	case uses != nil && isPartial:
		return prefix + "the use at " + d.Cite("used here", uses...)
	case uses != nil:
		return "since " + citeUses(d, uses) + " would have " + failureVerb(own.Uses[0]) + " otherwise"
	case s.Value.Op == valueflow.Inherited:
		g, s = inEnclosing(g, s)
		return Because(d, g, s)
	}
	return describeOrigin(d, g.Proofs, s)
}

// isArgument reports whether v is a parameter or the length of one. Citing its declaration would explain nothing.
func isArgument(v *valueflow.Value) bool {
	return v.Op == valueflow.Parameter || v.Op == valueflow.Len && isArgument(v.Args[0])
}

// isNamedMeasure reports whether s is a variable that holds a length, as n does after n := len(s). That assignment is
// worth citing even if s is a parameter.
func isNamedMeasure(s Subject) bool {
	_, isName := s.Expr.(*ast.Ident)
	return isName && s.Value.Op == valueflow.Len
}

// dominate reports whether the block of phi dominates all the grounds, so that they are about phi and not about the
// values that flow into it.
func dominate(g facts.Grounds, phi *valueflow.Value) bool {
	isBefore := func(block *valueflow.Block) bool { return !g.Proofs.Func.Dominates(phi.Block, block) }
	isUsedBefore := func(use *valueflow.Value) bool { return isBefore(use.Block) }
	return !slices.ContainsFunc(g.Tests, isBefore) && !slices.ContainsFunc(g.Uses, isUsedBefore)
}

// CiteTests links tests to the finding, and returns words such as "the test at line 4".
func CiteTests(d report.Draft, tests []ast.Node) string {
	if len(tests) == 1 && d.IsOnOwnLine(tests[0]) {
		d.Cite("tested here", tests...)
		return "the test " + source.Text(tests[0].(ast.Expr))
	}
	if len(tests) > 1 {
		return "the tests at " + d.Cite("tested here", tests...)
	}
	return "the test at " + d.Cite("tested here", tests...)
}

// citeUses links uses to the finding, and returns the words for their lines, or the text of a single use on the line of
// the finding.
func citeUses(d report.Draft, uses []ast.Node) string {
	lines := d.Cite("used here", uses...)
	if e, ok := uses[0].(ast.Expr); ok && len(uses) == 1 && d.IsOnOwnLine(e) {
		return source.Text(e)
	}
	return lines
}

// failureVerb returns what step would have done if it had failed.
func failureVerb(step *valueflow.Value) string {
	if step.Access() == valueflow.Communication {
		return "blocked"
	}
	return "panicked"
}

// describeOrigin returns a phrase that says where s gets its value, and cites that place in d.
func describeOrigin(d report.Draft, p *facts.Proofs, s Subject) string {
	all := origins(p.Func, measure(s.Value), p.Reached)
	if isNamedMeasure(s) && isArgument(s.Value) {
		all = origins(p.Func, s.Value, p.Reached)
	}
	v := p.Func.Source.Pkg.RootVariable(s.Expr)
	if v != nil && len(all) == 0 && !d.IsOnOwnLine(report.NameOf(v)) {
		return "since its declaration at " + d.Cite(v.Name()+" is declared here", report.NameOf(v))
	}
	elsewhere := slices.DeleteFunc(slices.Clone(all), d.IsOnOwnLine)
	isJoin := s.Value.Op == valueflow.Phi
	switch {
	// A join whose origins are all on the finding's own line is taken for the variable of a loop, as in for i := 0; i <
	// 0; i++.
	case len(elsewhere) == 0 && isJoin && len(all) == 1:
		return "at the start of the loop"
	case len(elsewhere) == 0 && isJoin:
		return "in every round"
	case len(elsewhere) == 0:
		return "by the way it is computed"
	case isJoin && len(all) > 1:
		return "on every path from " + d.Cite("it gets its value here", elsewhere...)
	}
	return "from " + d.Cite("it gets its value here", elsewhere...)
}

package valuerange

import (
	"fmt"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// A wording puts the ranges at one point into words. Its grounds are the earlier tests and uses that a proof there
// rests on, and a subject is an operand that a message speaks of.
type wording struct {
	grounds facts.Grounds
	env     ranges.Env
	pkg     *source.Package
}

func newWording(g facts.Grounds) wording { return wording{g, g.Env.Ranges, g.Proofs.Func.Source.Pkg} }

// of returns the range of v.
func (w wording) of(v *valueflow.Value) monotone.Interval { return ranges.Of(v, w.env) }

// whyByType returns a clause that states the limits which its type puts on s. isAboutTop says that the upper limit is
// the one that decides the condition.
func whyByType(pkg *source.Package, s evidence.Subject, isAboutTop bool) string {
	name := source.Text(s.Expr)
	limit := ranges.Wide.Limit(s.Value)
	isWide := s.Value.Bits == 0 || s.Value.Bits == 64 // int and uint have no Bits
	switch {
	case isAboutTop && isWide:
		return fmt.Sprintf("%s has type %s, which holds at most %v",
			name, pkg.TypeText(pkg.Info.TypeOf(s.Expr)), limit.Hi)
	case s.Value.Is(valueflow.Len, valueflow.Count):
		return name + " is a length, which is never negative"
	case ranges.IsSequence(s.Value):
		return "no string is less than the empty one"
	case s.Value.Unsigned && isWide:
		return fmt.Sprintf("%s has type %s, which is never negative", name, pkg.TypeText(pkg.Info.TypeOf(s.Expr)))
	}
	return fmt.Sprintf("%s has type %s, which holds only %v to %v",
		name, pkg.TypeText(pkg.Info.TypeOf(s.Expr)), limit.Lo, limit.Hi)
}

// relation returns a clause that relates x to y, such as "i < len(s)" or "j is i + 1", with its evidence.
func (w wording) relation(d report.Draft, x, y evidence.Subject) string {
	distance := ranges.Difference(x.Value, y.Value, w.env)
	other := measureName(source.Text(y.Expr), y.Value)
	relation := relationText(distance, other)
	k := distance.Lo
	switch {
	case !distance.IsPoint():
	case k.Sign() > 0:
		relation = fmt.Sprintf(" is %s + %v", other, k)
	case k.Sign() < 0:
		relation = fmt.Sprintf(" is %s - %v", other, k.Neg())
	default:
		relation = " equals " + other
	}
	// Give the evidence for y instead if no test or use is about x, and y is computed or the proof needs a test or use.
	cited := x
	isDerived := y.Value.Op.IsStep() && !x.Value.Op.IsStep()
	if !w.grounds.About(x.Value).Learned() && (isDerived || w.grounds.Learned()) {
		cited = y
	}
	return measureName(source.Text(x.Expr), x.Value) + relation + " " + evidence.Because(d, w.grounds, cited)
}

// bounds returns a clause for each subject, which is one of the operands x and y, giving its bound on the side of the
// other operand. A nil y stands for zero.
func (w wording) bounds(d report.Draft, subjects []evidence.Subject, x, y *valueflow.Value) string {
	var clauses []string
	for i, s := range subjects {
		var other monotone.Interval
		isSecond := i == 1 || s.Value != x
		if isSecond {
			other = w.of(x)
		} else if y != nil {
			other = w.of(y)
		}
		clauses = append(clauses, w.bound(d, s, other))
	}
	return strings.Join(clauses, ", and ")
}

// bound returns a clause such as "n is at most 9", with its evidence, for the bound of s on the side of other.
func (w wording) bound(d report.Draft, s evidence.Subject, other monotone.Interval) string {
	own := w.of(s.Value)
	relation := "is at least"
	bound := own.Lo
	liesBelow := !other.Lo.Less(own.Hi) || own.Lo.Less(other.Lo) && !other.Hi.Less(own.Hi)
	if own.IsPoint() {
		relation = "is"
	} else if liesBelow {
		relation = "is at most"
		bound = own.Hi
	}
	name := measureName(source.Text(s.Expr), s.Value)
	number := evidence.Number(w.pkg, s.Expr, bound.String())
	return fmt.Sprintf("%s %s %s %s", name, relation, number, evidence.Because(d, w.grounds, s))
}

package valuerange

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// This file has rangecond, which reports a comparison that the ranges of its operands decide, and a range loop over
// something that is always empty:
//
//	if load > 70 {
//		return "warning"
//	} else if load > 90 { // always false

// decidedCondition returns the rangecond verdict for a decision, or nil if this pass has none.
func decidedCondition(p *facts.Proofs, decided facts.Decision) *policy.Verdict {
	if !p.ByRanges(decided) {
		return nil
	}
	subjects := evidence.Operands(p.Func, decided)
	comparison := decided.Expr
	// If the condition is a variable, as in ok := n < 9; if ok, speak of the comparison that it holds.
	if evidence.IsVariable(decided, subjects) {
		subjects = evidence.HeldOperands(p.Func, decided.Cond)
		comparison = decided.Cond.Node
	}
	if len(subjects) == 0 {
		return nil
	}
	w := newWording(p.GroundsOf(decided))
	v := &policy.Verdict{
		Check: "rangecond", Numeric: true, Learned: w.grounds.Learned(), Tests: evidence.Tests(w.grounds),
	}
	x := decided.Cond.Args[0]
	op := decided.Refuted()
	y := decided.Cond.Args[1]
	maskedOut := op == token.EQL && ranges.IsMaskedOut(x, y) // as in flags&4 == 1
	hasOneVariable := len(subjects) == 1 && subjects[0].Value.Op != valueflow.Const
	// The type alone decides if the refuted comparison cannot hold even when nothing is known.
	typeDecides := hasOneVariable && !maskedOut &&
		!ranges.MayHold(x, op, y, valueflow.NewEnv(ranges.Wide, &ranges.State{}))
	// u < 0 is a mistake even in an assertion, and so is b <= 255 for a byte, which can never end a loop. A named limit
	// may be edited, and then matter.
	isLiteral := comparison != nil && w.pkg.NamedConstants(comparison) == nil
	holdsForLiteral := decided.Holds && isLiteral
	v.Impossible = typeDecides && (evidence.ComparesWithZero(comparison) || holdsForLiteral)
	v.Why = func(d report.Draft) string {
		switch {
		case maskedOut:
			return fmt.Sprintf("%s has a bit that the mask clears", y.Constant())
		case typeDecides:
			isAboutTop := w.of(x).Lo.Max(w.of(y).Lo).Sign() > 0
			return whyByType(w.pkg, subjects[0], isAboutTop)
		case len(subjects) == 2 && !ranges.Satisfying(op, w.of(x).Sub(w.of(y))).Empty():
			// The two ranges alone would allow the comparison, so the distance between the operands decides.
			return w.relation(d, subjects[0], subjects[1])
		}
		return w.bounds(d, subjects, x, y)
	}
	return v
}

// iterates reports whether a range loop over e simply runs no round when e is nil or empty. A loop over a nil channel,
// function or pointer is left to nilflow, since it may block or panic instead.
func iterates(pkg *source.Package, e ast.Expr) bool {
	t := pkg.Info.TypeOf(e)
	return valueflow.ShapeOf(t).Class != valueflow.Reference || source.Under[*types.Map](t) != nil
}

// idleLoop reports a range over something that is always empty, and records that its body is unreachable.
func idleLoop(r *report.Reporter, p *facts.Proofs, site facts.Site) {
	fn := r.Func
	operand := site.Step.Node
	if !iterates(fn.Pkg, operand) {
		return
	}
	loop := fn.Ancestors(operand)[0].(*ast.RangeStmt)
	r.Unreachable(loop.Body)
	subject := evidence.Subject{Value: site.Step.Args[0], Expr: operand}
	grounds := p.GroundsAt(site)
	isKnownNil := slices.ContainsFunc(grounds.Tests, func(test *valueflow.Block) bool {
		return test.Branch.Cond.IsComparison() && test.Branch.Cond.Args[0].Nilable()
	})
	// An empty body loses nothing, and an empty table is waiting for entries. A range over what a test has found nil
	// counts as an idiom too.
	idiom := len(loop.Body.List) == 0 || isKnownNil || policy.IsEmptyTable(fn, operand)
	if r.Skips(idiom) {
		return
	}
	d := r.Add("rangecond", operand)
	state := "is empty"
	if source.IsBasic(fn.Pkg.Info.TypeOf(operand), types.IsInteger) {
		state = fmt.Sprintf("is at most %v", ranges.Of(subject.Value, site.Env.Ranges).Hi)
	}
	why := ""
	// A constant without a position is the zero value of a declaration.
	isZero := subject.Value.Op == valueflow.Const && !subject.Value.Pos.IsValid()
	v := fn.Pkg.Local(operand)
	if isZero && policy.IsUnassigned(fn, v) {
		state += ","
		why = "as " + policy.Unassigned(fn, d, v, operand)
	} else {
		why = evidence.Because(d, grounds, subject)
	}
	d.Idiom = idiom
	d.Say("the body of this loop never runs: %s %s %s", source.Text(operand), state, why)
}

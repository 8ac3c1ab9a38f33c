package valuerange

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

func decidedCondition(f *valueflow.Func, decided valueflow.Decision[fact]) *policy.Verdict {
	v, cond := &policy.Verdict{Holds: decided.Holds}, decided.Block.Branch.Cond
	compares := func(c *valueflow.Value) bool {
		return c.IsComparison() && isMeasured(c.Args[0]) && c.Args[0].Class != valueflow.Bool
	}
	subjects := evidence.DecidedOperands(f, decided)
	if len(subjects) == 0 || !compares(cond) && !(cond.Op == valueflow.Phi && slices.ContainsFunc(cond.Args, compares)) {
		return v
	}
	v.Check = "rangecond"
	v.Learned = slices.ContainsFunc(subjects, func(s evidence.Subject) bool {
		s.Relevant = func(valueflow.Fact) bool { return true }
		return evidence.Learned(f, s)
	})
	if subjects[0].Value.Class == valueflow.Bool {
		v.Learned = true
		v.Why = func(d report.Draft) string {
			return "ranges decide the comparisons that it gets " + evidence.Because(f, d, subjects[0])
		}
		return v
	}
	x, y := cond.Args[0], cond.Args[1]
	byType := valueflow.NewEnv(wide, &state{})
	op := cond.Token()
	if decided.Holds {
		op = valueflow.Negate(op)
	}
	typeDecides := len(subjects) == 1 && subjects[0].Value.Op != valueflow.Const && !isMaskedOut(x, y) && !mayHold(x, op, y, byType)
	v.Impossible = typeDecides && (decided.Holds || hasLiteralZero(decided.Block.Branch.Expr))
	v.Why = func(d report.Draft) string {
		e := decided.Env
		if op == token.EQL && isMaskedOut(x, y) {
			return fmt.Sprintf("%s has a bit that the mask clears", y.Constant())
		}
		if typeDecides {
			return whyByType(f.Source.Pkg, subjects[0])
		}
		if len(subjects) == 2 && !satisfying(op, rangeOf(x, e).Sub(rangeOf(y, e))).Empty() {
			return whyByRelation(d, f, subjects[0], subjects[1], e)
		}
		var clauses []string
		for i, s := range subjects {
			other := y
			if i == 1 || len(subjects) == 1 && s.Value != x {
				other = x
			}
			clauses = append(clauses, bound(d, f, s, rangeOf(other, e), e))
		}
		return strings.Join(clauses, ", and ")
	}
	return v
}

func hasLiteralZero(e ast.Expr) bool {
	comparison, ok := e.(*ast.BinaryExpr)
	return ok && (source.Text(comparison.X) == "0" || source.Text(comparison.Y) == "0")
}

func whyByType(pkg *source.Package, s evidence.Subject) string {
	name := source.Text(s.Expr)
	if s.Value.Op == valueflow.Len || s.Value.Op == valueflow.Count {
		return name + " is a length, which is never negative"
	} else if isSequence(s.Value) {
		return "no string is less than the empty one"
	}
	limit := wide.limit(s.Value)
	if s.Value.Unsigned && (s.Value.Bits == 0 || s.Value.Bits == 64) {
		return fmt.Sprintf("%s has type %s, which is never negative", name, pkg.TypeText(pkg.Info.TypeOf(s.Expr)))
	}
	return fmt.Sprintf("%s has type %s, which holds only %v to %v", name, pkg.TypeText(pkg.Info.TypeOf(s.Expr)), limit.Lo, limit.Hi)
}

func whyByRelation(d report.Draft, f *valueflow.Func, x, y evidence.Subject, e env) string {
	distance := difference(x.Value, y.Value, e)
	relation := relationText(distance, measureName(source.Text(y.Expr), y.Value))
	if distance.IsPoint() {
		x.Relevant = func(f valueflow.Fact) bool { return f.Y != nil && f.Y.Op != valueflow.Const }
		y.Relevant, relation = x.Relevant, " is "+measureName(source.Text(y.Expr), y.Value)
		if k := distance.Lo; k.Sign() > 0 {
			relation += fmt.Sprintf(" + %v", k)
		} else if k.Sign() < 0 {
			relation += fmt.Sprintf(" - %v", k.Neg())
		}
	}
	cited := x
	if !evidence.Learned(f, x) && evidence.Learned(f, y) {
		cited = y
	}
	return measureName(source.Text(x.Expr), x.Value) + relation + " " + evidence.Because(f, d, cited)
}

// bound words the side of the range of s that faces other.
func bound(d report.Draft, f *valueflow.Func, s evidence.Subject, other interval, e env) string {
	name, own := measureName(source.Text(s.Expr), s.Value), rangeOf(s.Value, e)
	text := fmt.Sprintf("%s is at least %v", name, own.Lo)
	s.Relevant = func(f valueflow.Fact) bool {
		return f.Op != token.LSS && f.Op != token.LEQ && narrowsEnd(f, own.Lo.Sub(one), e)
	}
	if own.IsPoint() {
		text, s.Relevant = fmt.Sprintf("%s is %v", name, own.Lo), nil
	} else if !other.Lo.Less(own.Hi) || own.Lo.Less(other.Lo) && !other.Hi.Less(own.Hi) {
		text = fmt.Sprintf("%s is at most %v", name, own.Hi)
		s.Relevant = func(f valueflow.Fact) bool {
			return f.Op != token.GTR && f.Op != token.GEQ && narrowsEnd(f, own.Hi.Add(one), e)
		}
	}
	return text + " " + evidence.Because(f, d, s)
}

// narrowsEnd is false for a != that cannot have removed the value just outside a range.
func narrowsEnd(f valueflow.Fact, outside monotone.Bound, e env) bool {
	return f.Op != token.NEQ || f.Y != nil && rangeOf(f.Y, e).Has(outside)
}

func mustPanic(r *report.Reporter, f *valueflow.Func, certain certainPanic) {
	node := f.Operation(certain.step)
	if node == nil || policy.IsDeliberatePanic(f.Source, node) {
		return
	}
	var exprs []ast.Expr // by operand
	what := ""
	switch n := node.(type) {
	case *ast.IndexExpr:
		exprs, what = []ast.Expr{n.X, n.Index}, source.Text(n)
	case *ast.SliceExpr:
		exprs, what = []ast.Expr{n.X, n.Low, n.High}, source.Text(n)
	case *ast.CallExpr:
		exprs, what = n.Args[1:], source.Text(n)
	case *ast.BinaryExpr:
		exprs, what = []ast.Expr{n.X, n.Y}, source.Text(n)
	case *ast.AssignStmt:
		exprs, what = []ast.Expr{n.Lhs[0], n.Rhs[0]}, source.Text(n.Lhs[0])+" "+n.Tok.String()+" "+source.Text(n.Rhs[0])
	default:
		return
	}
	e := certain.env
	failure, x, y := failureOf(certain.step, e)
	var subjects []evidence.Subject
	for _, v := range []*valueflow.Value{x, y} {
		i := slices.Index(certain.step.Args, v)
		if certain.step.Op == valueflow.Binary {
			i = 1
		}
		if v != nil && !f.Source.Pkg.IsConstant(exprs[i]) {
			subjects = append(subjects, evidence.Subject{Value: v, Expr: exprs[i], Block: certain.step.Block, Step: certain.step})
		}
	}
	if failure == atOrPast && rangeOf(y, e).Hi == zero {
		subjects = subjects[max(len(subjects)-1, 0):]
	}
	if len(subjects) == 0 {
		return
	}

	d := r.Add("mustpanic", node)
	var clauses []string
	switch v := f.Source.Pkg.Local(subjects[0].Expr); {
	case len(subjects) == 1 && v != nil && subjects[0].Value.Op == valueflow.Const && policy.IsUnassigned(f.Source, v):
		clauses = []string{fmt.Sprintf("%s is %v, as %s", measureName(v.Name(), subjects[0].Value), rangeOf(subjects[0].Value, e).Lo, policy.Unassigned(f.Source, d, v, nil))}
	case len(subjects) == 2 && rangeOf(x, e).Lo.Less(rangeOf(y, e).Hi):
		clauses = []string{whyByRelation(d, f, subjects[0], subjects[1], e)}
	default:
		for _, s := range subjects {
			var other interval
			if s.Value == x && y != nil {
				other = rangeOf(y, e)
			} else if y != nil {
				other = rangeOf(x, e)
			}
			clauses = append(clauses, bound(d, f, s, other, e))
		}
	}
	d.Say("%s always panics: %s", what, strings.Join(clauses, ", and "))
}

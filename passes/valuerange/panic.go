package valuerange

import (
	"fmt"
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// This file has mustpanic for the operations that panic on every value in the ranges of their operands:
//
//	wide := make([]int64, 0, n)
//	wide[0] = 1 // wide is empty

// operandsOf returns the expressions for the operands of step, whose source is n, and the text of the operation. An
// operand that the source does not spell is nil.
func operandsOf(n ast.Node, step *valueflow.Value) (operands []ast.Expr, text string) {
	switch n := n.(type) {
	case *ast.IndexExpr:
		return []ast.Expr{n.X, n.Index}, source.Text(n)
	case *ast.SliceExpr:
		return []ast.Expr{n.X, n.Low, n.High}, source.Text(n)
	case *ast.CallExpr:
		if step.Op == valueflow.ToArray {
			return []ast.Expr{n.Args[0], nil}, source.Text(n)
		}
		return n.Args[1:], source.Text(n) // make(T, length, capacity)
	case *ast.BinaryExpr:
		return []ast.Expr{n.X, n.Y}, source.Text(n)
	case *ast.AssignStmt: // such as x /= y
		text = source.Text(n.Lhs[0]) + " " + n.Tok.String() + " " + source.Text(n.Rhs[0])
		return []ast.Expr{n.Lhs[0], n.Rhs[0]}, text
	}
	return nil, ""
}

// mustPanic reports the step at site, which panics on all the values that its operands can have.
func mustPanic(r *report.Reporter, p *facts.Proofs, site facts.Site) {
	fn := r.Func
	step := site.Step
	node := p.Func.Operation(step)
	operands, text := operandsOf(node, step)
	if operands == nil {
		return
	}
	// x and y are the operands at fault, such as an index and its sequence; y may be nil. The subjects are those of
	// them that the message must explain: the ones that the source spells, and not as constants.
	failure, x, y := ranges.FailureOf(step, site.Env.Ranges)
	var subjects []evidence.Subject
	for _, v := range []*valueflow.Value{x, y} {
		i := slices.Index(step.Args, v)
		if step.Op == valueflow.Binary {
			i = 1 // the divisor or the shift count
		}
		isSpelled := v != nil && 0 <= i && i < len(operands)
		if isSpelled && operands[i] != nil && !fn.Pkg.IsConstant(operands[i]) {
			subjects = append(subjects, evidence.Subject{Value: v, Expr: operands[i]})
		}
	}
	w := newWording(p.GroundsAt(site))
	isEmpty := failure == ranges.AtOrPast && w.of(y).Hi.Sign() == 0
	if isEmpty {
		// Any index into an empty sequence fails, so only the sequence needs explaining.
		subjects = subjects[max(len(subjects)-1, 0):]
	}
	if len(subjects) == 0 && failure != ranges.PastCapacity {
		return
	}
	const deliberate = false
	d, ok := policy.AddFailure(r, "mustpanic", node, deliberate)
	switch {
	case !ok:
	case failure == ranges.PastCapacity:
		capacity := fmt.Sprintf("cap(%s) is at most %v %s", source.Text(operands[0]), w.of(y).Hi,
			evidence.Because(d, w.grounds, evidence.Subject{Value: step.Args[0], Expr: operands[0]}))
		if len(subjects) > 0 {
			capacity = w.bound(d, subjects[0], w.of(y)) + ", and " + capacity
		}
		d.Say("%s always panics: %s", text, capacity)
	default:
		d.Say("%s always panics: %s", text, w.failure(d, fn, subjects, x, y))
	}
}

// failure returns a clause that says why a step fails on the operand x, or on x and y.
func (w wording) failure(d report.Draft, fn *source.Func, subjects []evidence.Subject, x, y *valueflow.Value) string {
	first := subjects[0]
	v := fn.Pkg.Local(first.Expr)
	isOnly := len(subjects) == 1
	switch {
	case isOnly && first.Value.Op == valueflow.Const && policy.IsUnassigned(fn, v):
		return fmt.Sprintf("%s is %v, as %s",
			measureName(v.Name(), first.Value), w.of(first.Value).Lo, policy.Unassigned(fn, d, v, nil))
	case !isOnly && w.of(x).Lo.Less(w.of(y).Hi):
		return w.relation(d, first, subjects[1])
	}
	return w.bounds(d, subjects, x, y)
}

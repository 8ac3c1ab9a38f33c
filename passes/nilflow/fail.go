package nilflow

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// This file has mustpanic and mustblock, for the operations that fail on every execution because of a nil operand or a
// dynamic type:
//
//	if a == nil {
//		return a.name // mustpanic
//	}
//	var done chan int
//	done <- 1 // mustblock

// operandOf returns the operand on which step, whose source is n, fails, and the text by which a message names the
// step. The operand is nil if n has no known form.
func operandOf(n ast.Node, step *valueflow.Value) (operand ast.Expr, text string) {
	switch n := n.(type) {
	case *ast.SendStmt:
		return n.Chan, "sending on " + source.Text(n.Chan)
	case *ast.UnaryExpr:
		operand = n.X
	case *ast.SelectorExpr:
		operand = n.X
	case *ast.StarExpr:
		operand = n.X
	case *ast.IndexExpr:
		operand = n.X
		if step.Access() == valueflow.MapWrite {
			return operand, "writing " + source.Text(n)
		}
	case *ast.SliceExpr:
		operand = n.X
	case *ast.TypeAssertExpr:
		operand = n.X
	case *ast.CallExpr:
		operand = n.Fun
		if method, ok := ast.Unparen(n.Fun).(*ast.SelectorExpr); ok && step.Access() == valueflow.MethodCall {
			operand = method.X
		} else if step.Access() == valueflow.Close {
			operand = n.Args[0]
		}
	default:
		return nil, ""
	}
	return operand, source.Text(n.(ast.Expr))
}

// mustFail reports a step that always panics or blocks.
func mustFail(r *report.Reporter, p *facts.Proofs, site facts.Site) {
	fn := r.Func
	step := site.Step
	node := p.Func.Operation(step) // the whole operation, such as a.name or done <- 1
	if stmt, ok := node.(*ast.DeferStmt); ok {
		node = stmt.Call
	} else if stmt, ok := node.(*ast.GoStmt); ok {
		node = stmt.Call
	}
	operand, text := operandOf(node, step)
	if operand == nil {
		return
	}
	check := "mustpanic"
	verb := "always panics"
	// A deliberate failure is an idiom, which only -strict shows. An author who spells out the nil, as in
	// (*T)(nil).name, knows what will happen.
	deliberate := fn.Pkg.IsNil(operand)
	if step.Access() == valueflow.Communication {
		check = "mustblock"
		verb = "blocks for ever"
		deliberate = deliberate || isMeantToBlock(fn, node, operand)
	}
	d, ok := policy.AddFailure(r, check, node, deliberate)
	if ok {
		subject := evidence.Subject{Value: step.Args[0], Expr: throughEmbedded(fn.Pkg, node, operand, step)}
		d.Say("%s %s: %s", text, verb, why(d, p.GroundsAt(site), subject, site.Env.Nilness.Get(subject.Value), step))
	}
}

// isMeantToBlock reports whether n, an operation on a nil channel, is a case of a select, or discards a receive from a
// local channel that has no other use.
func isMeantToBlock(fn *source.Func, n ast.Node, channel ast.Expr) bool {
	ancestors := fn.Ancestors(n)
	isItsCase := func(outer ast.Node) bool {
		clause, ok := outer.(*ast.CommClause)
		return ok && clause.Comm != nil && source.Contains(clause.Comm, n.Pos())
	}
	// The clause is the parent of a send, and the grandparent of a receive, which stands in a statement.
	if slices.ContainsFunc(ancestors[:2], isItsCase) {
		return true
	}
	_, discards := ancestors[0].(*ast.ExprStmt)
	v := fn.Pkg.Local(channel)
	return discards && v != nil && !source.Any(fn.Body, func(other ast.Node) bool {
		id, _ := other.(*ast.Ident)
		return fn.Pkg.Info.Uses[id] == v && !source.Contains(n, id.Pos())
	})
}

// rangeOverNil reports a range over a nil channel, function or pointer to an array.
func rangeOverNil(r *report.Reporter, p *facts.Proofs, site facts.Site) {
	fn := r.Func
	operand := site.Step.Node // the x of range x, which a Ranged step carries; no Operation has to be sought
	check := "mustpanic"
	verb := "always panics"
	t := fn.Pkg.Info.TypeOf(operand)
	switch t.Underlying().(type) {
	case *types.Chan:
		check = "mustblock"
		verb = "blocks for ever"
	case *types.Signature:
	case *types.Pointer:
		// A range over a nil pointer to an array panics only if it reads an element, as for _, x := range p does.
		// An empty array has none, and for i := range p needs only the type of p, so p does not count as evaluated.
		readsElements := sharing.Of(fn).IsEvaluated(operand.Pos()) && source.ArrayOf(t).Len() > 0
		if !readsElements {
			return
		}
	default:
		return
	}
	deliberate := fn.Pkg.IsNil(operand) // the nil is spelled out, which is an idiom
	d, ok := policy.AddFailure(r, check, operand, deliberate)
	if ok {
		subject := evidence.Subject{Value: site.Step.Args[0], Expr: operand}
		reason := why(d, p.GroundsAt(site), subject, site.Env.Nilness.Get(subject.Value), site.Step)
		d.Say("the range over %s %s: %s", source.Text(operand), verb, reason)
	}
}

// throughEmbedded returns the expression that a message should call nil. That is operand, unless node selects through
// an embedded field of operand and the step v fails on that field. The result is then an identifier whose name
// describes the field.
func throughEmbedded(pkg *source.Package, node ast.Node, operand ast.Expr, v *valueflow.Value) ast.Expr {
	if call, ok := node.(*ast.CallExpr); ok {
		node = ast.Unparen(call.Fun)
	}
	selector, _ := node.(*ast.SelectorExpr)
	selection := pkg.Info.Selections[selector]
	if selection == nil || selector.X != operand || len(selection.Index()) < 2 {
		return operand // no embedded field is on the way
	}
	// If p.name stands for p.inner.name, go/ssa puts the implicit selection of inner, which dereferences p, at the
	// start of the selector, and the selection of name, which dereferences p.inner, at name. Deeper embedding has more
	// implicit selections at the start, and they are not told apart from the first.
	if source.Under[*types.Pointer](selection.Recv()) != nil && v.Pos == selector.Pos() {
		return operand
	}
	return &ast.Ident{NamePos: operand.Pos(), Name: fmt.Sprintf("a field embedded in %s", source.Text(operand))}
}

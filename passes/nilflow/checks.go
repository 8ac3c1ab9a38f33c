package nilflow

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// holds words a closed set of dynamic types.
func (d *domain) holds(pkg *source.Package, known fact) string {
	var names []string
	for _, t := range d.typesIn(known.Second.members) {
		names = append(names, pkg.TypeText(t))
	}
	if known.First&isNil != 0 {
		names = append(names, "nil")
	}
	return "holds " + report.List(names, "or")
}

func (d *domain) decidedCondition(f *valueflow.Func, decided valueflow.Decision[fact]) *policy.Verdict {
	v, cond, e := &policy.Verdict{Holds: decided.Holds}, decided.Block.Branch.Cond, decided.Env
	subjects := evidence.DecidedOperands(f, decided)
	if cond.Op == valueflow.TypeTest {
		// If ok itself has been tested, this is about a boolean and not a type.
		if d.tested(e.Get(cond.Args[0]), cond.Target(), !decided.Holds).First != 0 || evidence.TestsOf(f, evidence.Subject{Value: cond, Block: decided.Block}) != nil {
			return v
		}
		if assertion, ok := f.Operation(cond).(*ast.TypeAssertExpr); ok {
			subjects = []evidence.Subject{{Value: cond.Args[0], Expr: assertion.X, Block: decided.Block}}
		}
	} else if !(cond.IsComparison() && cond.Args[0].Nilable()) && !isClassifiedNil(cond, e) {
		return v
	}
	if len(subjects) == 1 && subjects[0].Value == cond { // a variable that holds the outcome
		subjects = nil
		for _, operand := range cond.Args {
			if operand.Node != nil && operand.Op != valueflow.Const {
				subjects = append(subjects, evidence.Subject{Value: operand, Expr: operand.Node, Block: decided.Block})
			}
		}
	}
	if len(subjects) > 1 { // in err == io.EOF, the sentinel needs no evidence
		subjects = slices.DeleteFunc(subjects, func(s evidence.Subject) bool { return e.Get(s.Value).First != isNil })
	}
	if len(subjects) == 0 || fillsInDefault(f, decided.Block.Branch.Expr, subjects[0]) {
		return v
	}
	for i, s := range subjects {
		subjects[i].Relevant = d.relevant(e.Get(s.Value), cond.Target())
	}
	v.Stale = cond.Op != valueflow.TypeTest && evidence.Learned(f, subjects...)
	v.Check, v.Learned = "nilcond", v.Stale || cond.Op == valueflow.TypeTest
	v.Why = func(draft report.Draft) string {
		draft.PeersReportAt("nilness govet SA4023 SA5010 staticcheck", cond.Pos) // the outcome may be kept in a variable
		var clauses []string
		for _, s := range subjects {
			clauses = append(clauses, d.why(draft, f, s, e.Get(s.Value), cond.Op == valueflow.TypeTest))
		}
		return strings.Join(clauses, ", and ")
	}
	return v
}

// fillsInDefault recognises if x.f == nil { x.f = … } on a field that was just
// made. The guard keeps the code right when someone edits the literal.
func fillsInDefault(f *valueflow.Func, test ast.Expr, s evidence.Subject) bool {
	if _, isField := s.Expr.(*ast.SelectorExpr); !isField || s.Value.Op != valueflow.Fresh {
		return false
	}
	stmt, ok := f.Source.Ancestors(test)[0].(*ast.IfStmt)
	if !ok || stmt.Else != nil || len(stmt.Body.List) != 1 {
		return false
	}
	assign, ok := stmt.Body.List[0].(*ast.AssignStmt)
	return ok && types.ExprString(assign.Lhs[0]) == types.ExprString(s.Expr)
}

// relevant picks the facts that explain known, for a nil test or else a test for target.
func (d *domain) relevant(known fact, target types.Type) func(valueflow.Fact) bool {
	return func(f valueflow.Fact) bool {
		switch {
		case known.First == isNil:
			return f.Type == nil && f.Op == token.EQL
		case target == nil:
			return f.Type != nil && f.Op == token.EQL || f.Type == nil && f.Op != token.GEQ && (f.Y == nil || (f.Y.Op == valueflow.Const) == (f.Op == token.NEQ))
		}
		return f.Type != nil && (f.Op == token.EQL || !known.Second.open || d.passing(f.Type)&d.bits[target] != 0)
	}
}

// why says what is known about s, and from where.
func (d *domain) why(draft report.Draft, f *valueflow.Func, s evidence.Subject, known fact, aboutTypes bool) string {
	pkg, name := f.Source.Pkg, source.Text(s.Expr)
	state := "is not nil"
	switch {
	case known.First == isNil:
		state = "is nil"
		if v := pkg.Local(s.Expr); v != nil && s.Value.Op == valueflow.Const && policy.IsUnassigned(f.Source, v) {
			return name + " is nil, as " + policy.Unassigned(f.Source, draft, v, s.Expr)
		}
	case aboutTypes && !known.Second.open:
		state = d.holds(pkg, known)
	case aboutTypes:
		state = "has been found not to have this type"
	case s.Value.Op == valueflow.Box:
		state = "is never nil, as it holds a value of type " + pkg.TypeText(s.Value.Target())
	}
	because := evidence.Because(f, draft, s)
	if followsUse := evidence.TestsOf(f, s) == nil && evidence.Learned(f, s); followsUse && !aboutTypes {
		draft.PeersReportAt("SA5011 staticcheck", draft.Related[len(draft.Related)-1].Pos) // the use that was just cited
	}
	return name + " " + state + " " + because
}

func (d *domain) mustPanic(r *report.Reporter, f *valueflow.Func, v *valueflow.Value, e env) {
	node := f.Operation(v)
	if stmt, ok := node.(*ast.DeferStmt); ok {
		node = stmt.Call
	} else if stmt, ok := node.(*ast.GoStmt); ok {
		node = stmt.Call
	}
	var operand ast.Expr
	switch n := node.(type) {
	case *ast.SelectorExpr:
		operand = n.X
	case *ast.StarExpr:
		operand = n.X
	case *ast.IndexExpr:
		operand = n.X
	case *ast.SliceExpr:
		operand = n.X
	case *ast.TypeAssertExpr:
		operand = n.X
	case *ast.CallExpr:
		operand = n.Fun
		if method, ok := ast.Unparen(n.Fun).(*ast.SelectorExpr); ok && v.Access() == valueflow.MethodCall {
			operand = method.X
		} else if v.Access() == valueflow.Close {
			operand = n.Args[0]
		}
	default:
		return
	}
	if policy.IsDeliberatePanic(f.Source, node) || f.Source.Pkg.IsNil(operand) {
		return
	}
	what := source.Text(node.(ast.Expr))
	if v.Access() == valueflow.MapWrite {
		what = "writing " + what
	}
	draft := r.Add("mustpanic", node)
	subject := evidence.Subject{Value: v.Args[0], Expr: throughEmbedded(f.Source.Pkg, node, operand, v), Block: v.Block, Step: v}
	subject.Relevant = d.relevant(e.Get(v.Args[0]), v.Target())
	draft.Say("%s always panics: %s", what, d.why(draft, f, subject, e.Get(v.Args[0]), v.Op == valueflow.Assert))
}

// throughEmbedded returns operand, or the embedded field of it that is really nil.
func throughEmbedded(pkg *source.Package, node ast.Node, operand ast.Expr, v *valueflow.Value) ast.Expr {
	if call, ok := node.(*ast.CallExpr); ok {
		node = ast.Unparen(call.Fun)
	}
	selector, _ := node.(*ast.SelectorExpr)
	selection := pkg.Info.Selections[selector]
	if selection == nil || selector.X != operand || len(selection.Index()) < 2 {
		return operand
	}
	if source.Under[*types.Pointer](selection.Recv()) != nil && v.Pos == selector.Pos() {
		return operand
	}
	return &ast.Ident{NamePos: operand.Pos(), Name: fmt.Sprintf("a field embedded in %s", source.Text(operand))}
}

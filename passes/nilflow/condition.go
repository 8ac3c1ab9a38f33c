package nilflow

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/nilness"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// This file has nilcond, which reports a nil test or type test that always goes one way:
//
//	if err != nil {
//		return err
//	}
//	if err != nil { // always false

// decidedCondition returns the nilcond verdict for a decision, or nil if this pass has none.
func decidedCondition(p *facts.Proofs, decided facts.Decision) *policy.Verdict {
	if !p.ByNilness(decided) {
		return nil
	}
	f := p.Func
	cond := decided.Cond
	e := decided.Env.Nilness
	subjects := evidence.Operands(f, decided)
	// If the condition is a variable, as in ok := p != nil; if ok, speak of the test that it holds.
	if evidence.IsVariable(decided, subjects) {
		subjects = evidence.HeldOperands(f, cond)
	}
	if len(subjects) > 1 { // in err == io.EOF, the sentinel needs no evidence
		isNotNil := func(s evidence.Subject) bool { return e.Get(s.Value).First != nilness.Nil }
		subjects = slices.DeleteFunc(subjects, isNotNil)
	}
	if len(subjects) == 0 {
		return nil
	}
	grounds := p.GroundsOf(decided)
	aboutTypes := cond.Op == valueflow.TypeTest
	// A clash is a method that the operand and the asserted type have with different signatures, so no value can pass.
	v := &policy.Verdict{Check: "nilcond", Tests: evidence.Tests(grounds), Impossible: cond.Clash() != nil}
	v.Stale = !aboutTypes && evidence.Learned(grounds, subjects...)
	v.Learned = v.Stale || aboutTypes
	v.Meant = fillsInDefault(f, decided.Expr, subjects[0])
	v.Why = func(draft report.Draft) string {
		// The peers report the comparison, which is elsewhere if a variable holds its outcome.
		draft.PeersReportAt("nilness govet SA4023 SA5010 staticcheck", cond.Pos)
		var clauses []string
		for _, s := range subjects {
			clauses = append(clauses, why(draft, grounds, s, e.Get(s.Value), cond))
		}
		return strings.Join(clauses, ", and ")
	}
	return v
}

// fillsInDefault reports whether test is the condition of if x.f == nil { x.f = … }, on a field that was just made. The
// guard keeps the code right when someone edits the literal.
func fillsInDefault(f *valueflow.Func, test ast.Expr, s evidence.Subject) bool {
	if _, isField := s.Expr.(*ast.SelectorExpr); !isField || s.Value.Op != valueflow.Fresh {
		return false
	}
	stmt, ok := f.Source.Ancestors(test)[0].(*ast.IfStmt)
	if !ok || stmt.Else != nil || len(stmt.Body.List) != 1 {
		return false
	}
	assign, ok := stmt.Body.List[0].(*ast.AssignStmt)
	return ok && mentions(f, assign.Lhs[0], s.Expr)
}

// holds returns a phrase such as "holds *T or nil" for known, whose set of dynamic types must be closed: it lists all
// that the interface can hold.
func holds(p *facts.Product, known nilness.Fact) string {
	var names []string
	held, _ := p.Nilness.Types(known)
	for _, t := range held {
		names = append(names, p.Graph.Source.Pkg.TypeText(t))
	}
	if known.First&nilness.Nil != 0 {
		names = append(names, "nil")
	}
	return "holds " + report.List(names, "or")
}

// why returns a clause that says what is known about s, which is an operand of step, and cites the evidence.
func why(
	draft report.Draft, grounds facts.Grounds, s evidence.Subject, known nilness.Fact, step *valueflow.Value,
) string {
	p := grounds.Proofs
	fn := p.Func.Source
	pkg := p.Func.Source.Pkg
	name := source.Text(s.Expr)
	_, closed := p.Nilness.Types(known)
	state := "is not nil"
	aboutTypes := step.Is(valueflow.TypeTest, valueflow.Assert)
	v := pkg.Local(s.Expr)
	switch {
	case step.Clash() != nil:
		return fmt.Sprintf("%s has a method %s, which %s has with another signature",
			name, step.Clash().Name(), pkg.TypeText(step.Target()))
	case known.First == nilness.Nil && s.Value.Op == valueflow.Const && policy.IsUnassigned(fn, v):
		return name + " is nil, as " + policy.Unassigned(fn, draft, v, s.Expr)
	case known.First == nilness.Nil:
		state = "is nil"
	case aboutTypes && closed:
		state = holds(p.Product, known)
	case aboutTypes:
		state = "has been found not to have this type"
	case s.Value.Op == valueflow.Box:
		state = "is never nil, as it holds a value of type " + pkg.TypeText(s.Value.Target())
	case s.Value.Op == valueflow.Fresh && isSentinel(pkg, s.Expr):
		return name + " is one of the standard library's errors, which are never nil"
	}
	own := grounds.About(s.Value)
	if len(own.Tests) == 0 && !aboutTypes {
		// staticcheck reports the earlier dereference, and not the test.
		for _, use := range evidence.Uses(own) {
			draft.PeersReportAt("SA5011 staticcheck", use.Pos())
		}
	}
	return name + " " + state + " " + evidence.Because(draft, grounds, s)
}

// isSentinel reports whether e names a variable that a model says is never nil, such as io.EOF.
func isSentinel(pkg *source.Package, e ast.Expr) bool {
	return pkg.Models.OfVariable(pkg.Object(e)).Has(model.NonNil)
}

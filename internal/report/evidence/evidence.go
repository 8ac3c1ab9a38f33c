// Package evidence finds where the knowledge about a value comes from, and words that for a message.
package evidence

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
)

// measure returns the value that facts about v are really about.
func measure(v *valueflow.Value) *valueflow.Value {
	for v != nil && (v.Op == valueflow.Len || v.Op == valueflow.Convert) {
		v = v.Args[0]
	}
	return v
}

// TestsOf returns the conditions on the way to s that say something about it, nearest first.
func TestsOf(f *valueflow.Func, s Subject) (tests []ast.Node) {
	v := measure(s.Value)
	if isMade(v) {
		return nil
	}
	for guard := range f.Guards(s.Block) {
		mentions := slices.ContainsFunc(guard.Facts, func(fact valueflow.Fact) bool {
			if measure(fact.Y) == v {
				fact.X, fact.Y = fact.Y, fact.X
				fact.Op, _ = source.Mirror(fact.Op)
			}
			return measure(fact.X) == v && (s.Relevant == nil || s.Relevant(fact))
		})
		if mentions && guard.Block.Branch.Expr != nil {
			tests = append(tests, guard.Block.Branch.Expr)
		}
	}
	return tests
}

// useOf returns an operation that comes before s on every path, and would have
// panicked if s had been nil, too small, or of another type.
func useOf(f *valueflow.Func, s Subject) ast.Node {
	v := measure(s.Value)
	for block := s.Block; block != nil && !isMade(v); block = f.Dominator(block) {
		for _, step := range block.Values {
			if step == s.Step {
				break
			}
			taught, operands := valueflow.Fact{X: v, Op: token.GEQ}, step.Args
			switch {
			case step.Op == valueflow.Deref && step.Access() != valueflow.DeferredCall:
				taught.Op = token.NEQ
			case step.Op == valueflow.Assert:
				taught.Op, taught.Type = token.EQL, step.Target()
			case step.IsDivision():
				operands = operands[1:]
			case step.Op != valueflow.Index && step.Op != valueflow.Slice && step.Op != valueflow.MakeSlice:
				continue
			}
			if slices.ContainsFunc(operands, func(arg *valueflow.Value) bool { return measure(arg) == v }) && s.Relevant != nil && s.Relevant(taught) {
				if n := f.Operation(step); n != nil {
					return n
				}
			}
		}
	}
	return nil
}

// Origins returns where the values that reach v through phis are spelled.
func Origins(f *valueflow.Func, v *valueflow.Value) []ast.Node {
	return origins(f, v, f.Flow.Reachable)
}

func origins(f *valueflow.Func, v *valueflow.Value, reached func(block int) bool) (nodes []ast.Node) {
	seen := map[*valueflow.Value]bool{}
	for stack := []*valueflow.Value{v}; len(stack) > 0; {
		v := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[v] {
			continue
		}
		seen[v] = true
		switch {
		case v.Op == valueflow.Phi:
			for i, e := range f.Flow.In(v.Block.Index) {
				if reached(e.From) {
					stack = append(stack, v.Args[i])
				}
			}
		case v.Op == valueflow.Const && v.Node != nil && !isAssigned(f, v.Node):
		case v.Pos.IsValid():
			nodes = append(nodes, report.At(v.Pos))
		case v.Node != nil:
			nodes = append(nodes, v.Node)
		}
	}
	return nodes
}

// isAssigned reports whether e is the target of an assignment or declaration, or a value in a literal.
func isAssigned(f *valueflow.Func, e ast.Expr) bool {
	switch parent := f.Source.Ancestors(e)[0].(type) {
	case *ast.AssignStmt:
		return e.Pos() < parent.TokPos
	case *ast.ValueSpec:
		return e.Pos() <= parent.Names[len(parent.Names)-1].Pos()
	case *ast.SelectorExpr:
		return parent.Sel == e && isAssigned(f, parent)
	}
	return f.Source.Pkg.IsConstant(e)
}

// A Subject is a value as a message names it.
type Subject struct {
	Value *valueflow.Value
	Expr  ast.Expr // may be nil
	Block *valueflow.Block
	Step  *valueflow.Value // where it is used; nil for the branch of Block

	// Relevant, if set, picks the facts that can be evidence. They have Value on the left.
	Relevant func(valueflow.Fact) bool

	reached func(block int) bool
}

// Learned reports whether an earlier test or use says something about one of the subjects.
func Learned(f *valueflow.Func, subjects ...Subject) bool {
	return slices.ContainsFunc(subjects, func(s Subject) bool {
		if TestsOf(f, s) != nil || useOf(f, s) != nil {
			return true
		}
		return s.Value.Op == valueflow.Inherited && Learned(s.outside())
	})
}

// outside returns the subject that an inherited one was in the enclosing function.
func (s Subject) outside() (*valueflow.Func, Subject) {
	step, f := s.Value.Capture()
	return f, Subject{Value: step.Args[0], Expr: s.Expr, Block: step.Block, Step: step, Relevant: s.Relevant}
}

// Because words where the knowledge about s comes from, as in "after the test at line 4".
func Because(f *valueflow.Func, d report.Draft, s Subject) string {
	if tests := TestsOf(f, s); tests != nil {
		if s.Value.Class != valueflow.Integer {
			tests = tests[:1]
		}
		noun := "test"
		if tests = tests[:min(len(tests), 2)]; len(tests) > 1 {
			noun = "tests"
		}
		return "after the " + noun + " at " + d.Cite("tested here", tests...)
	}
	if use := useOf(f, s); use != nil {
		return "since " + d.Cite("used here", use) + " would have panicked otherwise"
	}
	if s.Value.Op == valueflow.Inherited {
		outer, s := s.outside()
		return Because(outer, d, s)
	}
	if s.reached == nil {
		s.reached = f.Flow.Reachable
	}
	made := origins(f, measure(s.Value), s.reached)
	if v := f.Source.Pkg.RootVariable(s.Expr); v != nil && len(made) == 0 {
		return "since its declaration at " + d.Cite(v.Name()+" is declared here", report.NameOf(v))
	}
	made = slices.DeleteFunc(made, func(n ast.Node) bool { return s.Expr != nil && source.Contains(s.Expr, n.Pos()) })
	switch {
	case len(made) == 0:
		return "by the way it is computed"
	case s.Value.Op == valueflow.Phi:
		return "on every path from " + d.Cite("it gets its value here", made...)
	}
	return "from " + d.Cite("it gets its value here", made...)
}

// Operands returns the subjects that the branch of block compares, or just its
// condition if that is no comparison. Constant expressions are left out.
func Operands(f *valueflow.Func, block *valueflow.Block) (subjects []Subject) {
	cond, e := block.Branch.Cond, block.Branch.Expr
	values, exprs := []*valueflow.Value{cond}, []ast.Expr{e}
	binary, isBinary := e.(*ast.BinaryExpr)
	call, isCall := e.(*ast.CallExpr)
	switch tag := tagOf(f, e); {
	case tag != nil && cond.Op == valueflow.TypeTest:
		values, exprs = cond.Args, []ast.Expr{tag}
	case tag != nil && cond.IsComparison():
		values, exprs = cond.Args, []ast.Expr{tag, e}
	case isBinary && cond.IsComparison() && cond.Pos == binary.OpPos:
		values, exprs = cond.Args, []ast.Expr{binary.X, binary.Y}
	case isCall && cond.Op == valueflow.Call:
		values, exprs = cond.Args[:1], call.Args[:1]
	}
	for i, e := range exprs {
		if pkg := f.Source.Pkg; !pkg.IsConstant(e) && !pkg.IsNil(e) {
			subjects = append(subjects, Subject{Value: values[i], Expr: ast.Unparen(e), Block: block})
		}
	}
	return subjects
}

// DecidedOperands is like [Operands], for subjects whose evidence leaves out code that never runs.
func DecidedOperands[T comparable](f *valueflow.Func, d valueflow.Decision[T]) []Subject {
	subjects := Operands(f, d.Block)
	for i := range subjects {
		subjects[i].reached = d.Reached
	}
	return subjects
}

// tagOf returns what a switch compares e with, if e is one of its cases.
func tagOf(f *valueflow.Func, e ast.Expr) ast.Expr {
	ancestors := f.Source.Ancestors(e)
	if _, isCase := ancestors[0].(*ast.CaseClause); !isCase {
		return nil
	}
	if stmt, ok := ancestors[2].(*ast.TypeSwitchStmt); ok {
		return source.SwitchOperand(stmt)
	}
	return ancestors[2].(*ast.SwitchStmt).Tag
}

// Returned returns the comparison that the step v is, if a return statement has it as a result.
func Returned(f *valueflow.Func, v *valueflow.Value) ast.Expr {
	if e, ok := v.Node.(*ast.BinaryExpr); ok && v.IsComparison() {
		if _, ok := f.Source.Ancestors(e)[0].(*ast.ReturnStmt); ok {
			return e
		}
	}
	return nil
}

// isMade reports whether all that is known of v follows from how it is made.
func isMade(v *valueflow.Value) bool {
	return v.Op == valueflow.Const || v.Op == valueflow.Fresh || v.Op == valueflow.Box
}

package evidence

import (
	"go/ast"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// A Subject is a value as a message names it.
type Subject struct {
	Value *valueflow.Value
	Expr  ast.Expr // may be nil
}

// Operands returns the subjects that d compares, or just its condition if that
// is not spelled as a comparison there. Constant expressions are left out.
func Operands(f *valueflow.Func, d facts.Decision) (subjects []Subject) {
	cond := d.Cond
	e := d.Expr
	values := []*valueflow.Value{cond}
	exprs := []ast.Expr{e}
	binary, isBinary := e.(*ast.BinaryExpr)
	call, isCall := e.(*ast.CallExpr)
	tag := tagOf(f.Graph, e)
	switch {
	case tag != nil && cond.Op == valueflow.TypeTest: // switch x.(type) { case T: }
		values = cond.Args
		exprs = []ast.Expr{tag}
	case tag != nil && cond.IsComparison(): // switch x { case y: }
		values = cond.Args
		exprs = []ast.Expr{tag, e}
	case isBinary && cond.IsComparison() && cond.Pos == binary.OpPos: // x < y
		values = cond.Args
		exprs = []ast.Expr{binary.X, binary.Y}
	case isCall && cond.Op == valueflow.Call: // errors.Is(x, target)
		values = cond.Args[:1]
		exprs = call.Args[:1]
	}
	for i, e := range exprs {
		pkg := f.Source.Pkg
		if !pkg.IsConstant(e) && !pkg.IsNil(e) {
			subjects = append(subjects, Subject{Value: values[i], Expr: ast.Unparen(e)})
		}
	}
	return subjects
}

// IsVariable reports whether the only subject of d is its condition, which a variable then holds.
func IsVariable(d facts.Decision, subjects []Subject) bool {
	return len(subjects) == 1 && subjects[0].Value == d.Cond
}

// HeldOperands returns the operands of cond, a comparison or assertion whose outcome a variable holds. It returns x for
// the test of ok in:
//
//	_, ok := x.(T)
//	if ok {…}
func HeldOperands(f *valueflow.Func, cond *valueflow.Value) []Subject {
	switch operation := f.Operation(cond).(type) {
	case *ast.TypeAssertExpr:
		return []Subject{{cond.Args[0], operation.X}}
	case *ast.BinaryExpr, *ast.CallExpr:
		return Operands(f, facts.Decision{Cond: cond, Expr: operation.(ast.Expr)})
	}
	return nil
}

// tagOf returns the operand of the switch of which e is a case, or nil if e is not a case or the switch has no operand.
func tagOf(f *valueflow.Graph, e ast.Expr) ast.Expr {
	ancestors := f.Source.Ancestors(e)
	if _, isCase := ancestors[0].(*ast.CaseClause); !isCase {
		return nil
	}
	// ancestors[1] is the body of the switch.
	if stmt, ok := ancestors[2].(*ast.TypeSwitchStmt); ok {
		return source.SwitchOperand(stmt)
	}
	return ancestors[2].(*ast.SwitchStmt).Tag
}

package nilflow

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file finds, for nilerror, the error that has failed on the way to a use of a nil one:
//
//	if writeErr := write(); writeErr != nil { // the failure
//		return err // the use
//	}

// A failure is an error that a test has found not to be nil.
type failure struct {
	err, test ast.Expr
	certain   bool // the failure is the only way into the branch, and not one operand of an ||
}

// failureAt returns the nearest failure whose branch leads to use, or nil. There is none if an error has been found nil
// since, if a later test has recognised the failure as being of a particular kind, or if the used error gets its value
// only after the failure. A kind is recognised by a test such as errors.Is(writeErr, fs.ErrNotExist), after which nil
// may be the right answer.
func failureAt(f *valueflow.Func, use *valueflow.Value) *failure {
	pkg := f.Source.Pkg
	var recognitions []ast.Expr // the conditions between the failure and use that have matched
	for guard, certain := range f.Approaches(use.Block) {
		test := guard.Block.Branch.Expr
		if test == nil || !certain && !isInBodyOf(f, test, use) {
			continue
		}
		err := comparedWithNil(pkg, test)
		if err == nil {
			if matches(guard) {
				// A variable may hold the outcome, so note the comparison that it comes from too.
				recognitions = append(recognitions, test, cmp.Or(guard.Block.Branch.Cond.Node, test))
			}
			continue
		}
		// The last fact that the edge teaches is err == nil or err != nil.
		failed := guard.Facts[len(guard.Facts)-1].Op == token.NEQ
		if !source.HoldsError(pkg.Info.TypeOf(err)) || !certain && !failed {
			continue
		}
		examinesErr := func(condition ast.Expr) bool { return examines(f, condition, err) }
		recognised := slices.ContainsFunc(recognitions, examinesErr)
		if !failed || recognised || !isDefinedBefore(f, use.Args[0], guard.Block) {
			return nil
		}
		return &failure{err, test, certain}
	}
	return nil
}

// comparedWithNil returns x if test compares x with nil, and otherwise nil.
func comparedWithNil(pkg *source.Package, test ast.Expr) ast.Expr {
	comparison, _ := test.(*ast.BinaryExpr)
	switch {
	case comparison == nil:
	case pkg.IsNil(comparison.Y):
		return comparison.X
	case pkg.IsNil(comparison.X):
		return comparison.Y
	}
	return nil
}

// matches reports whether guard is the edge on which its test has found a match: the false edge of a !=, or the true
// edge of any other test.
func matches(guard valueflow.Guard) bool {
	comparison, _ := guard.Block.Branch.Expr.(*ast.BinaryExpr)
	asksForDifference := comparison != nil && comparison.Op == token.NEQ
	// The first fact that an edge teaches is the truth value of its condition.
	return constant.BoolVal(guard.Facts[0].Y.Constant()) != asksForDifference
}

// isInBodyOf reports whether use is in the body of the if statement that test belongs to.
func isInBodyOf(f *valueflow.Func, test ast.Expr, use *valueflow.Value) bool {
	stmt, ok := enclosingStatement(f.Source.Ancestors(test)).(*ast.IfStmt)
	return ok && source.Contains(stmt.Body, use.Pos)
}

func enclosingStatement(ancestors []ast.Node) ast.Node {
	for _, n := range ancestors {
		if _, ok := n.(ast.Stmt); ok {
			return n
		}
	}
	return nil
}

// examines reports whether a condition is about err, directly or through an assertion or switch on it.
func examines(f *valueflow.Func, condition, err ast.Expr) bool {
	for _, outer := range f.Source.Ancestors(condition) {
		switch stmt := outer.(type) {
		case *ast.IfStmt:
			return mentions(f, condition, err) || mentions(f, stmt.Init, err)
		case *ast.SwitchStmt:
			return mentions(f, condition, err) || mentions(f, stmt.Tag, err)
		case *ast.TypeSwitchStmt:
			return mentions(f, stmt.Assign, err)
		}
	}
	return mentions(f, condition, err)
}

// isDefinedBefore reports whether v has its value before the branch that ends the block test. A constant has no block,
// so the positions of its origins decide.
func isDefinedBefore(f *valueflow.Func, v *valueflow.Value, test *valueflow.Block) bool {
	if v.Op != valueflow.Const {
		return f.Dominates(v.Block, test)
	}
	isAfterTest := func(n ast.Node) bool { return n.Pos() > test.Branch.Expr.Pos() }
	return !slices.ContainsFunc(evidence.Origins(f, v), isAfterTest)
}

// mentions reports whether n, which may be nil, contains the same expression as e.
func mentions(f *valueflow.Func, n ast.Node, e ast.Expr) bool {
	terms := varflow.NewTerms(varflow.GraphAt(f.Source, e.Pos()))
	return n != nil && source.Any(n, func(n ast.Node) bool {
		other, ok := n.(ast.Expr)
		return ok && terms.Alike(e, other)
	})
}

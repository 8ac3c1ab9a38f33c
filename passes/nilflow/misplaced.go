package nilflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/flow/varflow"
)

// A misplacedNil is a nil error that a branch returns or passes on as it gives up, although no other error has failed
// there:
//
//	if !ok {
//		return nil, err // err was found nil further up
//	}
type misplacedNil struct {
	consequence string // the end of the message; empty if the nil is not misplaced
	idiom       bool
}

// misplacedNilAt classifies h, the handover of a nil error at use. The error can be misplaced only if h is directly in
// the body of an if statement, and the error is not a constant nil, such as a variable that nothing has assigned.
func misplacedNilAt(f *valueflow.Func, h handover, use *valueflow.Value) misplacedNil {
	fn := f.Source
	err := use.Node
	ancestors := fn.Ancestors(h.within)
	guard, _ := ancestors[min(1, len(ancestors)-1)].(*ast.IfStmt)
	if guard == nil || ancestors[0] != guard.Body || use.Args[0].Op == valueflow.Const {
		return misplacedNil{}
	}
	ret, returns := h.within.(*ast.ReturnStmt)
	returns = returns && h.call == nil
	isAboutErr := mentions(f, guard.Cond, err)
	switch {
	case isAboutErr && returns && isInverted(f, guard, ret, err):
		return misplacedNil{consequence: "while the code below goes on after a failure: the test looks inverted"}
	case isAboutErr: // the author has just tested the error, and so knows that it is nil
	case h.call != nil && !fn.MayReturn(h.call) && isOnlyReason(fn.Pkg, h):
		return misplacedNil{consequence: "so " + source.Text(h.call.Fun) + " gets no error to report"}
	case returns && returnsOnlyZeros(fn.Pkg, ret) && !defersOnResult(f):
		// Unless the condition looks like a failure, the branch may be an early success.
		return misplacedNil{consequence: "so this branch reports success", idiom: !testsForFailure(fn.Pkg, guard.Cond)}
	}
	return misplacedNil{}
}

// defersOnResult reports whether a defer statement in f mentions a named error result, and so may still turn success
// into failure.
func defersOnResult(f *valueflow.Func) bool {
	return source.Any(f.Node, func(n ast.Node) bool {
		stmt, ok := n.(*ast.DeferStmt)
		return ok && source.Any(stmt, func(n ast.Node) bool {
			id, _ := n.(*ast.Ident)
			v, ok := f.Source.Pkg.Info.Uses[id].(*types.Var)
			return ok && v.Kind() == types.ResultVar && source.IsError(v.Type())
		})
	})
}

// isInverted reports whether guard has the form if err == nil { return err }, and stands above work that needs err to
// be nil.
func isInverted(f *valueflow.Func, guard *ast.IfStmt, ret *ast.ReturnStmt, err ast.Expr) bool {
	fn, pkg := f.Source, f.Source.Pkg
	test, _ := ast.Unparen(guard.Cond).(*ast.BinaryExpr)
	isPlain := test != nil && test.Op == token.EQL && comparedWithNil(pkg, test) != nil
	if !isPlain || guard.Else != nil || len(guard.Body.List) > 1 {
		return false
	}
	ancestors := fn.Ancestors(guard)
	block, ok := ancestors[0].(*ast.BlockStmt)
	if !ok || !returnsOnlyZeros(pkg, ret) {
		return false
	}
	i := slices.Index(block.List, ast.Stmt(guard))
	below := block.List[i+1:]
	// The attempt is the statement that presumably sets err: the init statement, or else the one above.
	attempt := guard.Init
	if attempt == nil && i > 0 {
		attempt = block.List[i-1]
	}
	return len(below) > 0 && !isFallback(f, attempt, below, ancestors, err)
}

// isFallback reports whether the statements below deal with the failure of attempt: they look at err, call the same
// function again, or are in a loop that can retry. around holds the ancestors of the test of err.
func isFallback(f *valueflow.Func, attempt ast.Stmt, below []ast.Stmt, around []ast.Node, err ast.Expr) bool {
	pkg := f.Source.Pkg
	var callee types.Object
	results := varflow.Targets(attempt)
	if assign, ok := attempt.(*ast.AssignStmt); ok {
		if call, ok := ast.Unparen(assign.Rhs[0]).(*ast.CallExpr); ok {
			callee = pkg.Info.Uses[source.CalleeName(call)]
		}
	}
	for _, stmt := range below {
		if readsFirst(f, stmt, err) {
			return true
		}
		isResultRead := func(e ast.Expr) bool {
			return !source.IsError(pkg.Info.TypeOf(e)) && pkg.Local(e) != nil && readsFirst(f, stmt, e)
		}
		if slices.ContainsFunc(results, isResultRead) {
			return false // it uses what the failed attempt has returned
		}
		if callee != nil && pkg.Mentions(stmt, callee) {
			return true
		}
		if assigns(f, stmt, err) {
			break
		}
	}
	return slices.ContainsFunc(around, source.IsLoop)
}

// readsFirst reports whether stmt mentions e, and does not start by assigning it anew.
func readsFirst(f *valueflow.Func, stmt ast.Stmt, e ast.Expr) bool {
	return mentions(f, stmt, e) && !assigns(f, stmt, e)
}

// assigns reports whether stmt, or its init statement if it is an if, assigns e without reading it.
func assigns(f *valueflow.Func, stmt ast.Stmt, e ast.Expr) bool {
	if branch, ok := stmt.(*ast.IfStmt); ok {
		stmt = branch.Init
	}
	assign, ok := stmt.(*ast.AssignStmt)
	isE := func(other ast.Expr) bool { return mentions(f, other, e) }
	return ok && slices.ContainsFunc(assign.Lhs, isE) && !slices.ContainsFunc(assign.Rhs, isE)
}

// isOnlyReason reports whether the error is the only argument of h.call that is not a constant.
func isOnlyReason(pkg *source.Package, h handover) bool {
	return !slices.ContainsFunc(h.call.Args, func(arg ast.Expr) bool {
		return ast.Unparen(arg) != h.node && !pkg.IsConstant(arg)
	})
}

// returnsOnlyZeros reports whether all the results of ret but the last are zero.
func returnsOnlyZeros(pkg *source.Package, ret *ast.ReturnStmt) bool {
	return !slices.ContainsFunc(ret.Results[:len(ret.Results)-1], func(e ast.Expr) bool { return !pkg.IsZero(e) })
}

// testsForFailure reports whether condition looks like a test for failure: it is !ok, or x != c for a constant c other
// than zero, or an || with such an operand.
func testsForFailure(pkg *source.Package, condition ast.Expr) bool {
	switch e := ast.Unparen(condition).(type) {
	case *ast.UnaryExpr:
		v := pkg.Local(e.X)
		return v != nil && v.Name() == "ok"
	case *ast.BinaryExpr:
		if e.Op == token.LOR {
			return testsForFailure(pkg, e.X) || testsForFailure(pkg, e.Y)
		}
		return e.Op == token.NEQ && pkg.IsConstant(e.Y) && !pkg.IsZero(e.Y)
	}
	return false
}

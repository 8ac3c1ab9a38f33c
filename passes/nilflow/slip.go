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

// A slip is a nil error that stands where a branch gives up, although no other error has failed there.
type slip struct {
	consequence string // empty if there is no slip
	idiom       bool
}

// slipAt looks at a handover of a nil error that ends the body of an if.
func slipAt(f *valueflow.Func, h handover, use *valueflow.Value) slip {
	fn, err := f.Source, use.Node
	ancestors := fn.Ancestors(h.within)
	guard, _ := ancestors[min(1, len(ancestors)-1)].(*ast.IfStmt)
	if guard == nil || ancestors[0] != guard.Body || use.Args[0].Op == valueflow.Const {
		return slip{}
	}
	ret, returns := h.within.(*ast.ReturnStmt)
	returns = returns && h.call == nil
	switch isAboutErr := mentions(f, guard.Cond, err); {
	case isAboutErr && returns && isInverted(f, guard, ret, err):
		return slip{consequence: "while the code below goes on after a failure: the test looks inverted"}
	case isAboutErr:
	case h.call != nil && !fn.MayReturn(h.call) && isOnlyReason(fn.Pkg, h):
		return slip{consequence: "so " + source.Text(h.call.Fun) + " gets no error to report"}
	case returns && givesNothing(fn.Pkg, ret) && !defersOnResult(f):
		return slip{"so this branch reports success", !testsForFailure(fn.Pkg, guard.Cond)}
	}
	return slip{}
}

// defersOnResult reports whether a deferred call names a result, and so may still turn success into failure.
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

// isInverted recognises if err == nil { return err } above the work that needed it to be nil.
func isInverted(f *valueflow.Func, guard *ast.IfStmt, ret *ast.ReturnStmt, err ast.Expr) bool {
	fn, pkg := f.Source, f.Source.Pkg
	test, _ := ast.Unparen(guard.Cond).(*ast.BinaryExpr)
	isPlain := test != nil && test.Op == token.EQL && comparedWithNil(pkg, test) != nil
	if !isPlain || guard.Else != nil || len(guard.Body.List) > 1 {
		return false
	}
	ancestors := fn.Ancestors(guard)
	block, ok := ancestors[0].(*ast.BlockStmt)
	if !ok || !givesNothing(pkg, ret) {
		return false
	}
	i := slices.Index(block.List, ast.Stmt(guard))
	below := block.List[i+1:]
	attempt := guard.Init
	if attempt == nil && i > 0 {
		attempt = block.List[i-1]
	}
	return len(below) > 0 && !isFallback(f, attempt, below, ancestors, err)
}

// isFallback reports whether the statements below deal with the failure of an attempt: they look at err, or try again.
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
		if slices.ContainsFunc(results, func(e ast.Expr) bool {
			return !source.IsError(pkg.Info.TypeOf(e)) && pkg.Local(e) != nil && readsFirst(f, stmt, e)
		}) {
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

func assigns(f *valueflow.Func, stmt ast.Stmt, e ast.Expr) bool {
	if branch, ok := stmt.(*ast.IfStmt); ok {
		stmt = branch.Init
	}
	assign, ok := stmt.(*ast.AssignStmt)
	isE := func(other ast.Expr) bool { return mentions(f, other, e) }
	return ok && slices.ContainsFunc(assign.Lhs, isE) && !slices.ContainsFunc(assign.Rhs, isE)
}

// isOnlyReason reports whether all the other arguments of the call are constants.
func isOnlyReason(pkg *source.Package, h handover) bool {
	return !slices.ContainsFunc(h.call.Args, func(arg ast.Expr) bool { return ast.Unparen(arg) != h.node && !pkg.IsConstant(arg) })
}

// givesNothing reports whether all the results but the last are zero.
func givesNothing(pkg *source.Package, ret *ast.ReturnStmt) bool {
	return !slices.ContainsFunc(ret.Results[:len(ret.Results)-1], func(e ast.Expr) bool { return !pkg.IsZero(e) })
}

// testsForFailure recognises !ok, and a comparison that finds something other than what a named constant stands for.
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

package oracle

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// An order says when gc, the Go compiler, evaluates an operand. It makes the calls of a statement first, and reads
// variables afterwards, so this returns the n that f has stored:
//
//	return n, f(&n)
//
// An assertion is a call, so it would bring its operand forward and hide what a later call does to it.
type order struct {
	laterCall ast.Expr // the last call that is written after the operand and may run before it, or nil
	readLast  bool     // the operand is certainly read after that call, and the call can be wrapped
}

// orderOf returns the order in which gc evaluates e and the calls that follow it in the same statement.
func orderOf(fn *source.Func, e ast.Expr) order {
	pkg := fn.Pkg
	if isOrdered(pkg, ast.Unparen(e)) {
		return order{} // Go fixes when it runs, so an assertion does not move it
	}
	// e is evaluated by the time that the call around it is made, or else that its statement ends. So only the calls
	// within that extent matter. e is late if gc delays all of it, and all that lies between it and the extent.
	var extent ast.Node = e
	late := !source.Any(e, func(n ast.Node) bool { return n != nil && !isDelayed(pkg, n) })
	for _, outer := range fn.Ancestors(e) {
		if !sharesEvaluation(outer) {
			break
		}
		extent = outer
		if isOrdered(pkg, outer) {
			break
		}
		late = late && isDelayed(pkg, outer)
	}

	var last ast.Expr
	ast.Inspect(extent, func(n ast.Node) bool {
		isAfter := n != nil && n.Pos() >= e.End()
		if isAfter && isOrdered(pkg, n) {
			if mayWrite(pkg, n) {
				last = n.(ast.Expr)
			}
			return false
		}
		_, isLiteral := n.(*ast.FuncLit)
		return !isLiteral
	})
	if last == nil {
		return order{}
	}
	// probe.Then takes one value, and infers its type.
	_, isTuple := pkg.Info.TypeOf(last).(*types.Tuple)
	canWrap := !isTuple && !isReceive(last) && !takesTypeFromContext(pkg, last) // a receive may belong to a select
	return order{laterCall: last, readLast: late && canWrap}
}

// sharesEvaluation reports whether the operands of n are evaluated together, with no order fixed among them.
func sharesEvaluation(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.BinaryExpr:
		return !isLogical(n)
	case ast.Expr, *ast.AssignStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.ValueSpec:
		return true
	}
	return false
}

func isLogical(e *ast.BinaryExpr) bool { return e.Op == token.LAND || e.Op == token.LOR }

func isReceive(n ast.Node) bool {
	unary, ok := n.(*ast.UnaryExpr)
	return ok && unary.Op == token.ARROW
}

// isOrdered reports whether n is a call, a receive or a logical operation, which Go evaluates from left to right.
func isOrdered(pkg *source.Package, n ast.Node) bool {
	switch n := n.(type) {
	case *ast.CallExpr:
		return !pkg.IsConversion(n) && !pkg.IsConstant(n)
	case *ast.BinaryExpr:
		return isLogical(n) && !pkg.IsConstant(n)
	}
	return isReceive(n)
}

// mayWrite reports whether n holds a call or receive that may change memory.
func mayWrite(pkg *source.Package, n ast.Node) bool {
	return source.Any(n, func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			return isReceive(n)
		}
		builtin := pkg.Builtin(call) // "" for any other function
		return isOrdered(pkg, call) && (builtin == "" || builtin == "append" || builtin == "copy")
	})
}

// isDelayed reports whether gc certainly evaluates n only after the calls around it have been made, as it does for
// x.f, a[i] and x + y. It answers false for what may need a call into the runtime, such as m[k] or a sum of strings.
func isDelayed(pkg *source.Package, n ast.Node) bool {
	switch n := n.(type) {
	case *ast.Ident, *ast.BasicLit, *ast.ParenExpr, *ast.StarExpr, *ast.SelectorExpr, *ast.KeyValueExpr:
		return true
	case *ast.AssignStmt, *ast.ReturnStmt, *ast.ValueSpec:
		return true
	case *ast.UnaryExpr:
		return !isReceive(n)
	case *ast.BinaryExpr:
		return !isLogical(n) && !source.IsBasic(pkg.Info.TypeOf(n), types.IsString)
	case *ast.IndexExpr:
		t := pkg.Info.TypeOf(n.X)
		return source.ArrayOf(t) != nil || source.Under[*types.Slice](t) != nil
	case *ast.CompositeLit:
		return source.IsAggregate(pkg.Info.TypeOf(n))
	case *ast.CallExpr:
		return pkg.IsConversion(n) && source.IsBasic(pkg.Info.TypeOf(n), types.IsNumeric)
	}
	return false
}

// isUnevaluated reports whether e, which has the given ancestors, is in the operand of a range that needs only the
// length of an array, as in for i := range *p. An assertion there is a call, which would make Go evaluate the operand.
func isUnevaluated(pkg *source.Package, e ast.Expr, ancestors []ast.Node) bool {
	return slices.ContainsFunc(ancestors, func(n ast.Node) bool {
		loop, ok := n.(*ast.RangeStmt)
		if !ok || !source.Contains(loop.X, e.Pos()) {
			return false
		}
		hasCall := source.Any(loop.X, func(n ast.Node) bool {
			_, isBinary := n.(*ast.BinaryExpr)
			return !isBinary && isOrdered(pkg, n) // a call or a receive; && and || do not force the evaluation
		})
		countsArray := loop.Value == nil && source.ArrayOf(pkg.Info.TypeOf(loop.X)) != nil
		return countsArray && !hasCall
	})
}

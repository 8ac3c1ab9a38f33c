package oracle

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// isPlainValue reports whether the code means the same, and compiles, when e is passed through a generic function.
func isPlainValue(fn *source.Func, e ast.Expr) bool {
	pkg := fn.Pkg
	tv := pkg.Info.Types[e]
	_, isTuple := tv.Type.(*types.Tuple)
	if isTuple || !tv.IsValue() || tv.Value != nil || tv.IsNil() || takesTypeFromContext(pkg, e) {
		return false
	}
	switch e := e.(type) {
	case *ast.CompositeLit, *ast.FuncLit:
		return false
	case *ast.UnaryExpr:
		if e.Op == token.ARROW {
			return false
		}
	}
	if source.Under[*types.Signature](tv.Type) != nil && pkg.Local(e) == nil {
		return false // it may be a generic function or a method
	}
	is := func(other ast.Expr) bool { return other != nil && ast.Unparen(other) == e }
	ancestors := fn.Ancestors(e)
	isConstant := func(n ast.Node) bool {
		outer, ok := n.(ast.Expr)
		return ok && pkg.IsConstant(outer)
	}
	if slices.ContainsFunc(ancestors, isConstant) {
		return false
	}
	if isUnevaluated(pkg, e, ancestors) {
		return false
	}
	switch parent := ancestors[0].(type) {
	case *ast.AssignStmt:
		return !slices.ContainsFunc(parent.Lhs, is)
	case *ast.RangeStmt:
		return is(parent.X)
	case *ast.UnaryExpr:
		return parent.Op != token.AND
	case *ast.SelectorExpr:
		// A method may need the address of its operand.
		selection := pkg.Info.Selections[parent]
		isIndirect := source.Under[*types.Pointer](tv.Type) != nil || types.IsInterface(tv.Type)
		return is(parent.X) && selection != nil && isIndirect
	case *ast.IncDecStmt, *ast.DeferStmt, *ast.GoStmt, *ast.ExprStmt:
		return false
	}
	return true
}

// takesTypeFromContext reports whether the type of e may depend on where it is used, as for 1<<n, or for a comparison
// that is used as a named boolean type.
func takesTypeFromContext(pkg *source.Package, e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return takesTypeFromContext(pkg, e.X)
	case *ast.BinaryExpr:
		t := pkg.Info.TypeOf(e)
		if source.IsBasic(t, types.IsBoolean) {
			return t != t.Underlying()
		}
		if e.Op == token.SHL || e.Op == token.SHR {
			return pkg.IsConstant(e.X) || takesTypeFromContext(pkg, e.X)
		}
		return takesTypeFromContext(pkg, e.X) || takesTypeFromContext(pkg, e.Y)
	}
	return false
}

// listedStatement returns n as a simple statement in a statement list, next to which other statements can be inserted,
// or else nil.
func listedStatement(fn *source.Func, n ast.Node) ast.Stmt {
	if _, ok := n.(*ast.ValueSpec); ok {
		ancestors := fn.Ancestors(n)
		if len(ancestors[0].(*ast.GenDecl).Specs) > 1 {
			return nil
		}
		n = ancestors[1]
	}
	switch n.(type) {
	case *ast.AssignStmt, *ast.IncDecStmt, *ast.ExprStmt, *ast.DeclStmt:
	default:
		return nil
	}
	switch parent := fn.Ancestors(n)[0].(type) {
	case *ast.BlockStmt, *ast.CaseClause:
	case *ast.CommClause:
		if parent.Comm == n {
			return nil
		}
	default:
		return nil
	}
	if stmt, ok := n.(*ast.ExprStmt); ok {
		if call, ok := stmt.X.(*ast.CallExpr); ok && fn.Pkg.Builtin(call) == "panic" {
			return nil // it may be what ends the function
		}
	}
	return n.(ast.Stmt)
}

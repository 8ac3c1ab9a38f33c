package oracle

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file says where in a program Go allows an assertion: around which expressions, and beside which statements.

// isPlainValue reports whether the code means the same, and compiles, when e is passed through a generic function, as
// in probe_.Equal(id, e, want).
func isPlainValue(fn *source.Func, e ast.Expr) bool {
	pkg := fn.Pkg
	tv := pkg.Info.Types[e]
	// The function takes one value, and infers its type from e alone. It would not keep a constant constant.
	_, isTuple := tv.Type.(*types.Tuple)
	if isTuple || !tv.IsValue() || tv.Value != nil || tv.IsNil() || takesTypeFromContext(pkg, e) {
		return false
	}
	switch e := e.(type) {
	case *ast.CompositeLit, *ast.FuncLit:
		return false // a composite literal may leave out its type, as in []T{{1}}
	case *ast.UnaryExpr:
		if e.Op == token.ARROW {
			return false // it may be the case of a select, or have two results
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
		return false // with a call in it, len(array) would not be a constant
	}
	if isUnevaluated(pkg, e, ancestors) {
		return false
	}
	// The result of a call cannot be assigned to, and has no address.
	switch parent := ancestors[0].(type) {
	case *ast.AssignStmt:
		return !slices.ContainsFunc(parent.Lhs, is)
	case *ast.RangeStmt:
		return is(parent.X)
	case *ast.UnaryExpr:
		return parent.Op != token.AND
	case *ast.SelectorExpr:
		// Unless x is a pointer or an interface, x.f = 1 or x.Method() may need its address.
		selection := pkg.Info.Selections[parent]
		isIndirect := source.Under[*types.Pointer](tv.Type) != nil || types.IsInterface(tv.Type)
		return is(parent.X) && selection != nil && isIndirect
	case *ast.IncDecStmt, *ast.DeferStmt, *ast.GoStmt, *ast.ExprStmt:
		return false // e is what is incremented, or the very call that the statement makes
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
// or else nil, as for x := f() in the header of an if. The spec x = 1 stands for its statement, var x = 1.
func listedStatement(fn *source.Func, n ast.Node) ast.Stmt {
	if _, ok := n.(*ast.ValueSpec); ok {
		ancestors := fn.Ancestors(n)
		if len(ancestors[0].(*ast.GenDecl).Specs) > 1 {
			return nil // no statement fits between the specs of var (...)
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
			return nil // case x = <-c:
		}
	default:
		return nil
	}
	if stmt, ok := n.(*ast.ExprStmt); ok {
		if call, ok := stmt.X.(*ast.CallExpr); ok && fn.Pkg.Builtin(call) == "panic" {
			return nil // it may be the terminating statement of the function, which must come last
		}
	}
	return n.(ast.Stmt)
}

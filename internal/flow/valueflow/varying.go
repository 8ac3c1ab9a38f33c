package valueflow

import (
	"go/ast"
	"go/constant"
	"go/types"
	"maps"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// typesFor returns the types and values of the expressions in fn, with an unknown value for each constant that differs
// between builds, such as runtime.GOOS == "linux". go/ssa folds constants and forgets their origin, so this is the one
// place where every use of them can be caught. The result must not be changed.
func typesFor(fn *source.Func) map[ast.Expr]types.TypeAndValue {
	pkg := fn.Pkg
	changed := map[ast.Expr]types.TypeAndValue{}
	// hide makes the largest constant expression around e unknown, if that varies. stack holds the ancestors of e.
	hide := func(e ast.Expr, stack []ast.Node) {
		for {
			outer, ok := stack[len(stack)-1].(ast.Expr)
			if !ok || !pkg.IsConstant(outer) {
				break
			}
			e = outer
			stack = stack[:len(stack)-1]
		}
		if pkg.IsConstant(e) && fn.ConstantVaries(e) && !sizesArray(pkg, e, stack) {
			tv := pkg.Info.Types[ast.Unparen(e)]
			tv.Value = constant.MakeUnknown()
			changed[ast.Unparen(e)] = tv
		}
	}
	var suspects []ast.Node // the expressions that may vary, in preorder
	for _, n := range fn.Nodes() {
		if e, ok := n.(ast.Expr); ok && pkg.MayVary(e) {
			suspects = append(suspects, n)
		}
		if blank, ok := n.(*ast.ParenExpr); ok && source.IsBlank(blank) {
			// go/ssa asks for the type of (_) in a range clause, which go/types does not record. Any type will do.
			changed[blank] = types.TypeAndValue{Type: types.Typ[types.Int]}
		}
	}
	ast.PreorderStack(fn.Body, nil, func(n ast.Node, stack []ast.Node) bool {
		if len(suspects) > 0 && n == suspects[0] {
			hide(n.(ast.Expr), stack)
			suspects = suspects[1:]
		}
		return len(suspects) > 0 && source.Contains(n, suspects[0].Pos())
	})
	if len(changed) == 0 {
		return pkg.Info.Types
	}
	// The package's table is shared, so copy the entries of this function.
	const bytesPerExpr = 12 // an estimate, which only saves regrowth
	all := make(map[ast.Expr]types.TypeAndValue, (fn.Node.End()-fn.Node.Pos())/bytesPerExpr)
	for n := range ast.Preorder(fn.Node) {
		if e, ok := n.(ast.Expr); ok {
			if tv, has := pkg.Info.Types[e]; has {
				all[e] = tv
			}
		}
	}
	maps.Copy(all, changed)
	return all
}

// sizesArray recognises the two uses for which go/ssa needs the real value of the constant e: the size in make, and an
// index in a literal. [indexSyntax] records those that vary, so that the lowering does not trust them.
func sizesArray(pkg *source.Package, e ast.Expr, stack []ast.Node) bool {
	switch parent := stack[len(stack)-1].(type) {
	case *ast.CallExpr:
		return pkg.Builtin(parent) == "make"
	case *ast.KeyValueExpr:
		return parent.Key == e && source.Under[*types.Map](pkg.Info.TypeOf(stack[len(stack)-2].(ast.Expr))) == nil
	}
	return false
}

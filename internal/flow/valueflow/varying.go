package valueflow

import (
	"go/ast"
	"go/constant"
	"go/types"
	"maps"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// typesFor returns the types and values of the expressions in fn, with an unknown value for each
// constant that differs between builds. go/ssa folds constants without a trace of their
// origin, so this is the one place where every use of them can be caught.
func typesFor(fn *source.Func) map[ast.Expr]types.TypeAndValue {
	pkg := fn.Pkg
	changed := map[ast.Expr]types.TypeAndValue{}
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
	var suspects []ast.Node // in order
	for _, n := range fn.Nodes() {
		if e, ok := n.(ast.Expr); ok && pkg.MayVary(e) {
			suspects = append(suspects, n)
		}
		if blank, ok := n.(*ast.ParenExpr); ok && source.IsBlank(blank) {
			changed[blank] = types.TypeAndValue{Type: types.Typ[types.Int]} // go/ssa asks for its type in a range clause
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
	all := make(map[ast.Expr]types.TypeAndValue, (fn.Node.End()-fn.Node.Pos())/12)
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

// sizesArray recognises the two uses for which go/ssa needs the real value:
// the size in make, and an index in a literal. [indexSyntax] looks after them.
func sizesArray(pkg *source.Package, e ast.Expr, stack []ast.Node) bool {
	switch parent := stack[len(stack)-1].(type) {
	case *ast.CallExpr:
		return pkg.Builtin(parent) == "make"
	case *ast.KeyValueExpr:
		return parent.Key == e && source.Under[*types.Map](pkg.Info.TypeOf(stack[len(stack)-2].(ast.Expr))) == nil
	}
	return false
}

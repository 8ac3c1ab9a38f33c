package source

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
)

// MayPanic reports whether n itself can panic, once its operands have been evaluated. It answers true for any node that
// is not known to be safe.
func (p *Package) MayPanic(n ast.Node) bool {
	if e, ok := n.(ast.Expr); ok && (p.IsConstant(e) || p.Info.Types[e].IsType()) {
		return false
	}
	switch n := n.(type) {
	case *ast.Ident, *ast.BasicLit, *ast.ParenExpr, *ast.KeyValueExpr, *ast.FuncLit, *ast.UnaryExpr, *ast.IncDecStmt:
		return false
	case *ast.BinaryExpr:
		return p.RightOperandMayPanic(n.Op, n.Y) || IsEquality(n.Op) && p.ComparisonMayPanic(n.X, n.Y)
	case *ast.AssignStmt:
		// go/token lists the op= tokens in the same order as their operators. = and := map to no operator that panics.
		return p.RightOperandMayPanic(n.Tok-token.ADD_ASSIGN+token.ADD, n.Rhs[0])
	case *ast.SelectorExpr:
		selection := p.Info.Selections[n]
		// The selection may follow a nil pointer, or take a method from a nil pointer or interface.
		return selection != nil && (selection.Indirect() || selection.Kind() != types.FieldVal)
	case *ast.CompositeLit:
		t := p.Info.TypeOf(n)
		if pointer := Under[*types.Pointer](t); pointer != nil { // an element whose & is left out
			t = pointer.Elem()
		}
		m := Under[*types.Map](t)
		return m != nil && !p.IsPlainKey(m.Key()) || IsTypeParam(t) // a key may be unhashable
	case *ast.CallExpr:
		return p.callMayPanic(n)
	}
	return true
}

// RightOperandMayPanic reports whether op can panic on some value of its right operand.
func (p *Package) RightOperandMayPanic(op token.Token, right ast.Expr) bool {
	switch op {
	case token.QUO, token.REM:
		return !p.IsConstant(right) && !IsBasic(p.Info.TypeOf(right), types.IsFloat|types.IsComplex)
	case token.SHL, token.SHR:
		return !p.IsConstant(right) && !IsBasic(p.Info.TypeOf(right), types.IsUnsigned)
	}
	return false
}

// ComparisonMayPanic reports whether x and y may hold interface values that cannot be compared, such as two slices in
// an any. A struct or array counts, since it may have such a part.
func (p *Package) ComparisonMayPanic(x, y ast.Expr) bool {
	risky := func(e ast.Expr) bool {
		tv := p.Info.Types[e]
		isValue := tv.Type != nil && !tv.IsNil()
		return isValue && (types.IsInterface(tv.Type) || IsAggregate(tv.Type))
	}
	return risky(y) && risky(x)
}

// callMayPanic is [Package.MayPanic] for a call or conversion.
func (p *Package) callMayPanic(call *ast.CallExpr) bool {
	if p.IsConversion(call) {
		from := p.Info.TypeOf(call.Args[0])
		to := p.Info.TypeOf(call)
		needsLength := Under[*types.Slice](from) != nil && ArrayOf(to) != nil // [4]T(s) panics if s is shorter
		return needsLength || IsTypeParam(from) || IsTypeParam(to)
	}
	switch p.Builtin(call) {
	case "len", "cap", "min", "max", "new", "real", "imag", "complex":
		return false
	case "make":
		return slices.ContainsFunc(call.Args[1:], func(size ast.Expr) bool { return !p.isSmall(size) })
	}
	promises := p.ModelOf(call)
	return !promises.Has(model.Harmless) || promises.Has(model.Picky)
}

// isSmall reports whether size is a constant that make can be trusted with in every build.
func (p *Package) isSmall(size ast.Expr) bool {
	const largest = 1 << 20
	value := p.Info.Types[size].Value
	return value != nil && !p.Varies(size) && constant.Compare(value, token.LEQ, constant.MakeInt64(largest))
}

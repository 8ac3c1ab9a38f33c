package source

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"go/version"
	"iter"
	"slices"
	"strings"
)

// This file holds small questions about syntax that several packages ask.

// Contains reports whether pos lies in n.
func Contains(n ast.Node, pos token.Pos) bool { return n.Pos() <= pos && pos < n.End() }

// Ancestors returns the nodes that enclose n, innermost first, without n and
// without parentheses. The last is the file.
func (f *Func) Ancestors(n ast.Node) (path []ast.Node) {
	path = append(make([]ast.Node, 0, 16), f.File.Syntax)
	from, to := n.Pos(), n.End()
	found := false
	ast.Inspect(f.Node, func(outer ast.Node) bool {
		found = found || outer == n
		if encloses := outer != nil && outer.Pos() <= from && to <= outer.End(); found || !encloses {
			return false
		}
		if _, ok := outer.(*ast.ParenExpr); !ok {
			path = append(path, outer)
		}
		return true
	})
	slices.Reverse(path)
	return path
}

// Any reports whether found holds for root or a node below it.
func Any(root ast.Node, found func(ast.Node) bool) (yes bool) {
	ast.Inspect(root, func(n ast.Node) bool {
		yes = yes || n != nil && found(n)
		return !yes
	})
	return yes
}

// Mentions reports whether n refers to obj.
func (p *Package) Mentions(n ast.Node, obj types.Object) bool {
	return Any(n, func(n ast.Node) bool {
		id, ok := n.(*ast.Ident)
		return ok && p.Info.Uses[id] == obj
	})
}

// Recovers reports whether n contains a call of recover.
func (p *Package) Recovers(n ast.Node) bool {
	return Any(n, func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		return ok && p.Builtin(call) == "recover"
	})
}

// Object returns what n refers to if it is a name or a selection, and otherwise nil.
func (p *Package) Object(n ast.Node) types.Object {
	name, _ := n.(*ast.Ident)
	if qualified, ok := n.(*ast.SelectorExpr); ok {
		name = qualified.Sel
	}
	return p.Info.Uses[name]
}

// CalleeName returns the identifier that names what call calls, or nil.
func CalleeName(call *ast.CallExpr) *ast.Ident {
	fun := ast.Unparen(call.Fun)
	switch instance := fun.(type) {
	case *ast.IndexExpr:
		fun = instance.X
	case *ast.IndexListExpr:
		fun = instance.X
	}
	if selector, ok := fun.(*ast.SelectorExpr); ok {
		return selector.Sel
	}
	id, _ := fun.(*ast.Ident)
	return id
}

// Builtin returns the name of the built-in function that call calls, if any.
func (p *Package) Builtin(call *ast.CallExpr) string {
	if builtin, ok := p.Info.Uses[CalleeName(call)].(*types.Builtin); ok {
		return builtin.Name()
	}
	return ""
}

// IsConversion reports whether call converts its operand to a type.
func (p *Package) IsConversion(call *ast.CallExpr) bool { return p.Info.Types[call.Fun].IsType() }

// IsConstant reports whether e is a constant expression.
func (p *Package) IsConstant(e ast.Expr) bool { return p.Info.Types[e].Value != nil }

// Local returns the local variable, parameter or result that e names, or nil.
func (p *Package) Local(e ast.Expr) *types.Var {
	id, _ := ast.Unparen(e).(*ast.Ident)
	obj := p.Info.Uses[id]
	if obj == nil {
		obj = p.Info.Defs[id]
	}
	if v, ok := obj.(*types.Var); ok && IsLocal(v) {
		return v
	}
	return nil
}

// IsLocal reports whether v belongs to a function.
func IsLocal(v *types.Var) bool {
	isGlobal := v.Pkg() != nil && v.Parent() == v.Pkg().Scope()
	return !v.IsField() && !isGlobal && v.Name() != "_"
}

// IsNil reports whether e is nil, perhaps converted.
func (p *Package) IsNil(e ast.Expr) bool {
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok && p.IsConversion(call) {
		// An interface that holds a nil pointer is not nil.
		from := p.Info.Types[call.Args[0]]
		boxes := types.IsInterface(p.Info.TypeOf(call)) && !from.IsNil() && !IsInterface(from.Type)
		return !boxes && p.IsNil(call.Args[0])
	}
	return p.Info.Types[e].IsNil()
}

// IsZero reports whether e spells out a zero value.
func (p *Package) IsZero(e ast.Expr) bool {
	if value := p.Info.Types[e].Value; value != nil {
		switch value.Kind() {
		case constant.Bool:
			return !constant.BoolVal(value)
		case constant.String:
			return constant.StringVal(value) == ""
		}
		return constant.Sign(value) == 0
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.CompositeLit:
		return IsAggregate(p.Info.TypeOf(e)) && len(e.Elts) == 0
	case *ast.StarExpr:
		call, ok := ast.Unparen(e.X).(*ast.CallExpr)
		return ok && p.Builtin(call) == "new" && p.Info.Types[call.Args[0]].IsType()
	case *ast.CallExpr:
		// []byte("") is not nil, and nor is any(0).
		keepsZero := p.IsConversion(e) && (IsAggregate(p.Info.TypeOf(e)) || p.IsNil(e.Args[0]))
		return keepsZero && p.IsZero(e.Args[0])
	}
	return p.IsNil(e)
}

// Keys returns the keys of a composite literal.
func Keys(lit *ast.CompositeLit) (keys []ast.Expr) {
	for _, element := range lit.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			keys = append(keys, pair.Key)
		}
	}
	return keys
}

// Text returns e on one line, shortened if it is long.
func Text(e ast.Expr) string {
	const limit = 60
	spelled := types.ExprString(ast.Unparen(e))
	if strings.Contains(spelled, " literal)()") { // how ExprString spells func() {…}(), which cgo may have added
		spelled = withoutCgoChecks(spelled, e)
	}
	text := []rune(strings.Join(strings.Fields(Unmangle(spelled)), " "))
	if len(text) > limit {
		return string(text[:limit]) + "…"
	}
	return string(text)
}

// TypeText returns t as this package would write it.
func (p *Package) TypeText(t types.Type) string {
	return types.TypeString(t, func(other *types.Package) string {
		if other == p.Types {
			return ""
		}
		return other.Name()
	})
}

// Hidden returns the local variable of the same name that inner hides, or nil.
func Hidden(inner *types.Var) *types.Var {
	if inner.Parent() == nil {
		return nil
	}
	_, obj := inner.Parent().Parent().LookupParent(inner.Name(), inner.Pos())
	if outer, ok := obj.(*types.Var); ok && IsLocal(outer) {
		return outer
	}
	return nil
}

// SwitchOperand returns the x in switch x.(type).
func SwitchOperand(s *ast.TypeSwitchStmt) ast.Expr {
	if assign, ok := s.Assign.(*ast.AssignStmt); ok {
		return ast.Unparen(assign.Rhs[0]).(*ast.TypeAssertExpr).X
	}
	return ast.Unparen(s.Assign.(*ast.ExprStmt).X).(*ast.TypeAssertExpr).X
}

// IsLoop reports whether n is a for statement.
func IsLoop(n ast.Node) bool {
	switch n.(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		return true
	}
	return false
}

// IsBlank reports whether e is the blank identifier.
func IsBlank(e ast.Expr) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && id.Name == "_"
}

// Predates reports whether f is compiled as a version of Go older than the given one, such as "go1.22".
func (f *Func) Predates(goVersion string) bool {
	v := f.Pkg.Info.FileVersions[f.File.Syntax]
	return version.IsValid(v) && version.Compare(v, goVersion) < 0
}

// Mirror returns the comparison that means op with its operands exchanged, or false if op is no comparison.
func Mirror(op token.Token) (token.Token, bool) {
	switch op {
	case token.LSS:
		return token.GTR, true
	case token.GTR:
		return token.LSS, true
	case token.LEQ:
		return token.GEQ, true
	case token.GEQ:
		return token.LEQ, true
	}
	return op, IsEquality(op)
}

// RootVariable returns the local variable that e is, or is a field or the length of, or nil.
func (p *Package) RootVariable(e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		return p.RootVariable(e.X)
	case *ast.CallExpr:
		if p.Builtin(e) == "len" {
			return p.RootVariable(e.Args[0])
		}
	case *ast.Ident:
		return p.Local(e)
	}
	return nil
}

// IsEquality reports whether op is == or !=.
func IsEquality(op token.Token) bool { return op == token.EQL || op == token.NEQ }

// IsShift reports whether op is << or >>.
func IsShift(op token.Token) bool { return op == token.SHL || op == token.SHR }

// IsFrom reports whether obj, which may be nil, is declared in the package with the given path.
func IsFrom(obj types.Object, path string) bool {
	return obj != nil && obj.Pkg() != nil && obj.Pkg().Path() == path
}

// IsLogical reports whether n is x && y or x || y.
func IsLogical(n ast.Node) bool {
	e, ok := n.(*ast.BinaryExpr)
	return ok && (e.Op == token.LAND || e.Op == token.LOR)
}

// IsNegation reports whether n is !x.
func IsNegation(n ast.Node) bool {
	e, ok := n.(*ast.UnaryExpr)
	return ok && e.Op == token.NOT
}

// NamedConstants returns the declared constants that n mentions, as they are spelled.
func (p *Package) NamedConstants(n ast.Node) (names []ast.Expr) {
	ast.Inspect(n, func(n ast.Node) bool {
		c, isConstant := p.Object(n).(*types.Const)
		if isConstant && c.Pkg() != nil {
			names = append(names, n.(ast.Expr))
		}
		return !isConstant
	})
	return names
}

// Settles yields the && and || expressions in the condition root whose values are decided once their operand e has the
// value holds. It yields them innermost first, each with its value. If root is (a && b) || c and e is b, then true
// settles both a && b and root, and false settles only a && b.
//
// Only &&, ||, ! and parentheses may lie between root and e. It yields nothing if e is nested too deeply.
func Settles(root, e ast.Expr, holds bool) iter.Seq2[ast.Expr, bool] {
	const deepest = 16  // bounds the work on long chains
	var path []ast.Expr // the expressions that enclose e, outermost first
	for at := ast.Unparen(root); at != e && len(path) < deepest; at = ast.Unparen(at) {
		path = append(path, at)
		switch outer := at.(type) {
		case *ast.UnaryExpr:
			at = outer.X
		case *ast.BinaryExpr:
			at = outer.Y
			if Contains(outer.X, e.Pos()) {
				at = outer.X
			}
		}
	}
	return func(yield func(ast.Expr, bool) bool) {
		for i, value := len(path)-1, holds; i >= 0 && len(path) < deepest; i-- {
			binary, ok := path[i].(*ast.BinaryExpr)
			if !ok { // it is a negation
				value = !value
				continue
			}
			rightIsNext := Contains(binary.X, e.Pos()) && value == (binary.Op == token.LAND)
			if rightIsNext || !yield(binary, value) {
				return
			}
		}
	}
}

// HasGoto reports whether root has a goto, so that the order of its text says little about its flow.
func HasGoto(root ast.Node) bool {
	return Any(root, func(n ast.Node) bool {
		jump, ok := n.(*ast.BranchStmt)
		return ok && jump.Tok == token.GOTO
	})
}

package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// This file follows what differs between builds into the types of expressions. A type varies if another build may
// give the expression another:
//
//	var st syscall.Stat_t // declared in a constrained file
//	n := st.Nlink         // a uint64 here, a uint16 elsewhere; so the types of st.Nlink, n and n+1 vary

// TypeOfVaries reports whether another build may give e another type, because e
// takes its type from a function, variable or field that is declared differently there.
func (f *Func) TypeOfVaries(e ast.Expr) bool { return f.VaryingTypes()[ast.Unparen(e)] }

// ConstantVaries is like [Package.Varies], and also knows of local arrays whose types differ.
func (f *Func) ConstantVaries(e ast.Expr) bool {
	return f.Pkg.Varies(e) || len(f.VaryingTypes()) > 0 && Any(e, func(n ast.Node) bool {
		operand, ok := n.(ast.Expr)
		return ok && f.TypeOfVaries(operand)
	})
}

// VaryingTypes returns the expressions for which [Func.TypeOfVaries] holds.
func (f *Func) VaryingTypes() map[ast.Expr]bool { return varyingTypes.Get(f) }

var varyingTypes = NewMemo(func(f *Func) map[ast.Expr]bool {
	p := f.Pkg
	exprs := map[ast.Expr]bool{}
	locals := map[types.Object]bool{} // the local variables whose inferred types vary
	operandVaries := func(e ast.Expr) bool { return len(exprs) > 0 && exprs[ast.Unparen(e)] }
	objectVaries := func(obj types.Object) bool {
		if !p.varies(obj) {
			return locals[obj]
		}
		// Every build that has f has the rest of its file. So a function or type that f's own constrained file declares
		// is the same wherever f is compiled. A variable or constant may still infer its type from another file.
		_, isVariable := obj.(*types.Var)
		_, isConstant := obj.(*types.Const)
		mayBeInferred := isVariable || isConstant
		isBeside := obj.Pkg() == p.Types && f.File.Syntax.FileStart <= obj.Pos() && obj.Pos() < f.File.Syntax.FileEnd
		return mayBeInferred || !isBeside || !f.File.Constrained
	}
	if !slices.ContainsFunc(f.Nodes(), func(n ast.Node) bool { return p.startsVarying(n, objectVaries) }) {
		return nil // as in most functions, which one look at each node is enough to tell
	}
	// Visit the nodes in postorder, so that operands are decided before the expressions that use them.
	var stack []ast.Node
	ast.Inspect(f.Body, func(n ast.Node) bool {
		if n != nil {
			stack = append(stack, n)
			return true
		}
		n = stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if e, ok := n.(ast.Expr); ok && p.takesVaryingType(e, operandVaries, objectVaries) {
			exprs[e] = true
		}
		if len(stack) > 0 {
			if loop, ok := stack[len(stack)-1].(*ast.RangeStmt); ok && n == loop.X {
				n = loop // its variables are known before its body
			}
		}
		inferredTypes(n, func(name *ast.Ident, from ast.Expr) {
			if from == nil || p.Info.Defs[name] == nil {
				return
			}
			if obj := p.Info.Defs[name]; operandVaries(from) || IsLoop(n) && p.namedVaries(from, objectVaries) {
				locals[obj] = true
				exprs[name] = true
			}
		})
		return true
	})
	return exprs
})

// startsVarying reports whether n has or declares a type that varies, even if those of all its operands do not.
func (p *Package) startsVarying(n ast.Node, objectVaries func(types.Object) bool) bool {
	switch n := n.(type) {
	case *ast.RangeStmt:
		return p.namedVaries(n.X, objectVaries)
	case ast.Expr:
		return p.takesVaryingType(n, func(ast.Expr) bool { return false }, objectVaries)
	}
	return false
}

// inferredTypes calls visit for each name that n may declare, with the expression that gives the name its type. from is
// nil if the type is spelled out.
func inferredTypes(n ast.Node, visit func(name *ast.Ident, from ast.Expr)) {
	switch n := n.(type) {
	case *ast.ValueSpec:
		for i, name := range n.Names {
			if n.Type == nil && len(n.Values) > 0 {
				visit(name, n.Values[min(i, len(n.Values)-1)])
			} else {
				visit(name, nil)
			}
		}
	case *ast.AssignStmt:
		for i, target := range n.Lhs {
			if name, ok := target.(*ast.Ident); ok && n.Tok == token.DEFINE {
				visit(name, n.Rhs[min(i, len(n.Rhs)-1)])
			}
		}
	case *ast.RangeStmt:
		for _, target := range []ast.Expr{n.Key, n.Value} {
			if name, ok := target.(*ast.Ident); ok {
				visit(name, n.X)
			}
		}
	}
}

// inheritsVaryingType is like [Func.TypeOfVaries], but needs no function, and so knows nothing of local variables.
// objectVaries is the test for a declaration. e may be nil.
func (p *Package) inheritsVaryingType(e ast.Expr, objectVaries func(types.Object) bool) bool {
	operandVaries := func(operand ast.Expr) bool { return p.inheritsVaryingType(operand, objectVaries) }
	return p.takesVaryingType(ast.Unparen(e), operandVaries, objectVaries)
}

// takesVaryingType reports whether the type of e may differ between builds, given the same answer for its operands
// and for the objects that it names.
func (p *Package) takesVaryingType(
	e ast.Expr, operandVaries func(ast.Expr) bool, objectVaries func(types.Object) bool,
) bool {
	// partOf reports whether an element or result that is taken from whole may have another type.
	partOf := func(whole ast.Expr) bool { return operandVaries(whole) || p.namedVaries(whole, objectVaries) }
	switch e := e.(type) {
	case *ast.Ident:
		switch obj := p.Info.Uses[e].(type) {
		case *types.Var, *types.Func, *types.Const:
			return objectVaries(origin(obj))
		}
	case *ast.SelectorExpr:
		selection := p.Info.Selections[e]
		ownerVaries := selection != nil &&
			(operandVaries(e.X) || passesVarying(selection.Recv(), selection.Index(), objectVaries))
		return ownerVaries || operandVaries(e.Sel)
	case *ast.IndexExpr:
		return partOf(e.X)
	case *ast.IndexListExpr:
		return operandVaries(e.X)
	case *ast.SliceExpr:
		return operandVaries(e.X)
	case *ast.StarExpr:
		return operandVaries(e.X)
	case *ast.UnaryExpr:
		return operandVaries(e.X) || e.Op == token.ARROW && partOf(e.X)
	case *ast.BinaryExpr:
		inherits := operandVaries(e.X) || !IsShift(e.Op) && operandVaries(e.Y)
		return inherits && !IsBasic(p.Info.TypeOf(e), types.IsBoolean)
	case *ast.CallExpr:
		// The type of a declared function has no name, so most calls need not look that type up.
		_, isDeclared := p.Info.Uses[CalleeName(e)].(*types.Func)
		resultVaries := (operandVaries(e.Fun) || !isDeclared && partOf(e.Fun)) && !p.IsConversion(e)
		return resultVaries || slices.ContainsFunc(e.Args, operandVaries) && p.infersFromArguments(e)
	}
	return false
}

// namedVaries reports whether the type of e is, or points to, a named type that varies.
func (p *Package) namedVaries(e ast.Expr, objectVaries func(types.Object) bool) bool {
	name := TypeName(p.Info.TypeOf(e))
	return name != nil && objectVaries(name)
}

// infersFromArguments reports whether the type of the result of call may depend on the types of its arguments.
func (p *Package) infersFromArguments(call *ast.CallExpr) bool {
	if builtin := p.Builtin(call); builtin != "" {
		return !slices.Contains([]string{"len", "cap", "copy", "make"}, builtin) // these give an int or the type named
	}
	_, isGeneric := p.Info.Instances[CalleeName(call)]
	return isGeneric && !p.IsConversion(call)
}

// passesVarying reports whether a type that varies declares one of the fields, or the method, on a path from t. path is
// as [types.Selection.Index] returns it.
func passesVarying(t types.Type, path []int, objectVaries func(types.Object) bool) bool {
	for i, index := range path {
		if name := TypeName(t); name != nil && objectVaries(name) {
			return true
		}
		if pointer := Under[*types.Pointer](t); pointer != nil {
			t = pointer.Elem()
		}
		if i+1 < len(path) {
			t = Under[*types.Struct](t).Field(index).Type()
		}
	}
	return false
}

// IsPlainKey reports whether, in every build, a map key of type t can always be hashed and equals itself.
func (p *Package) IsPlainKey(t types.Type) bool {
	return IsPlainKey(t) && (IsPointer(t) || !p.TypeVaries(t))
}

// IdentityVaries reports whether t may be identical to other types in another
// build, or may ask for other methods.
func (p *Package) IdentityVaries(t types.Type) bool {
	return anyPart(t, func(part types.Type) bool {
		switch part := part.(type) {
		case *types.Alias:
			return p.TypeVaries(part)
		case *types.Array:
			return p.LengthVaries(part)
		}
		return IsInterface(part) && p.TypeVaries(part)
	})
}

// MethodsVary reports whether another build may differ on whether t implements iface.
func (p *Package) MethodsVary(t types.Type, iface *types.Interface) bool {
	if !types.Implements(t, iface) {
		// A file that this build leaves out may add the method, to t or to a type that t embeds.
		name := TypeName(types.Unalias(t))
		isDeclared := name != nil && name.Pkg() != nil
		mayEmbed := Under[*types.Struct](t) != nil
		return (isDeclared || mayEmbed) && !IsInterface(t)
	}
	return anyOf(iface.Methods(), func(wanted *types.Func) bool {
		method, path, _ := types.LookupFieldOrMethod(t, false, wanted.Pkg(), wanted.Name())
		return p.varies(origin(method)) || passesVarying(t, path, p.varies)
	})
}

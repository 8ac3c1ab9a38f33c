package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// This file finds the declarations and constants that vary: that another build, with another GOOS, GOARCH or tags, may
// give another value or type. mfplint sees one build, and must prove nothing that is false in another. A file is
// constrained if some builds leave it out, so whatever it declares varies:
//
//	const sep = '/'        // in path_unix.go: varies
//	const root = sep + 1   // in any file: derived from sep, so it varies too

// TypeName returns the name of t, or of what t points to, or nil.
func TypeName(t types.Type) *types.TypeName {
	switch t := t.(type) {
	case *types.Pointer:
		return TypeName(t.Elem())
	case *types.Named:
		return t.Obj()
	case *types.Alias:
		return t.Obj()
	}
	return nil
}

// findVarying marks the package's declarations that differ between builds: the declarations in constrained files, and
// all that are derived from a varying one.
func (p *Package) findVarying() {
	derived := map[types.Object]ast.Expr{} // the source of the value or type of each unresolved declaration
	// declare marks name at once if its file is constrained, and otherwise leaves it to resolve. from may be nil.
	declare := func(name *ast.Ident, from ast.Expr, constrained bool) {
		if obj := p.Info.Defs[name]; obj != nil && constrained {
			p.marks[obj] |= VariesByBuild
		} else if obj != nil && from != nil {
			derived[obj] = from
		}
	}
	holdsLocal := p.localDeclarations()
	for _, file := range p.Files {
		ast.Inspect(file.Syntax, func(n ast.Node) bool {
			if fn, ok := n.(*ast.FuncDecl); ok {
				declare(fn.Name, nil, file.Constrained)
			}
			decl, ok := n.(*ast.GenDecl)
			if !ok {
				return n == file.Syntax || n != nil && holdsLocal(n)
			}
			if decl.Tok == token.VAR {
				for _, spec := range decl.Specs {
					inferredTypes(spec, func(name *ast.Ident, from ast.Expr) {
						if obj := p.Info.Defs[name]; obj != nil && obj.Parent() == p.Types.Scope() {
							declare(name, from, file.Constrained)
						}
					})
				}
				return true
			}
			var values []ast.Expr // a constant without a value repeats the last list
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					// In type T U, type T pkg.U and type T interface{ U }, T varies if U does. Any other type keeps its
					// own form, and a part of it that varies is noticed where it is used.
					_, named := spec.Type.(*ast.Ident)
					_, qualified := spec.Type.(*ast.SelectorExpr)
					_, embeds := spec.Type.(*ast.InterfaceType)
					if derives := named || qualified || embeds; derives || file.Constrained {
						declare(spec.Name, spec.Type, file.Constrained)
					}
				case *ast.ValueSpec:
					if spec.Values != nil {
						values = spec.Values
					}
					for i, name := range spec.Names[:min(len(spec.Names), len(values))] {
						declare(name, values[i], file.Constrained)
					}
				}
			}
			return false
		})
	}
	// These name the build itself, although no constrained file declares them.
	if p.Types.Path() == "runtime" {
		for _, name := range []string{"GOOS", "GOARCH", "Compiler"} {
			if obj := p.Types.Scope().Lookup(name); obj != nil {
				p.marks[obj] |= VariesByBuild
			}
		}
	}
	// Resolve on demand, since declarations come in any order. Deleting an entry first ends any cycle.
	var resolve func(obj types.Object) bool
	resolve = func(obj types.Object) bool {
		if from, pending := derived[obj]; pending {
			delete(derived, obj)
			inherits := p.mentionsVarying
			if _, isVariable := obj.(*types.Var); isVariable {
				inherits = p.inheritsVaryingType
			}
			if inherits(from, resolve) {
				p.marks[obj] |= VariesByBuild
			}
		}
		return p.varies(obj)
	}
	for obj := range derived {
		resolve(obj)
	}
}

// localDeclarations returns a function that reports whether a node contains the declaration of a local constant or
// type. It spares findVarying the search of most function bodies.
func (p *Package) localDeclarations() (holdsAny func(ast.Node) bool) {
	var positions []token.Pos
	for name, obj := range p.Info.Defs {
		switch obj.(type) {
		case *types.Const, *types.TypeName:
			if !IsMember(obj) {
				positions = append(positions, name.Pos())
			}
		}
	}
	slices.Sort(positions)
	return func(n ast.Node) bool {
		i, _ := slices.BinarySearch(positions, n.Pos())
		return i < len(positions) && positions[i] < n.End()
	}
}

// Varies reports whether the constant expression e may have another value in
// another build. A named boolean constant counts, since it is a switch that
// people flip by editing it.
func (p *Package) Varies(e ast.Expr) bool {
	return p.mentionsVarying(e, p.varies)
}

// TypeVaries reports whether another build may declare t, or what t points to, differently.
func (p *Package) TypeVaries(t types.Type) bool {
	if parameter, ok := t.(*types.TypeParam); ok {
		return p.TypeVaries(parameter.Constraint()) || slices.ContainsFunc(TypeTerms(t), p.TypeVaries)
	}
	name := TypeName(t)
	return name != nil && p.varies(name)
}

// mentionsVarying is like [Package.Varies], with varies as the test for a declaration. e may also be the type in a type
// declaration.
func (p *Package) mentionsVarying(e ast.Expr, varies func(types.Object) bool) bool {
	switch e := e.(type) {
	case *ast.Ident:
		obj := p.Info.Uses[e]
		if c, ok := obj.(*types.Const); ok && c.Pkg() != nil {
			if name := TypeName(c.Type()); IsBasic(c.Type(), types.IsBoolean) || name != nil && varies(name) {
				return true
			}
		}
		return obj != nil && varies(obj)
	case *ast.SelectorExpr:
		return p.mentionsVarying(e.Sel, varies)
	case *ast.ParenExpr:
		return p.mentionsVarying(e.X, varies)
	case *ast.InterfaceType:
		return slices.ContainsFunc(e.Methods.List, func(embedded *ast.Field) bool {
			return p.mentionsVarying(embedded.Type, varies)
		})
	case *ast.UnaryExpr:
		t := p.Info.TypeOf(e.X)
		showsWidth := e.Op == token.XOR && IsWord(t) && IsBasic(t, types.IsUnsigned) // as in ^uint(0)
		return showsWidth || p.mentionsVarying(e.X, varies)
	case *ast.BinaryExpr:
		return p.mentionsVarying(e.X, varies) || p.mentionsVarying(e.Y, varies)
	case *ast.CallExpr:
		switch p.Builtin(e) {
		case "Sizeof", "Alignof", "Offsetof":
			return true
		case "len", "cap":
			if array := ArrayOf(p.Info.TypeOf(e.Args[0])); array != nil {
				return p.lengthVaries(array, varies) || p.inheritsVaryingType(e.Args[0], varies)
			}
		}
		for _, arg := range e.Args {
			if p.mentionsVarying(arg, varies) {
				return true
			}
		}
		return p.mentionsVarying(e.Fun, varies)
	}
	return false
}

// LengthVaries reports whether array may have another length in another build.
// A type does not remember its length's expression, so every array that was
// not spelled out in an unconstrained file of this package counts.
func (p *Package) LengthVaries(array *types.Array) bool {
	return p.lengthVaries(array, p.varies)
}

func (p *Package) lengthVaries(array *types.Array, varies func(types.Object) bool) bool {
	parts, spelled := arrayLengths.Get(p)[array]
	for _, e := range parts {
		// Any call, as in [len(other)]int, is taken to vary without a look at its operand.
		if _, isCall := ast.Unparen(e).(*ast.CallExpr); isCall || p.mentionsVarying(e, varies) {
			return true
		}
	}
	return !spelled
}

// arrayLengths holds the expressions that decide the length of each array type that an unconstrained file spells: the n
// of [n]T, or the keys of [...]T{k: v}.
var arrayLengths = NewMemo(func(p *Package) map[*types.Array][]ast.Expr {
	lengths := map[*types.Array][]ast.Expr{}
	constrained := map[*token.File]bool{}
	for _, file := range p.Files {
		constrained[p.Fset.File(file.Syntax.FileStart)] = file.Constrained
	}
	isCounted := func(t *ast.ArrayType) bool {
		_, counted := t.Len.(*ast.Ellipsis)
		return counted
	}
	for e, tv := range p.Info.Types {
		switch e := e.(type) {
		case *ast.ArrayType:
			if e.Len != nil && !isCounted(e) && !constrained[p.Fset.File(e.Pos())] {
				lengths[ArrayOf(tv.Type)] = []ast.Expr{e.Len}
			}
		case *ast.CompositeLit:
			if t, ok := e.Type.(*ast.ArrayType); ok && isCounted(t) && !constrained[p.Fset.File(e.Pos())] {
				lengths[ArrayOf(tv.Type)] = Keys(e)
			}
		}
	}
	return lengths
})

// MayVary reports whether e itself, apart from its operands, can make a
// constant expression vary. It is a quick filter for [Package.Varies].
func (p *Package) MayVary(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Ident:
		switch obj := p.Info.Uses[e].(type) {
		case *types.Const, *types.TypeName:
			return obj.Pkg() != nil && p.Varies(e)
		}
	case *ast.UnaryExpr:
		return e.Op == token.XOR
	case *ast.CallExpr:
		return len(e.Args) == 1 && p.Builtin(e) != ""
	}
	return false
}

package valueflow

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// ssaOf returns go/ssa's function for fn.
func ssaOf(fn *source.Func) *ssa.Function {
	all := handWritten
	if fn.File.Generated {
		all = generated
	}
	if built := all.Get(fn.Pkg)[fn.Node]; built != nil {
		return built
	}
	return buildSSA(fn.Pkg, []*source.Func{fn})[fn.Node] // panics again, now on behalf of fn
}

// Generated files are usually not asked about, so they are built apart.
var handWritten, generated = packageSSA(false), packageSSA(true)

func packageSSA(generated bool) *source.Memo[*source.Package, map[ast.Node]*ssa.Function] {
	return source.NewMemo(func(pkg *source.Package) map[ast.Node]*ssa.Function {
		var funcs []*source.Func
		for _, file := range pkg.Files {
			for _, fn := range file.Funcs {
				if file.Generated == generated && !fn.TooLarge() {
					funcs = append(funcs, fn)
				}
			}
		}
		built := map[ast.Node]*ssa.Function{}
		buildWhatWorks(pkg, funcs, built)
		return built
	})
}

// buildWhatWorks adds funcs to built. If go/ssa panics, it halves them until only those at fault are left out.
func buildWhatWorks(pkg *source.Package, funcs []*source.Func, built map[ast.Node]*ssa.Function) {
	defer func() {
		if recover() != nil && len(funcs) > 1 {
			buildWhatWorks(pkg, funcs[:len(funcs)/2], built)
			buildWhatWorks(pkg, funcs[len(funcs)/2:], built)
		}
	}()
	maps.Copy(built, buildSSA(pkg, funcs))
}

// buildSSA builds just the given functions, by showing go/ssa a copy of the
// package in which no other has a body and no variable has an initialiser.
func buildSSA(pkg *source.Package, funcs []*source.Func) map[ast.Node]*ssa.Function {
	info := *pkg.Info
	info.InitOrder, info.FileVersions = nil, map[*ast.File]string{}
	hideVarying(pkg, &info, funcs)

	wanted := map[ast.Node]bool{}
	literals := map[*source.File][]ast.Expr{}
	for _, fn := range funcs {
		wanted[fn.Node] = true
		if lit, ok := fn.Node.(*ast.FuncLit); ok {
			literals[fn.File] = append(literals[fn.File], lit)
			blank := types.NewVar(token.NoPos, pkg.Types, "_", info.TypeOf(lit))
			info.InitOrder = append(info.InitOrder, &types.Initializer{Lhs: []*types.Var{blank}, Rhs: lit})
		}
	}
	var files []*ast.File
	for _, file := range pkg.Files {
		copied := *file.Syntax
		copied.Decls = slices.Clone(copied.Decls)
		for i, decl := range copied.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok && !wanted[fn] {
				copied.Decls[i] = &ast.FuncDecl{Recv: fn.Recv, Name: fn.Name, Type: fn.Type}
			}
		}
		// This tells go/ssa the language version of the literals.
		copied.Decls = append(copied.Decls, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Values: literals[file]}}})
		files, info.FileVersions[&copied] = append(files, &copied), pkg.Info.FileVersions[file.Syntax]
	}

	prog := ssa.NewProgram(pkg.Fset, ssa.GlobalDebug|ssa.BareInits)
	declareImports(prog, pkg)
	built := prog.CreatePackage(pkg.Types, files, &info, false)
	built.Build()

	byNode := map[ast.Node]*ssa.Function{}
	for _, lit := range built.Func("init").AnonFuncs {
		byNode[lit.Syntax()] = lit
	}
	for _, fn := range funcs {
		if decl, ok := fn.Node.(*ast.FuncDecl); ok {
			byNode[decl] = prog.FuncValue(info.Defs[decl.Name].(*types.Func))
		}
	}
	return byNode
}

// declareImports tells go/ssa of just the imported functions and variables that
// pkg names. Left to itself it would make a member for everything in every import.
func declareImports(prog *ssa.Program, pkg *source.Package) {
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}}
	decls := map[*types.Package][]ast.Decl{}
	for obj := range pkg.Imported() {
		if obj.Parent() != obj.Pkg().Scope() {
			continue // go/ssa makes methods on demand
		}
		name := ast.NewIdent(obj.Name())
		switch info.Defs[name] = obj; obj.(type) {
		case *types.Func:
			decls[obj.Pkg()] = append(decls[obj.Pkg()], &ast.FuncDecl{Name: name, Type: &ast.FuncType{}})
		case *types.Var:
			decls[obj.Pkg()] = append(decls[obj.Pkg()], &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Names: []*ast.Ident{name}}}})
		}
	}
	for imported, list := range decls {
		prog.CreatePackage(imported, []*ast.File{{Decls: list}}, info, true)
	}
}

// hideVarying gives each constant expression that differs between builds an
// unknown value in info. go/ssa folds constants without a trace of their
// origin, so this is the one place where every use of them can be caught.
func hideVarying(pkg *source.Package, info *types.Info, funcs []*source.Func) {
	shared := true
	set := func(e ast.Expr, tv types.TypeAndValue) {
		if shared {
			info.Types, shared = maps.Clone(info.Types), false
		}
		info.Types[e] = tv
	}
	hide := func(fn *source.Func, e ast.Expr, stack []ast.Node) {
		for {
			outer, ok := stack[len(stack)-1].(ast.Expr)
			if !ok || !pkg.IsConstant(outer) {
				break
			}
			e, stack = outer, stack[:len(stack)-1]
		}
		if !pkg.IsConstant(e) || !fn.ConstantVaries(e) || sizesArray(pkg, e, stack) {
			return
		}
		tv := info.Types[ast.Unparen(e)]
		tv.Value = constant.MakeUnknown()
		set(ast.Unparen(e), tv)
	}
	for _, fn := range funcs {
		ast.PreorderStack(fn.Body, make([]ast.Node, 0, 32), func(n ast.Node, stack []ast.Node) bool {
			if e, ok := n.(ast.Expr); ok && pkg.MayVary(e) {
				hide(fn, e, stack)
			}
			if blank, ok := n.(*ast.ParenExpr); ok && source.IsBlank(blank) {
				set(blank, types.TypeAndValue{Type: types.Typ[types.Int]}) // go/ssa asks for its type in a range clause
			}
			return true
		})
	}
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

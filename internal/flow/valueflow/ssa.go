package valueflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file gets go/ssa to build one function at a time. Its API builds only whole packages, which would cost time and
// memory for functions that no pass asks about.

// ssaOf returns go/ssa's function for fn. It is built once, without building any other function of the package.
func ssaOf(fn *source.Func) *ssa.Function { return built.Get(fn) }

var built = source.NewMemo(func(fn *source.Func) *ssa.Function {
	b := builders.Get(fn.Pkg)
	prog := b.take()
	code := b.build(prog, fn)
	b.giveBack(prog) // not after a panic, which may have left it in any state
	return code
})

// A builder builds the functions of one package.
type builder struct {
	pkg   *source.Package
	names map[types.Object]*ast.Ident // the declaring identifier of each package-level object

	mu   sync.Mutex
	idle []*ssa.Program // each knows the imports, and serves one function at a time
}

var builders = source.NewMemo(func(pkg *source.Package) *builder {
	b := &builder{pkg: pkg, names: map[types.Object]*ast.Ident{}}
	for name, obj := range pkg.Info.Defs {
		if obj != nil && obj.Parent() == pkg.Types.Scope() {
			b.names[obj] = name
		}
	}
	return b
})

// take returns a program for the caller's sole use: an idle one, or else a new one.
func (b *builder) take() (prog *ssa.Program) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if last := len(b.idle) - 1; last >= 0 {
		prog = b.idle[last]
		b.idle = b.idle[:last]
		return prog
	}
	prog = ssa.NewProgram(b.pkg.Fset, ssa.GlobalDebug|ssa.BareInits)
	declareImports(prog, b.pkg)
	return prog
}

func (b *builder) giveBack(prog *ssa.Program) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.idle = append(b.idle, prog)
}

// build makes go/ssa's function for fn, by showing go/ssa a package that has only fn and stubs of the members that fn
// names. That package replaces the previous one in prog, so prog keeps only the last function alive.
func (b *builder) build(prog *ssa.Program, fn *source.Func) *ssa.Function {
	info := *b.pkg.Info
	file := &ast.File{}
	info.Types = typesFor(fn)
	info.InitOrder = nil
	info.FileVersions = map[*ast.File]string{file: b.pkg.Info.FileVersions[fn.File.Syntax]}
	decl, isDeclared := fn.Node.(*ast.FuncDecl)
	for _, obj := range fn.Mentions() {
		if name := b.names[obj]; name != nil && (!isDeclared || name != decl.Name) {
			file.Decls = append(file.Decls, stub(name, obj))
		}
	}
	if isDeclared {
		file.Decls = append(file.Decls, decl)
	} else {
		// Show the literal as var _ = func…, which go/ssa builds as part of the package's init.
		lit := fn.Node.(*ast.FuncLit)
		blank := types.NewVar(token.NoPos, b.pkg.Types, "_", info.TypeOf(lit))
		info.InitOrder = []*types.Initializer{{Lhs: []*types.Var{blank}, Rhs: lit}}
		// This tells go/ssa the language version of the literal.
		spec := &ast.ValueSpec{Values: []ast.Expr{lit}}
		file.Decls = append(file.Decls, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{spec}})
	}
	created := prog.CreatePackage(b.pkg.Types, []*ast.File{file}, &info, false) // false: it is not importable
	created.Build()
	if isDeclared {
		return prog.FuncValue(info.Defs[decl.Name].(*types.Func))
	}
	return created.Func("init").AnonFuncs[0]
}

// stub declares a function without its body, or a variable without its value.
func stub(name *ast.Ident, obj types.Object) ast.Decl {
	if _, isFunc := obj.(*types.Func); isFunc {
		return &ast.FuncDecl{Name: name, Type: noSignature}
	}
	return &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Names: []*ast.Ident{name}}}}
}

// noSignature will do for a stub, since go/ssa takes the signature from the object.
var noSignature = &ast.FuncType{}

// declareImports tells go/ssa of just the imported functions and variables that
// pkg names. Left to itself it would make a member for everything in every import.
func declareImports(prog *ssa.Program, pkg *source.Package) {
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}}
	decls := map[*types.Package][]ast.Decl{}
	for obj := range pkg.Imported() {
		switch obj.(type) {
		case *types.Func, *types.Var:
			if obj.Parent() == obj.Pkg().Scope() { // go/ssa makes methods on demand
				name := ast.NewIdent(obj.Name())
				info.Defs[name] = obj
				decls[obj.Pkg()] = append(decls[obj.Pkg()], stub(name, obj))
			}
		}
	}
	for imported, list := range decls {
		prog.CreatePackage(imported, []*ast.File{{Decls: list}}, info, true) // true: it is importable
	}
}

// Package source is the package under analysis as both front ends see it: its
// functions, which calls never return, and what differs between builds.
//
// Its analyzer is the only one with facts, so it alone runs on dependencies.
// The front ends hang their forms on its result, and build them on first use.
package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"maps"
	"reflect"
	"sort"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/ctrlflow"

	"github.com/mfplint/mfplint/internal/flow/contract"
)

// Analyzer yields the *[Package].
var Analyzer = &analysis.Analyzer{
	Name:       "mfpsource",
	Doc:        "find the calls that never return and the declarations that differ between builds",
	Requires:   []*analysis.Analyzer{ctrlflow.Analyzer},
	FactTypes:  []analysis.Fact{new(neverReturns), new(stopsByConvention), new(variesByBuild)},
	ResultType: reflect.TypeFor[*Package](),
	Run:        run,
}

// A Package is safe for concurrent use.
type Package struct {
	Fset  *token.FileSet
	Types *types.Package
	Info  *types.Info
	Files []*File

	imported map[types.Object]bool
	noReturn map[*types.Func]bool
	assumed  map[*types.Func]bool // those of noReturn that stop only by convention
	varies   map[types.Object]bool
	memos
}

// A Func is a function declaration, or a literal outside any declaration,
// together with the literals inside it.
type Func struct {
	Pkg  *Package
	File *File
	Name string
	Node ast.Node // *ast.FuncDecl or *ast.FuncLit
	Type *ast.FuncType
	Body *ast.BlockStmt
	memos
}

func run(pass *analysis.Pass) (any, error) {
	pkg := &Package{
		Fset: pass.Fset, Types: pass.Pkg, Info: pass.TypesInfo,
		imported: map[types.Object]bool{}, noReturn: map[*types.Func]bool{}, assumed: map[*types.Func]bool{}, varies: map[types.Object]bool{},
	}
	for _, syntax := range pass.Files {
		file := newFile(pass.Fset, syntax)
		pkg.Files = append(pkg.Files, file)
		pkg.findFuncs(file)
		file.SetAside(DeepBodies(syntax))
	}
	pkg.importFacts(pass)
	pkg.findVarying(pass)
	pkg.findNoReturn(pass, pass.ResultOf[ctrlflow.Analyzer].(*ctrlflow.CFGs))
	return pkg, nil
}

func (p *Package) findFuncs(file *File) {
	for _, decl := range file.Syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			fn, ok := p.Info.Defs[decl.Name].(*types.Func)
			if !ok || decl.Body == nil || passesArgumentsByAddress(decl) {
				continue
			}
			name := fn.Name()
			if decl.Recv != nil {
				name = contract.Receiver(fn) + "." + name
			}
			file.Funcs = append(file.Funcs, &Func{Pkg: p, File: file, Name: name, Node: decl, Type: decl.Type, Body: decl.Body})
		case *ast.GenDecl:
			ast.Inspect(decl, func(n ast.Node) bool {
				lit, ok := n.(*ast.FuncLit)
				if ok {
					file.Funcs = append(file.Funcs, &Func{Pkg: p, File: file, Name: "func literal", Node: lit, Type: lit.Type, Body: lit.Body})
				}
				return !ok && decl.Tok == token.VAR
			})
		}
	}
}

// passesArgumentsByAddress recognises functions that reach all their parameters
// and results through the address of the first, which no flow graph shows.
func passesArgumentsByAddress(decl *ast.FuncDecl) bool {
	if decl.Doc != nil {
		for _, comment := range decl.Doc.List {
			if comment.Text == "//go:cgo_unsafe_args" {
				return true
			}
		}
	}
	return false
}

// Imported yields the objects of other packages that this one names, and their types.
func (p *Package) Imported() iter.Seq[types.Object] { return maps.Keys(p.imported) }

// FuncAt returns the function that contains pos, or nil.
func (p *Package) FuncAt(pos token.Pos) *Func {
	for _, file := range p.Files {
		i := sort.Search(len(file.Funcs), func(i int) bool { return pos < file.Funcs[i].Node.End() })
		if i < len(file.Funcs) && Contains(file.Funcs[i].Node, pos) {
			return file.Funcs[i]
		}
	}
	return nil
}

// Line returns the line of pos as users see it.
func (p *Package) Line(pos token.Pos) int { return p.Fset.Position(pos).Line }

// RawLine returns the line of pos in its file, whatever //line directives say.
func (p *Package) RawLine(pos token.Pos) int { return p.Fset.PositionFor(pos, false).Line }

// A Memo keeps one lazily computed value on each package or function.
type Memo[Owner interface{ cells() *sync.Map }, T any] struct{ compute func(Owner) T }

type memos struct{ values sync.Map }

func (m *memos) cells() *sync.Map { return &m.values }

// NewMemo returns a memo of compute.
func NewMemo[Owner interface{ cells() *sync.Map }, T any](compute func(Owner) T) *Memo[Owner, T] {
	return &Memo[Owner, T]{compute}
}

// Get computes the value for owner once. If that panics, so does every Get.
func (m *Memo[Owner, T]) Get(owner Owner) T {
	cell, ok := owner.cells().Load(m)
	if !ok {
		cell, _ = owner.cells().LoadOrStore(m, sync.OnceValue(func() T { return m.compute(owner) }))
	}
	return cell.(func() T)()
}

// Package source is the package under analysis as both front ends see it: its
// functions, which calls never return, and what differs between builds.
//
// What a front end makes of a function is called a form. It is kept on the [Func] by a [Memo], and built on first use.
package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"maps"
	"slices"
	"sort"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/ctrlflow"

	"github.com/mfplint/mfplint/internal/flow/model"
)

// A Package is a type-checked package, with what is known of its declarations. It is safe for concurrent use.
type Package struct {
	Fset  *token.FileSet
	Types *types.Package
	Info  *types.Info
	Files []*File

	Models *model.Table // what the suite believes about calls

	marks        map[types.Object]Mark   // of its own declarations, local ones too
	importedMark func(types.Object) Mark // looks up the mark of a member of another package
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

	mentions func() []types.Object // computes Mentions once, for f and its copies
	exceeded []Limit               // the limits at which an analysis has given up; guarded by mu
	memos
}

// Fresh returns a copy of f that has no forms yet. The forms that are built for the copy are freed with it.
func (f *Func) Fresh() *Func {
	return &Func{Pkg: f.Pkg, File: f.File, Name: f.Name, Node: f.Node, Type: f.Type, Body: f.Body, mentions: f.mentions}
}

// Nodes returns the nodes of the body in preorder. The list is quicker to go through than the tree.
func (f *Func) Nodes() []ast.Node { return nodes.Get(f) }

var nodes = NewMemo(func(f *Func) []ast.Node {
	const bytesPerNode = 8 // few functions are denser, so the list seldom has to grow
	return slices.AppendSeq(make([]ast.Node, 0, (f.Body.End()-f.Body.Pos())/bytesPerNode+4), ast.Preorder(f.Body))
})

// Mentions returns the functions, methods and package variables that the body names, each once.
func (f *Func) Mentions() []types.Object { return f.mentions() }

// MentionsIn is [Func.Mentions] for any code.
func (p *Package) MentionsIn(code ast.Node) (members []types.Object) {
	var seen map[types.Object]bool
	ast.Inspect(code, func(n ast.Node) bool {
		id, ok := n.(*ast.Ident)
		if !ok {
			return true
		}
		switch obj := p.Info.Uses[id].(type) {
		case *types.Func, *types.Var:
			obj = origin(obj)
			if IsMember(obj) && !seen[obj] {
				if seen == nil {
					seen = map[types.Object]bool{}
				}
				seen[obj] = true
				members = append(members, obj)
			}
		}
		return false
	})
	return members
}

// New returns the package of pass. It does not read the facts of pass, but calls importedMark, which must stay valid
// for as long as the result is used.
func New(pass *analysis.Pass, flow *ctrlflow.CFGs, models *model.Table, importedMark func(types.Object) Mark) *Package {
	pkg := &Package{
		Fset: pass.Fset, Types: pass.Pkg, Info: pass.TypesInfo, Models: models,
		marks: map[types.Object]Mark{}, importedMark: importedMark,
	}
	for _, syntax := range pass.Files {
		file := newFile(pass.Fset, syntax)
		pkg.Files = append(pkg.Files, file)
		pkg.findFuncs(file)
	}
	pkg.findVarying()
	pkg.findNoReturn(flow)
	return pkg
}

// findFuncs fills file.Funcs with the declared functions, and the literals in the values of package variables.
func (p *Package) findFuncs(file *File) {
	add := func(name string, node ast.Node, signature *ast.FuncType, body *ast.BlockStmt) {
		mentions := sync.OnceValue(func() []types.Object { return p.MentionsIn(body) })
		fn := &Func{Pkg: p, File: file, Name: name, Node: node, Type: signature, Body: body, mentions: mentions}
		file.Funcs = append(file.Funcs, fn)
	}
	for _, decl := range file.Syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			fn, ok := p.Info.Defs[decl.Name].(*types.Func)
			if !ok || decl.Body == nil || passesArgumentsByAddress(decl) {
				continue
			}
			add(MemberName(fn), decl, decl.Type, decl.Body)
		case *ast.GenDecl:
			ast.Inspect(decl, func(n ast.Node) bool {
				lit, ok := n.(*ast.FuncLit)
				if ok {
					add("func literal", lit, lit.Type, lit.Body)
				}
				return !ok && decl.Tok == token.VAR
			})
		}
	}
}

// passesArgumentsByAddress recognises functions that reach all their parameters
// and results through the address of the first. No flow graph shows that, so they are not analysed.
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

// Imported yields the members of other packages that this one names.
func (p *Package) Imported() iter.Seq[types.Object] { return maps.Keys(imported.Get(p)) }

var imported = NewMemo(func(p *Package) map[types.Object]bool {
	members := map[types.Object]bool{}
	for _, obj := range p.Info.Uses {
		if obj.Pkg() != p.Types && IsMember(obj) {
			members[origin(obj)] = true
		}
	}
	return members
})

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

// Object returns the function that f declares, or nil if f is a literal.
func (f *Func) Object() *types.Func {
	if decl, ok := f.Node.(*ast.FuncDecl); ok {
		return f.Pkg.Info.Defs[decl.Name].(*types.Func)
	}
	return nil
}

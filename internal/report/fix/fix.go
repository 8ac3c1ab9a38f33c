// Package fix makes edits that keep behaviour and leave the code compiling,
// whichever of a function's fixes are applied together.
package fix

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Plan is a [report.Fix]. Its edits are computed only once it is known what the other fixes may delete.
type Plan struct {
	removes ast.Node
	message string
	fn      *source.Func
	edits   func(e editor) []analysis.TextEdit // returns nil if there is no safe edit
}

// Removes returns the largest node that p may delete.
func (p *Plan) Removes() ast.Node { return p.removes }

// Suggest returns the edit, or nil if it would not be safe once the nodes in deletable are gone.
func (p *Plan) Suggest(deletable []ast.Node) []analysis.SuggestedFix {
	edits := p.edits(editor{p.fn, p.fn.Pkg, deletable})
	if edits == nil || restsOnConvention.Get(p.fn) {
		return nil
	}
	return []analysis.SuggestedFix{{Message: p.message, TextEdits: edits}}
}

// restsOnConvention says whether the proofs for a function assume, by convention only, that one of its calls never
// returns. Such a function gets no fixes. If that call did return, a fix could change what the code does.
var restsOnConvention = source.NewMemo(func(fn *source.Func) bool {
	return source.Any(fn.Body, func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		return ok && fn.Pkg.StopsByConvention(call)
	})
})

// Reuse returns a fix that replaces e by the named variable, which holds its value:
//
//	n := len(s); f(len(s))  →  n := len(s); f(n)
func Reuse(fn *source.Func, e ast.Expr, name string) *Plan {
	return &Plan{e, "Use " + name, fn, func(ed editor) []analysis.TextEdit {
		if !ed.canDelete(e) {
			return nil
		}
		return replace(e.Pos(), e.End(), name)
	}}
}

// An editor makes the edits for one function.
type editor struct {
	fn        *source.Func
	pkg       *source.Package
	deletable []ast.Node // what any fix for the function may delete
}

func replace(from, to token.Pos, text string) []analysis.TextEdit {
	return []analysis.TextEdit{{Pos: from, End: to, NewText: []byte(text)}}
}

// firstComment returns the first comment that overlaps [from, to), or nil.
func (ed editor) firstComment(from, to token.Pos) *ast.Comment {
	groups := ed.fn.File.Syntax.Comments
	first := sort.Search(len(groups), func(i int) bool { return from < groups[i].End() })
	if first == len(groups) {
		return nil
	}
	list := groups[first].List
	comment := list[sort.Search(len(list), func(i int) bool { return from < list[i].End() })]
	if comment.Pos() < to {
		return comment
	}
	return nil
}

// canDelete reports whether n holds no comment, and no last use of a variable or import. The compiler would reject one
// that is left unused. A name from a dot import always counts as the last use.
func (ed editor) canDelete(n ast.Node) bool {
	return ed.firstComment(n.Pos(), n.End()) == nil && !source.Any(n, func(inner ast.Node) bool {
		id, _ := inner.(*ast.Ident)
		switch obj := ed.pkg.Info.Uses[id].(type) {
		case *types.PkgName:
			return !ed.importSurvives(obj)
		case *types.Var:
			if source.IsLocal(obj) {
				return obj.Kind() == types.LocalVar && !source.Contains(n, obj.Pos()) && !ed.variableSurvives(obj)
			}
		case nil:
			return false
		}
		return ed.isDotImported(id)
	})
}

// isDotImported reports whether id refers to a package that the file imports with a dot.
func (ed editor) isDotImported(id *ast.Ident) bool {
	from := ed.pkg.Info.Uses[id].Pkg()
	return slices.ContainsFunc(ed.fn.File.Syntax.Imports, func(spec *ast.ImportSpec) bool {
		return spec.Name != nil && spec.Name.Name == "." && ed.pkg.Info.PkgNameOf(spec).Imported() == from
	})
}

// isDeletable reports whether a fix for this function may delete n.
func (ed editor) isDeletable(n ast.Node) bool {
	return slices.ContainsFunc(ed.deletable, func(d ast.Node) bool { return source.Contains(d, n.Pos()) })
}

// variableSurvives reports whether v has a use that no fix deletes. Being assigned is not a use.
func (ed editor) variableSurvives(v *types.Var) (used bool) {
	assigned := map[ast.Expr]bool{}
	for n := range ast.Preorder(ed.fn.Body) {
		switch n := n.(type) {
		case *ast.AssignStmt:
			for _, e := range n.Lhs {
				assigned[ast.Unparen(e)] = true
			}
		case *ast.RangeStmt:
			assigned[ast.Unparen(n.Key)] = true
			assigned[ast.Unparen(n.Value)] = true
		case *ast.Ident:
			isUse := ed.pkg.Info.Uses[n] == v && !assigned[n]
			used = used || isUse && !ed.isDeletable(n)
		}
	}
	return used
}

// importSurvives reports whether an import has a use that no fix in the file deletes. The findings of other functions
// are not available, so in those functions it ignores all the code that any fix could delete.
func (ed editor) importSurvives(name *types.PkgName) (used bool) {
	ast.Inspect(ed.fn.File.Syntax, func(n ast.Node) bool {
		if used || n == nil {
			return false
		}
		if source.Contains(ed.fn.Node, n.Pos()) {
			id, _ := n.(*ast.Ident)
			used = ed.pkg.Info.Uses[id] == name && !ed.isDeletable(n)
			return true
		}
		if id, ok := n.(*ast.Ident); ok {
			used = ed.pkg.Info.Uses[id] == name
		}
		return ed.pkg.FuncAt(n.Pos()) == nil || !ed.mayBeDeleted(n)
	})
	return used
}

// mayBeDeleted reports whether n, which is in another function, has a form that some fix could delete.
func (ed editor) mayBeDeleted(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return !ed.callsImpure(n)
	case *ast.ValueSpec:
		return n.Values != nil && !ed.callsImpure(n)
	case *ast.CallExpr:
		return !ed.callsImpure(n)
	}
	return false
}

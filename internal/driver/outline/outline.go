// Package outline cuts a file down to what the other files of its package, and its importers, can depend on.
//
// An outline has no elements in the tables of package variables, and no body of
// a function that can be seen to return. It is plain data about the text of one
// file, so a file that has not changed need never be parsed whole again.
package outline

import (
	"bytes"
	"go/ast"
	"go/token"
	"slices"
	"strconv"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A File is the outline of one source file.
type File struct {
	source.Origin
	UsersName  string // for a copy that cgo has made, the name of the original file
	Imports    []Import
	Qualifiers []string // each x of an x.y that is not in a gap
	Generic    bool     // some function has type parameters, or its receiver has
	Gaps       []Gap    // in order
	Decls      []Decl   // see [File.Describe]
}

// An Import is an import declaration. Its name is empty unless the file gives one.
type Import struct{ Name, Path string }

// A Gap is the bytes [From, To), which are left out. It is the body of a function, or the elements of a table, which is
// a composite literal that initialises a package variable:
//
//	var names = []string{ /* gap */ }
type Gap struct {
	From, To  int
	IsLiteral bool // it is inside the braces of a function literal

	// For the body of a declared function:
	Func   string   // the name of the function
	WayOut []string // the names of the functions called, as statements, on one path that returns
	Stuck  bool     // no path returns
}

// Of returns the outline of a file that has no syntax error.
func Of(fset *token.FileSet, syntax *ast.File) *File {
	f := &File{Origin: source.OriginOf(syntax)}
	offset := fset.File(syntax.FileStart).Offset
	if f.Cgo {
		f.UsersName = fset.Position(syntax.Package).Filename
	}
	for _, spec := range syntax.Imports {
		var imported Import
		imported.Path, _ = strconv.Unquote(spec.Path.Value)
		if spec.Name != nil {
			imported.Name = spec.Name.Name
		}
		f.Imports = append(f.Imports, imported)
	}
	tables := map[*ast.CompositeLit]bool{} // the composite literals that initialise package variables
	var visit func(n ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			if x, ok := n.X.(*ast.Ident); ok && !slices.Contains(f.Qualifiers, x.Name) {
				f.Qualifiers = append(f.Qualifiers, x.Name)
			}
		case *ast.ValueSpec:
			for _, value := range n.Values {
				tables[tableIn(value)] = true
			}
		case *ast.CompositeLit:
			if tables[n] {
				ast.Inspect(n.Type, visit)
				f.Gaps = append(f.Gaps, Gap{From: offset(n.Lbrace) + 1, To: offset(n.Rbrace)})
				return false
			}
		case *ast.FuncLit:
			ast.Inspect(n.Type, visit)
			f.Gaps = append(f.Gaps, Gap{From: offset(n.Body.Lbrace) + 1, To: offset(n.Body.Rbrace), IsLiteral: true})
			return false
		case *ast.FuncDecl:
			_, receiverIsGeneric := receiverOf(n)
			f.Generic = f.Generic || n.Type.TypeParams != nil || receiverIsGeneric
			if n.Recv != nil {
				ast.Inspect(n.Recv, visit)
			}
			ast.Inspect(n.Type, visit)
			if n.Body != nil {
				calls, returns := wayOut(n.Body)
				f.Gaps = append(f.Gaps, Gap{
					From: offset(n.Body.Lbrace), To: offset(n.Body.Rbrace) + 1,
					Func: n.Name.Name, WayOut: calls, Stuck: !returns,
				})
			}
			return false
		}
		return true
	}
	for _, decl := range syntax.Decls {
		ast.Inspect(decl, visit)
	}
	return f
}

// tableIn returns the composite literal that e is or points to. It returns nil if there is none, or if the elements
// determine the type, as in [...]T{}.
func tableIn(e ast.Expr) *ast.CompositeLit {
	switch e := e.(type) {
	case *ast.UnaryExpr:
		return tableIn(e.X)
	case *ast.CompositeLit:
		if array, ok := e.Type.(*ast.ArrayType); ok {
			if _, counted := array.Len.(*ast.Ellipsis); counted {
				return nil
			}
		}
		return e
	}
	return nil
}

// receiverOf returns the name of the type that fn is a method of, if any.
func receiverOf(fn *ast.FuncDecl) (name string, isGeneric bool) {
	if fn.Recv.NumFields() == 0 {
		return "", false
	}
	for n := range ast.Preorder(fn.Recv.List[0].Type) {
		switch n := n.(type) {
		case *ast.IndexExpr, *ast.IndexListExpr:
			isGeneric = true
		case *ast.Ident:
			return n.Name, isGeneric
		}
	}
	return "", false
}

// Text returns text without its gaps, apart from the bodies whose offsets are in kept or lent. The remaining text keeps
// its line numbers. kept is for the bodies that might never return, and lent for those whose summaries are needed.
func (f *File) Text(text []byte, kept, lent Kept) []byte {
	// Estimate the size of the result, leaving a sixteenth of each gap for its newlines.
	size := len(text)
	for _, gap := range f.Gaps {
		size -= (gap.To - gap.From) * 15 / 16
	}
	cut := make([]byte, 0, size)
	from := 0
	for _, gap := range f.Gaps {
		if kept[gap.From] || lent[gap.From] {
			continue
		}
		cut = append(cut, text[from:gap.From]...)
		if gap.IsLiteral {
			cut = append(cut, "for{}"...) // so that no return is missing
		}
		for range bytes.Count(text[gap.From:gap.To], []byte("\n")) {
			cut = append(cut, '\n')
		}
		from = gap.To
	}
	return append(cut, text[from:]...)
}

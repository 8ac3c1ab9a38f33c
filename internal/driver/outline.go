package driver

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/cfg"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// stoppers returns the names of the functions and methods in the dependencies of u that never return.
func (u *unit) stoppers() map[string]bool {
	names := map[string]bool{}
	for dep := range u.dependencies() {
		for _, f := range dep.Facts {
			if f.Type == "neverReturns" {
				names[f.Name] = true
			}
		}
	}
	return names
}

// dependencies returns the units that u imports, directly or not.
func (u *unit) dependencies() map[*unit]bool {
	seen := map[*unit]bool{}
	for stack := []*unit{u}; len(stack) > 0; {
		next := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, dep := range next.imports {
			if !seen[dep] {
				seen[dep], stack = true, append(stack, dep)
			}
		}
	}
	return seen
}

// isStopperByName covers the functions that ctrlflow takes never to return, whatever their bodies say.
func isStopperByName(name string) bool {
	return slices.ContainsFunc([]string{"panic", "Panic", "exit", "Exit", "Goexit", "fatal", "Fatal"}, func(prefix string) bool {
		return strings.HasPrefix(name, prefix)
	})
}

// outline returns copies of files with only what their API and facts need: no
// elements in the tables of package variables, and no body of a function that
// can be seen to return, going by the names of what it calls.
func outline(files []*ast.File, stoppers map[string]bool) []*ast.File {
	mayReturn := func(call *ast.CallExpr) bool {
		name := source.CalleeName(call)
		return name == nil || !stoppers[name.Name] && !isStopperByName(name.Name)
	}
	var undecided []*ast.FuncDecl
	for _, file := range files {
		for _, decl := range file.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
				undecided = append(undecided, fn)
			}
		}
	}
	kept := map[*ast.FuncDecl]bool{}
	for before := -1; before != len(kept); {
		before = len(kept)
		undecided = slices.DeleteFunc(undecided, func(fn *ast.FuncDecl) bool {
			if plainlyReturns(fn.Body.List, mayReturn) || !cfg.New(fn.Body, mayReturn).NoReturn() {
				return false
			}
			kept[fn], stoppers[fn.Name.Name] = true, true
			return true
		})
	}

	outlines := make([]*ast.File, len(files))
	for i, file := range files {
		copied := *file
		copied.Decls, outlines[i] = slices.Clone(file.Decls), &copied
		for j, decl := range copied.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				if !kept[decl] {
					copied.Decls[j] = &ast.FuncDecl{Recv: decl.Recv, Name: decl.Name, Type: decl.Type}
				}
			case *ast.GenDecl:
				copied.Decls[j] = withoutTables(decl)
			}
		}
	}
	return outlines
}

// plainlyReturns spares most functions a flow graph: it finds a path to the end
// of list, or to a return, without looking into loops and switches that could block it.
func plainlyReturns(list []ast.Stmt, mayReturn func(*ast.CallExpr) bool) bool {
	for _, stmt := range list {
		switch stmt := stmt.(type) {
		case *ast.ReturnStmt, *ast.DeferStmt:
			return true
		case *ast.AssignStmt, *ast.DeclStmt, *ast.IncDecStmt, *ast.GoStmt, *ast.SendStmt, *ast.RangeStmt:
		case *ast.ExprStmt:
			if call, ok := stmt.X.(*ast.CallExpr); ok && !mayReturn(call) {
				return false
			}
		case *ast.IfStmt:
			if _, isCall := stmt.Init.(*ast.ExprStmt); isCall || stmt.Else != nil && !plainlyReturns(stmt.Body.List, mayReturn) {
				return false
			}
		case *ast.ForStmt:
			if _, isCall := stmt.Init.(*ast.ExprStmt); isCall || stmt.Cond == nil {
				return false
			}
		default:
			return false
		}
	}
	return true
}

func withoutTables(decl *ast.GenDecl) *ast.GenDecl {
	if decl.Tok != token.VAR {
		return decl
	}
	copied := *decl
	copied.Specs = slices.Clone(decl.Specs)
	for i, spec := range copied.Specs {
		values := *spec.(*ast.ValueSpec)
		values.Values, copied.Specs[i] = slices.Clone(values.Values), &values
		for j, value := range values.Values {
			values.Values[j] = emptied(value)
		}
	}
	return &copied
}

// emptied returns an expression with the type of e.
func emptied(e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.UnaryExpr:
		return &ast.UnaryExpr{OpPos: e.OpPos, Op: e.Op, X: emptied(e.X)}
	case *ast.CompositeLit:
		if array, ok := e.Type.(*ast.ArrayType); ok {
			if _, counted := array.Len.(*ast.Ellipsis); counted {
				return e
			}
		}
		return &ast.CompositeLit{Type: e.Type, Lbrace: e.Lbrace, Rbrace: e.Rbrace}
	}
	return e
}

package oracle

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/oracle/generate"
)

// This file lists the steps, sets of edits, by which shrinking can make a generated function smaller. No step may break
// the scaffolding: the code that makes the function end, such as the counter "fuel" in its loops, or keeps it free of
// races.

// steps lists ways to make function smaller, after which it still terminates: dropping statements or a variable,
// lifting statements out of another statement and, if simplify is set, simplifying expressions.
func (c *checker) steps(function string, simplify bool) (steps []step) {
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{},
		Defs:  map[*ast.Ident]types.Object{},
		Uses:  map[*ast.Ident]types.Object{},
	}
	decl, err := c.check(function, info)
	if err != nil {
		return nil
	}
	replace := func(first, last ast.Node, with string) {
		steps = append(steps, step{{c.offset(first.Pos()), c.offset(last.End()), with}})
	}
	text := func(first, last ast.Node) string { return function[c.offset(first.Pos()):c.offset(last.End())] }
	ast.Inspect(decl.Body, func(n ast.Node) bool {
		if e, ok := n.(ast.Expr); ok && simplify && info.Types[e].IsValue() {
			for _, simpler := range simplerForms(e, info, text) {
				replace(e, e, simpler)
			}
		}
		list := statementsOf(n)
		for i, stmt := range list {
			for _, length := range []int{1, 2, 4} { // longer runs save rounds of shrinking
				if i+length <= len(list) && !slices.ContainsFunc(list[i:i+length], isScaffolding) {
					replace(stmt, list[i+length-1], "")
				}
			}
			for _, inner := range innerLists(stmt) {
				replace(stmt, stmt, text(inner[0], inner[len(inner)-1]))
			}
		}
		guard, ok := n.(*ast.IfStmt)
		return !ok || !isScaffolding(guard) // keep all of if fuel++; fuel > 30 { break }
	})
	// The counter that bounds loops can go once only its declaration and "_ = fuel" are left.
	if strings.Count(function, "fuel") == 2 {
		i := slices.IndexFunc(decl.Body.List, isScaffolding)
		replace(decl.Body.List[i], decl.Body.List[i+1], "")
	}
	for n := range ast.Preorder(decl.Body) {
		if name, ok := n.(*ast.Ident); ok && info.Defs[name] != nil && !generate.IsScaffolding(name.Name) {
			steps = append(steps, c.without(info.Defs[name], decl.Body, info))
		}
	}
	return steps
}

// without returns the step that drops each statement that mentions obj outside its nested blocks.
func (c *checker) without(obj types.Object, body *ast.BlockStmt, info *types.Info) (cuts step) {
	for n := range ast.Preorder(body) {
		for _, stmt := range statementsOf(n) {
			drop := step{{c.offset(stmt.Pos()), c.offset(stmt.End()), ""}}
			mentions := hasOwnName(stmt, func(name *ast.Ident) bool { return info.ObjectOf(name) == obj })
			if mentions && !isScaffolding(stmt) && !cuts.overlaps(drop) {
				cuts = append(cuts, drop...)
			}
		}
	}
	return cuts
}

// hasOwnName reports whether stmt has a matching identifier outside its nested blocks.
func hasOwnName(stmt ast.Stmt, matches func(*ast.Ident) bool) (found bool) {
	ast.Inspect(stmt, func(n ast.Node) bool {
		if name, ok := n.(*ast.Ident); ok && matches(name) {
			found = true
		}
		return !isBlock(n)
	})
	return found
}

// statementsOf returns the statements of n if it is a block or a clause, and otherwise nil.
func statementsOf(n ast.Node) []ast.Stmt {
	switch n := n.(type) {
	case *ast.BlockStmt:
		return n.List
	case *ast.CaseClause:
		return n.Body
	case *ast.CommClause:
		return n.Body
	}
	return nil
}

// innerLists returns the outermost lists of statements within stmt that can stand alone, such as the branches of an if.
// The body of a loop comes without the test of the fuel that starts it.
func innerLists(stmt ast.Stmt) (lists [][]ast.Stmt) {
	if isScaffolding(stmt) {
		return nil
	}
	ast.Inspect(stmt, func(n ast.Node) bool {
		list := statementsOf(n)
		if len(list) == 0 || isClause(list[0]) { // clauses cannot stand alone, but their bodies can
			return true
		}
		_, isGuard := list[0].(*ast.IfStmt)
		if isGuard && isScaffolding(list[0]) {
			list = list[1:]
		}
		if len(list) > 0 && !slices.ContainsFunc(list, isScaffolding) {
			lists = append(lists, list)
		}
		return false
	})
	return lists
}

func isClause(stmt ast.Stmt) bool {
	switch stmt.(type) {
	case *ast.CaseClause, *ast.CommClause:
		return true
	}
	return false
}

func isBlock(n ast.Node) bool {
	_, ok := n.(*ast.BlockStmt)
	return ok
}

// isScaffolding reports whether stmt itself, apart from the blocks in it, makes the function end or keeps it free of
// races.
func isScaffolding(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.CommClause:
		return stmt.Comm == nil // without its default, a select may block
	case *ast.GoStmt:
		return true
	case *ast.DeferStmt:
		// It may wait for a goroutine.
		isDone := func(n ast.Node) bool {
			name, ok := n.(*ast.Ident)
			return ok && name.Name == "done"
		}
		if source.Any(stmt, isDone) {
			return true
		}
	}
	return hasOwnName(stmt, func(name *ast.Ident) bool { return generate.IsScaffolding(name.Name) })
}

// simplerForms returns what might replace e: its operands that have its type, and constants of that type. A name is
// simple enough, and a function with scaffolding in it is left whole. text returns the source from first to last.
func simplerForms(e ast.Expr, info *types.Info, text func(first, last ast.Node) string) (forms []string) {
	isScaffold := func(n ast.Node) bool {
		name, ok := n.(*ast.Ident)
		return ok && generate.IsScaffolding(name.Name)
	}
	t := types.Default(info.TypeOf(e))
	holdsScaffolding := source.Under[*types.Signature](t) != nil && source.Any(e, isScaffold)
	_, isName := e.(*ast.Ident)
	if isName || holdsScaffolding {
		return nil
	}
	ast.Inspect(e, func(n ast.Node) bool {
		inner, ok := n.(ast.Expr)
		isOperand := ok && inner != e
		if isOperand && info.Types[inner].IsValue() && types.Identical(types.Default(info.TypeOf(inner)), t) {
			forms = append(forms, text(inner, inner))
			return false
		}
		return !isBlock(n)
	})
	switch {
	case source.IsBasic(t, types.IsNumeric):
		return append(forms, "0", "1")
	case source.IsBasic(t, types.IsBoolean):
		return append(forms, "true")
	}
	return append(forms, "nil") // a form that does not compile is dropped when it is applied
}

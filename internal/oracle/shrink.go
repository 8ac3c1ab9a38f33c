package oracle

import (
	"go/ast"
	"go/format"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/oracle/generate"
	"github.com/mfplint/mfplint/internal/source"
)

// A cut replaces the bytes [from, to) of a function by something shorter.
type cut struct {
	from, to int
	with     string
}

func (c cut) saves() int { return c.to - c.from - len(c.with) }

// shrink simplifies function for as long as the same pass is still contradicted in the same way.
func shrink(function string, failed Planted) (string, Planted) {
	c, err := sharedChecker()
	if err != nil {
		return function, failed
	}
	// try adopts the smallest candidate that fails, and returns the indexes of all that do.
	try := func(base string, candidates [][]cut) (failing []int) {
		var texts []string
		var indexes []int
		for i, cuts := range candidates {
			if text := c.apply(base, cuts); text != "" && len(text) < len(base) && !slices.Contains(texts, text) {
				texts, indexes = append(texts, text), append(indexes, i)
			}
		}
		if texts == nil {
			return nil
		}
		tally, err := Check(texts)
		if err != nil {
			return nil
		}
		for _, still := range Distinct(tally.Contradicted) {
			if still.Kind != failed.Kind || !strings.Contains(failed.Pass, still.Pass) {
				continue
			}
			if failing = append(failing, indexes[still.Function]); len(texts[still.Function]) < len(function) {
				function, failed = texts[still.Function], still
			}
		}
		return failing
	}
	for _, simplify := range []bool{false, true} {
		for base := ""; base != function; {
			base = function
			cuts := c.cuts(base, simplify)
			slices.SortStableFunc(cuts, func(a, b cut) int { return b.saves() - a.saves() })
			// Cuts that work alone mostly work together, which saves many rounds.
			var together [][]cut
			var chosen []cut
			for _, i := range try(base, slices.Collect(slices.Chunk(cuts, 1))) {
				overlaps := slices.ContainsFunc(chosen, func(other cut) bool { return max(other.from, cuts[i].from) < min(other.to, cuts[i].to) })
				if more := append(slices.Clone(chosen), cuts[i]); !overlaps && c.apply(base, more) != "" {
					chosen, together = more, append(together, more)
				}
			}
			try(base, together)
		}
	}
	return function, failed
}

// apply returns function with the cuts made, or "" if that does not compile.
func (c *checker) apply(function string, cuts []cut) string {
	for _, next := range slices.SortedFunc(slices.Values(cuts), func(a, b cut) int { return b.from - a.from }) {
		rest := function[next.to:]
		if next.with == "" {
			rest = strings.TrimLeft(rest, "\n\t")
		}
		function = function[:next.from] + next.with + rest
	}
	text, err := format.Source([]byte(function))
	if err == nil {
		_, err = c.check(string(text), nil)
	}
	if err != nil {
		return ""
	}
	return string(text)
}

// cuts lists ways to make function smaller, after which it still ends. They are
// to drop statements or lift them out of another, and to simplify expressions if that is asked for.
func (c *checker) cuts(function string, simplify bool) (cuts []cut) {
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	decl, err := c.check(function, info)
	if err != nil {
		return nil
	}
	replace := func(first, last ast.Node, with string) {
		cuts = append(cuts, cut{c.offset(first.Pos()), c.offset(last.End()), with})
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
			for _, length := range []int{1, 2, 4} {
				if i+length <= len(list) && !slices.ContainsFunc(list[i:i+length], isScaffolding) {
					replace(stmt, list[i+length-1], "")
				}
			}
			for _, inner := range innerLists(stmt) {
				replace(stmt, stmt, text(inner[0], inner[len(inner)-1]))
			}
		}
		guard, ok := n.(*ast.IfStmt)
		return !ok || !isScaffolding(guard)
	})
	// The fuel can go once nothing burns it.
	if strings.Count(function, "fuel") == 2 {
		i := slices.IndexFunc(decl.Body.List, isScaffolding)
		replace(decl.Body.List[i], decl.Body.List[i+1], "")
	}
	return cuts
}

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

// innerLists returns the outermost lists of statements within stmt that can stand alone.
func innerLists(stmt ast.Stmt) (lists [][]ast.Stmt) {
	if isScaffolding(stmt) {
		return nil
	}
	ast.Inspect(stmt, func(n ast.Node) bool {
		list := statementsOf(n)
		if len(list) == 0 || statementsOf(list[0]) != nil && !isBlock(list[0]) { // the clauses of a switch
			return true
		}
		if _, isLoop := stmt.(*ast.ForStmt); isLoop && isScaffolding(list[0]) {
			list = list[1:]
		}
		if len(list) > 0 && !slices.ContainsFunc(list, isScaffolding) {
			lists = append(lists, list)
		}
		return false
	})
	return lists
}

func isBlock(n ast.Node) bool {
	_, ok := n.(*ast.BlockStmt)
	return ok
}

// isScaffolding reports whether stmt itself, apart from the blocks in it, makes the function end or keeps it free of races.
func isScaffolding(stmt ast.Stmt) (found bool) {
	switch stmt.(type) {
	case *ast.GoStmt:
		return true
	case *ast.DeferStmt:
		// It may wait for a goroutine.
		if source.Any(stmt, func(n ast.Node) bool { name, ok := n.(*ast.Ident); return ok && name.Name == "done" }) {
			return true
		}
	}
	ast.Inspect(stmt, func(n ast.Node) bool {
		name, ok := n.(*ast.Ident)
		found = found || ok && generate.IsScaffolding(name.Name)
		return !isBlock(n)
	})
	return found
}

// simplerForms returns the operands of e that have its type, and a constant of that type.
func simplerForms(e ast.Expr, info *types.Info, text func(first, last ast.Node) string) (forms []string) {
	isScaffold := func(n ast.Node) bool { name, ok := n.(*ast.Ident); return ok && generate.IsScaffolding(name.Name) }
	t := types.Default(info.TypeOf(e))
	if _, isName := e.(*ast.Ident); isName || source.Under[*types.Signature](t) != nil && source.Any(e, isScaffold) {
		return nil
	}
	ast.Inspect(e, func(n ast.Node) bool {
		inner, ok := n.(ast.Expr)
		if ok && inner != e && info.Types[inner].IsValue() && types.Identical(types.Default(info.TypeOf(inner)), t) {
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
	return append(forms, "nil")
}

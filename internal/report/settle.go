package report

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/cfg"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// settle asks every enabled pass about fn and keeps one finding for each fault.
//
// The passes do not require one another, so that each works alone. Their results
// are shared through the function's memos.
func (s *Suite) settle(fn *source.Func) (kept []*Finding) {
	var candidates []*Finding
	dead := unreachable(fn)
	for _, p := range s.running {
		if p.takes(fn) {
			found := s.found[p.Name].Get(fn)
			candidates = append(candidates, found.findings...)
			dead = append(dead, found.dead...)
		}
	}
	slices.SortStableFunc(candidates, func(a, b *Finding) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(fn.Pkg.RawLine(a.Node.Pos()), fn.Pkg.RawLine(b.Node.Pos())))
	})

	reported := map[int]*Finding{}
	covered := map[int]bool{}
	unassigned := map[*types.Var]*Finding{}
	explained := map[*types.Var]bool{}
	for _, f := range candidates {
		line := fn.Pkg.RawLine(f.Node.Pos())
		rival := cmp.Or(unassigned[f.Unassigned], reported[line])
		if rival != nil && rival.Idiom == f.Idiom {
			rival.standFor(f)
		}
		repeats := rival != nil || covered[line] || explained[f.About]
		for _, pos := range f.Covers {
			repeats = repeats || reported[fn.Pkg.RawLine(pos)] != nil
		}
		if repeats || slices.ContainsFunc(dead, func(n ast.Node) bool { return source.Contains(n, f.Node.Pos()) }) {
			continue
		}
		kept = append(kept, f)
		reported[line] = f
		for _, pos := range f.Covers {
			covered[fn.Pkg.RawLine(pos)] = true
		}
		for _, v := range f.Explains {
			explained[v] = true
		}
		if f.Unassigned != nil {
			unassigned[f.Unassigned] = f
		}
	}
	slices.SortFunc(kept, func(a, b *Finding) int { return cmp.Compare(a.Node.Pos(), b.Node.Pos()) })
	return kept
}

func (f *Finding) rank() int {
	rank := checkNamed(f.Check).Rank
	last := Checks[len(Checks)-1].Rank
	switch {
	case f.Witness != nil:
		rank += 2 * last
	case f.Yields:
		rank += last
	}
	// So a strict run adds to the findings of any other, and replaces none.
	if f.Idiom {
		rank += 3 * last
	}
	return rank
}

// unreachable returns the statements that follow a return or a call that never
// returns. They may hold function literals, which look reachable from inside.
func unreachable(fn *source.Func) (code []ast.Node) {
	var mayReturn func(call *ast.CallExpr) bool
	mayReturn = func(call *ast.CallExpr) bool {
		if lit := sharing.Of(fn).Callee(call.Lparen); lit != nil && lit.Timing == sharing.InPlace {
			return !cfg.New(lit.Node.Body, mayReturn).NoReturn()
		}
		return fn.MayReturn(call)
	}
	add := func(body *ast.BlockStmt) {
		for _, block := range cfg.New(body, mayReturn).Blocks {
			if !block.Live {
				code = append(code, block.Nodes...)
			}
		}
	}
	add(fn.Body)
	for n := range ast.Preorder(fn.Body) {
		if lit, ok := n.(*ast.FuncLit); ok {
			add(lit.Body)
		}
	}
	return code
}

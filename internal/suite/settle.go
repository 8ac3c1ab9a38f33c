package suite

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/cfg"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// This file enforces "one fault, one finding". Two findings count as one fault if they are on one line, blame the same
// unassigned variable, or if one says that it covers or explains the other.

// settle keeps one of the candidates for each fault in fn, and none in dead code. It returns them in source order. dead
// is the code that the passes have shown to be unreachable. It reorders candidates.
func settle(fn *source.Func, candidates []*report.Finding, dead []ast.Node) (kept []*report.Finding) {
	dead = append(dead, unreachable(fn)...)
	lineOf := func(f *report.Finding) int { return fn.Pkg.RawLine(f.Node.Pos()) }
	// The first candidate for a fault wins, so put the best ranks first.
	slices.SortStableFunc(candidates, func(a, b *report.Finding) int {
		return cmp.Or(cmp.Compare(a.Rank(), b.Rank()), cmp.Compare(lineOf(a), lineOf(b)))
	})

	// These say what the findings that have been kept account for.
	reported := map[int]*report.Finding{}          // by line
	covered := map[int]bool{}                      // the lines in their Covers
	unassigned := map[*types.Var]*report.Finding{} // by their Unassigned
	explained := map[*types.Var]bool{}             // the variables in their Explains

	for _, f := range candidates {
		line := lineOf(f)
		rival := cmp.Or(unassigned[f.Unassigned], reported[line])
		// A comment that another linter needs for f should silence its rival too. An idiom passes on nothing to a
		// finding that is none, or -strict would silence what a plain run reports.
		if rival != nil && rival.Idiom == f.Idiom {
			rival.StandFor(f)
		}
		coversReported := slices.ContainsFunc(f.Covers, func(pos token.Pos) bool {
			return reported[fn.Pkg.RawLine(pos)] != nil
		})
		isRepeat := rival != nil || covered[line] || explained[f.About] || coversReported
		isDead := slices.ContainsFunc(dead, func(n ast.Node) bool { return source.Contains(n, f.Node.Pos()) })
		if isRepeat || isDead {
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
	slices.SortFunc(kept, func(a, b *report.Finding) int { return cmp.Compare(a.Node.Pos(), b.Node.Pos()) })
	return kept
}

// unreachable returns the statements that follow a return or a call that never
// returns. They may hold function literals, which look reachable from inside.
func unreachable(fn *source.Func) (code []ast.Node) {
	var mayReturn func(call *ast.CallExpr) bool
	mayReturn = func(call *ast.CallExpr) bool {
		// A literal that is called on the spot returns only if its body can.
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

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

// This file enforces "one fault, one finding". Two findings count as one fault if they are on one line, or if these
// fields of [report.Finding] link them.
//
// Unassigned is a variable that never gets a value. Findings that blame the same one are one fault:
//
//	var conn *Conn
//	if conn != nil { … } // always false
//	conn.id = 1          // always panics
//
// Covers has other lines on which the fault may show:
//
//	resp, err := get(address) // err is never read
//	use(resp.Body)            // resp is nil if get has failed; this finding covers the line above
//
// About is the variable that a finding calls useless, and Explains has those that a fault has made useless:
//
//	var count int
//	if ok {
//		count := 0
//		for range list { count++ } // a finding about the inner count, which only updates itself
//	}
//	if count > 0 { … } // always false; this finding explains the inner count

// settle keeps one of the candidates for each fault in fn, and none in dead code. It returns them in source order. dead
// is the code that the passes have shown to be unreachable. It reorders candidates.
func settle(fn *source.Func, candidates []*report.Finding, dead []ast.Node) (kept []*report.Finding) {
	dead = append(dead, unreachable(fn)...)
	// RawLine ignores //line directives, which could give one number to different lines.
	lineOf := func(f *report.Finding) int { return fn.Pkg.RawLine(f.Node.Pos()) }
	// The first candidate for a fault wins, so put the best ranks first.
	slices.SortStableFunc(candidates, func(a, b *report.Finding) int {
		return cmp.Or(cmp.Compare(a.Rank(), b.Rank()), cmp.Compare(lineOf(a), lineOf(b)))
	})

	// These say what the findings that have been kept account for.
	reported := map[int]*report.Finding{}          // by line
	covered := map[int]bool{}                      // the other lines on which their faults may show
	unassigned := map[*types.Var]*report.Finding{} // by the variable that never gets a value
	explained := map[*types.Var]bool{}             // the variables that their faults have made useless

	for _, f := range candidates {
		line := lineOf(f)
		// A rival is a kept finding that blames the same variable as f, or is on the same line.
		rival := cmp.Or(unassigned[f.Unassigned], reported[line])
		// A comment that would have silenced f should silence the rival that replaces it. Say that //nolint:govet on an
		// inner err := … silences shadowed: it must then silence the nilcond that blames the unassigned outer err.
		// Only a rival can inherit a comment, since StandFor demands the same node or the same unassigned variable.
		//
		// If f is an idiom and the rival is not, the rival inherits nothing. Only -strict makes f, so -strict would
		// otherwise silence a finding that a plain run reports.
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

package policy

import (
	"cmp"
	"go/ast"
	"maps"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
)

// Comparisons is the [report.Check.Family] of the checks that decide comparisons of values.
const Comparisons = "decided comparison"

// A Verdict says that a condition or case always goes one way.
type Verdict struct {
	Holds bool

	// Check reports it. If that is empty, it only helps to find dead code.
	Check string

	// Why gives the evidence as a clause, such as "n is at most 9 after the test at line 4".
	Why func(d report.Draft) string

	// Compound, if set, is the && or || that the evidence is about, and that leaves this operand no choice.
	Compound      ast.Expr
	CompoundHolds bool

	// Learned is set if it follows from an earlier test or use of a value, and
	// not from how the value was made. Tests holds those tests, where they are known.
	Learned bool
	Tests   []ast.Node

	// Numeric is set if it follows from the sizes of numbers, and is no plain repetition.
	Numeric bool

	// Stale is set if it looks as if a variable was meant to be updated first.
	// Other verdicts in a test's assertions are taken to be what the test is about.
	Stale bool

	// Impossible is set if the condition could not go the other way whatever came
	// before it, so that even an assertion of it must be a mistake.
	Impossible bool

	// Meant is set if the pass itself knows the condition for an idiom.
	Meant bool

	Yields bool // see [report.Finding]
}

// Verdicts are keyed by [varflow.Test.Expr], or by a comparison that is no test.
type Verdicts map[ast.Expr]*Verdict

// Decisions returns a verdict for each decision in fn. word returns nil for one that is not its pass's to report.
func Decisions(fn *source.Func, word func(*facts.Proofs, facts.Decision) *Verdict) Verdicts {
	verdicts := Verdicts{}
	for _, p := range facts.Of(fn) {
		for _, d := range p.Decisions {
			v := word(p, d)
			if v == nil || p.RestsOnDeadEnd(d) {
				v = &Verdict{}
			}
			v.Holds, verdicts[d.Expr] = d.Holds, v
		}
	}
	return verdicts
}

// Report judges the verdicts of one pass.
func Report(r *report.Reporter, verdicts Verdicts) {
	if len(verdicts) == 0 {
		return
	}
	tests := map[ast.Expr]bool{}
	for _, g := range varflow.Graphs(r.Func) {
		j := judge{r: r, pkg: r.Func.Pkg, graph: g}
		j.live = g.Flow.Search(0, monotone.Forward, func(e monotone.Edge) bool {
			test := g.Blocks[e.From].Test
			return test == nil || verdicts[test.Expr] == nil || verdicts[test.Expr].Holds == (e.Index == 0)
		})
		j.live.Add(0)
		done := map[ast.Expr]bool{} // the whole conditions that have a finding
		for _, index := range g.Flow.Order() {
			block := g.Blocks[index]
			if !j.live.Has(index) {
				r.Unreachable(written(block)...)
			}
			if test := block.Test; test != nil {
				tests[test.Expr] = true
				if v := verdicts[test.Expr]; v != nil && j.live.Has(index) && !done[test.Whole] {
					done[test.Whole] = j.branch(block, v)
				}
			}
		}
	}
	for _, e := range slices.SortedFunc(maps.Keys(verdicts), func(a, b ast.Expr) int { return cmp.Compare(a.Pos(), b.Pos()) }) {
		if !tests[e] && !source.IsLogical(e) {
			reportValue(r, e, verdicts)
		}
	}
}

type judge struct {
	r     *report.Reporter
	pkg   *source.Package
	graph *varflow.Graph
	live  monotone.Bits
}

// branch makes the finding for a decided test, and reports whether that is a fault.
func (j *judge) branch(block *varflow.Block, v *Verdict) bool {
	if v.Check == "" {
		return false
	}
	c := condition{Test: block.Test, Verdict: v, fn: j.r.Func, pkg: j.pkg, dead: j.deadCode(block, v.Holds)}
	if !v.Learned {
		c.unassigned = unassignedOperand(c.fn, c.Tag, c.Expr)
	}
	idiom := c.isIdiom()
	if j.r.Skips(idiom) {
		return false
	}
	d := j.r.Add(v.Check, c.Expr)
	d.Yields = v.Yields
	d.Idiom = idiom
	d.Say("%s: %s%s", c.outcome(), c.why(d), c.consequence(d))
	return !idiom
}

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
	Holds bool // the way that it goes

	// Check names the check that reports the verdict. If it is empty, the verdict only helps to find dead code.
	Check string

	// Why gives the evidence as a clause, such as "n is at most 9 after the test at line 4".
	Why func(d report.Draft) string

	// Compound, if set, is the && or || that the evidence is about, and that leaves this operand no choice.
	Compound      ast.Expr
	CompoundHolds bool // the value of Compound

	// Learned is set if the verdict follows from an earlier test or use of a value, and not from how the value was
	// made. Tests holds the earlier tests, where they are known.
	Learned bool
	Tests   []ast.Node

	// Numeric is set if the verdict follows from the sizes of numbers, and the test is not a plain repetition.
	Numeric bool

	// Stale is set if it looks as if a variable was meant to be updated before the condition. In the assertions of a
	// test, a verdict that is not stale is taken to be what the test checks.
	Stale bool

	// Impossible is set if the condition could not go the other way whatever came
	// before it, so that even an assertion of it must be a mistake.
	Impossible bool

	// Meant is set if the pass itself has recognised the condition as an idiom.
	Meant bool

	Yields bool // see [report.Finding]
}

// Verdicts are keyed by [varflow.Test.Expr], or by a comparison that is no test.
type Verdicts map[ast.Expr]*Verdict

// Decisions returns a verdict for each decision in fn. word makes the verdict, or returns nil if its pass does not
// report that decision. Such a decision, and one that rests on a dead end, gets a verdict with no Check. A dead end is
// a step that always fails or a loop that never ends, which is then the fault.
func Decisions(fn *source.Func, word func(*facts.Proofs, facts.Decision) *Verdict) Verdicts {
	verdicts := Verdicts{}
	for _, p := range facts.Of(fn) {
		for _, d := range p.Decisions {
			v := word(p, d)
			if v == nil || p.RestsOnDeadEnd(d) {
				v = &Verdict{}
			}
			v.Holds = d.Holds
			verdicts[d.Expr] = v
		}
	}
	return verdicts
}

// Report makes the findings for the verdicts of one pass, and records the code that they make unreachable. A verdict on
// a branch in such code is not reported.
func Report(r *report.Reporter, verdicts Verdicts) {
	if len(verdicts) == 0 {
		return
	}
	tests := map[ast.Expr]bool{} // the expressions that decide a branch
	for _, g := range varflow.Graphs(r.Func) {
		j := judge{r: r, pkg: r.Func.Pkg, graph: g}
		j.live = g.Flow.Search(0, monotone.Forward, func(e monotone.Edge) bool {
			test := g.Blocks[e.From].Test
			// Edge 0 is the one that is taken if the test holds.
			return test == nil || verdicts[test.Expr] == nil || verdicts[test.Expr].Holds == (e.Index == 0)
		})
		j.live.Add(0) // the entry

		done := map[ast.Expr]bool{} // the whole conditions that have a finding
		for _, index := range g.Flow.Order() {
			block := g.Blocks[index]
			if !j.live.Has(index) {
				r.Unreachable(sourceOf(block)...)
			}
			test := block.Test
			if test != nil {
				tests[test.Expr] = true
				v := verdicts[test.Expr]
				if v != nil && j.live.Has(index) && !done[test.Whole] {
					done[test.Whole] = j.branch(block, v)
				}
			}
		}
	}
	// The other verdicts are on comparisons whose value is returned, passed on or stored.
	byPosition := func(a, b ast.Expr) int { return cmp.Compare(a.Pos(), b.Pos()) }
	for _, e := range slices.SortedFunc(maps.Keys(verdicts), byPosition) {
		if !tests[e] && !source.IsLogical(e) {
			reportValue(r, e, verdicts)
		}
	}
}

// A judge reports the decided tests of one graph.
type judge struct {
	r     *report.Reporter
	pkg   *source.Package
	graph *varflow.Graph
	live  monotone.Bits // the blocks that are still reachable, given the verdicts
}

// branch makes the finding for the decided test that ends block. It reports whether it has made one that is not an
// idiom.
func (j *judge) branch(block *varflow.Block, v *Verdict) bool {
	if v.Check == "" {
		return false
	}
	c := condition{Test: block.Test, Verdict: v, fn: j.r.Func, pkg: j.pkg, dead: j.deadCode(block, v.Holds)}
	// Unless earlier tests or uses decide this one, the fault may be a variable that keeps its declared value.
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

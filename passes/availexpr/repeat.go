package availexpr

import (
	"cmp"
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// This file has repeatcond, which reports a test that earlier tests of the same operands, or an assignment of one to
// the other, have decided:
//
//	if have < want {
//		return -1
//	}
//	if want > have { // always false

// repeatedTest returns the verdict for this, the test that ends block, which always has the outcome holds. It searches
// backwards for the earlier tests of the same subject, to cite them.
func repeatedTest(f *universe, block *varflow.Block, this comparison, holds bool) *policy.Verdict {
	repeats := false // an earlier test is the same as this one, or its opposite
	var earlier []ast.Node
	f.graph.Flow.Search(block.Index, monotone.Backward, func(e monotone.Edge) bool {
		for _, test := range f.tests[e.From] {
			spelled := cmp.Or(test.compound, f.graph.Blocks[e.From].Test.Expr)
			if test.subject != this.subject || e.From == block.Index || spelled == this.compound {
				continue
			}
			if !slices.Contains(earlier, ast.Node(spelled)) {
				earlier = append(earlier, spelled)
			}
			// A test that is neither the same nor the opposite may have needed the help of others, so the search goes
			// on.
			differs := (test.holds ^ this.holds) & this.possible
			if differs == 0 || differs == this.possible {
				repeats = true
				return false
			}
		}
		return !f.killsIn(e.From, this.subject)
	})
	// For a compound, this.holds is the outcome that has been ruled out, so the compound has the other.
	return &policy.Verdict{
		Holds: holds, Check: "repeatcond", Learned: true, Tests: earlier,
		Stale: repeats, Numeric: !repeats, Yields: !repeats,
		Compound: this.compound, CompoundHolds: this.holds != equal,
		Why: func(d report.Draft) string { return evidence.CiteTests(d, earlier) + " already decided it" },
	}
}

// storedTest returns the verdict for a repetition that only valueflow can see: the outcome of a test was kept in a
// variable, or one operand was assigned from the other, as in
//
//	b = a
//	if a == b { … }
//
// It returns nil for any other decision.
func storedTest(p *facts.Proofs, decided facts.Decision) *policy.Verdict {
	operands := evidence.Operands(p.Func, decided)
	if !p.ByRepetition(decided) || len(operands) == 0 {
		return nil
	}
	if !decided.Cond.ComparesWithItself() {
		tests := evidence.Tests(p.GroundsOf(decided))
		if tests == nil { // the first comparison is decided too, and that is the fault
			return nil
		}
		return &policy.Verdict{
			Check: "repeatcond", Learned: true, Tests: tests, Stale: true, Yields: true,
			Why: func(d report.Draft) string { return evidence.CiteTests(d, tests) + " already decided it" },
		}
	}
	if len(operands) < 2 {
		return nil
	}
	return &policy.Verdict{Check: "repeatcond", Learned: true, Yields: true, Why: func(d report.Draft) string {
		why := source.Text(operands[0].Expr) + " and " + source.Text(operands[1].Expr) + " hold the same value"
		copies := latestCopy(p.Func.Source, decided.Expr, operands)
		if copies != nil {
			why += " after the assignment at " + d.Cite("assigned here", copies)
		}
		return why
	}}
}

// latestCopy returns the last assignment above test to one of its operands, or nil.
func latestCopy(fn *source.Func, test ast.Expr, operands []evidence.Subject) (latest ast.Node) {
	g := varflow.GraphAt(fn, test.Pos())
	terms := varflow.NewTerms(g)
	for _, op := range g.Ops() {
		a := op.Assign
		isAssignment := op.Is(varflow.Write, varflow.Store) && a != nil && a.Value != nil
		if !isAssignment || op.Node.Pos() > test.Pos() {
			continue
		}
		isLater := latest == nil || latest.Pos() < op.Node.Pos()
		isTarget := func(s evidence.Subject) bool { return terms.Alike(s.Expr, a.Target) }
		if isLater && slices.ContainsFunc(operands, isTarget) {
			latest = op.Node
		}
	}
	return latest
}

// killsIn reports whether an operation in block may falsify the facts about s.
func (f *universe) killsIn(block int, s *subject) bool {
	for step := range f.graph.Steps(block) {
		killed := f.kills[f.graph.Op(block, step)]
		if killed != nil && killed.HasAny(s.bits) {
			return true
		}
	}
	return false
}

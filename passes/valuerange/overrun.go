package valuerange

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// This file finds the loops that must index out of range in their last round:
//
//	for i := 0; i <= len(s); i++ {
//		use(s[i])
//	}
//
// Intervals cannot show that, since the index is in range in the other rounds.

// A linear is root + offset, or just offset if root is nil.
type linear struct {
	root   *valueflow.Value
	offset int64
}

// linearOf returns v as a linear. A sequence stands for its length, so s, s[:] and len(s) have the same root, and so
// have n and make([]T, n).
func linearOf(v *valueflow.Value) (l linear) {
	for {
		if x, k, ok := v.Offset(); ok {
			v = x
			l.offset = l.offset + k
		} else if v.Is(valueflow.Len, valueflow.MakeSlice) {
			v = v.Args[0]
		} else if v.IsWholeSlice() {
			v = v.Args[0]
		} else {
			break
		}
	}
	if v.Constant() != nil && v.Constant().Kind() == constant.Int {
		n, exact := constant.Int64Val(v.Constant())
		// An offset must fit in 32 bits, since a proof must hold for an int of either width. A larger constant stays
		// a root.
		if exact && n == int64(int32(n)) {
			return linear{offset: l.offset + n}
		}
	}
	l.root = v
	return l
}

// A counter is a variable that every round of a loop steps by one.
type counter struct {
	phi     *valueflow.Value
	step    int64              // 1 or -1
	round   monotone.Bits      // the blocks of the loop
	latches []*valueflow.Block // the sources of its back edges
}

// counterOf returns phi as a counter. It returns false unless the loop has one entry edge, and all its back edges add 1
// to phi or all subtract 1.
func counterOf(f *valueflow.Func, phi *valueflow.Value) (c counter, ok bool) {
	c.phi = phi
	entries := 0
	for i, e := range f.Flow.In(phi.Block.Index) {
		next := linearOf(phi.Args[i])
		// The offset is 1 or -1, and no earlier back edge has had the opposite.
		stepsByOne := next.root == phi && next.offset*next.offset == 1 && c.step != -next.offset
		switch {
		case !f.Flow.Reachable(e.From):
		case !f.Flow.Retreats(e):
			entries++
		case !stepsByOne || !f.Dominates(phi.Block, f.Blocks[e.From]):
			return c, false
		default:
			c.step = next.offset
			c.latches = append(c.latches, f.Blocks[e.From])
		}
	}
	if entries != 1 || c.step == 0 {
		return c, false
	}
	c.round = f.Flow.Cycle(phi.Block.Index)
	return c, true
}

// exit returns the block whose test is the only way out of the loop: its head,
// or its one latch, where go/ssa puts the test of a range over an integer. Otherwise it returns nil.
func (c counter) exit(f *valueflow.Func) (test *valueflow.Block) {
	for block := range c.round.All() {
		for _, e := range f.Flow.Out(block) {
			if c.round.Has(e.To) {
				continue
			}
			if test != nil || e.Index != 1 { // a second way out, or one that is not the false edge of a test
				return nil
			}
			test = f.Blocks[block]
		}
	}
	if test == c.phi.Block || len(c.latches) == 1 && test == c.latches[0] {
		return test
	}
	return nil
}

// testsLast reports whether the exit test comes at the end of each round, and not at the start.
func (c counter) testsLast(test *valueflow.Block) bool { return slices.Contains(c.latches, test) }

// last returns the value of the counter in the last round, given the test that ends the loop. It returns false unless
// the counter approaches a limit that the loop does not change.
func (c counter) last(test *valueflow.Block) (linear, bool) {
	if test == nil || test.Branch == nil || !test.Branch.Cond.IsComparison() {
		return linear{}, false
	}
	cond := test.Branch.Cond
	own := linearOf(cond.Args[0])
	op := cond.Token()
	limit := linearOf(cond.Args[1])
	if limit.root == c.phi {
		own, limit = limit, own
		op, _ = source.Mirror(op)
	}
	// Solve the test for the counter, and make the limit inclusive. A test at the end of a round admits one more.
	limit.offset -= own.offset
	if op == token.LSS || op == token.GTR {
		limit.offset -= c.step
	}
	if c.testsLast(test) {
		limit.offset += c.step
	}
	rises := op == token.LSS || op == token.LEQ
	approaches := own.root == c.phi && !source.IsEquality(op) && rises == (c.step > 0)
	return limit, approaches && c.isInvariant(limit)
}

// isInvariant reports whether l is computed outside the loop.
func (c counter) isInvariant(l linear) bool { return l.root == nil || !c.round.Has(l.root.Block.Index) }

// An overrun is an index expression that every round of a counted loop evaluates, and that is out of range in the last
// round. An index that is out of range in the first round needs no such reasoning: the loop never gets to a second, so
// the intervals show the failure.
type overrun struct {
	index *ast.IndexExpr
	loop  ast.Stmt
	test  ast.Node
	where string // "past the end" or "negative"
}

// overruns returns the overruns in the function of p.
func overruns(p *facts.Proofs) (all []overrun) {
	f := p.Func
	counters := map[*valueflow.Value]*counter{} // nil for a phi that is no counter
	for _, block := range f.Flow.Order() {
		for _, v := range f.Blocks[block].Values {
			if v.Op != valueflow.Index || !v.Pos.IsValid() || !p.Reached(block) {
				continue
			}
			at := linearOf(v.Args[1])
			// Only a plain int counts, since a narrower or unsigned counter may wrap round on its way.
			plainInt := valueflow.Shape{Class: valueflow.Integer} // signed, and with Bits 0 for the width of int
			if at.root == nil || at.root.Op != valueflow.Phi || at.root.Shape != plainInt {
				continue
			}
			if _, seen := counters[at.root]; !seen {
				counters[at.root] = nil
				if c, ok := counterOf(f, at.root); ok {
					counters[at.root] = &c
				}
			}
			c := counters[at.root]
			if c != nil && c.round.Has(block) {
				all = append(all, c.overrunBy(f, v, at.offset)...)
			}
		}
	}
	return all
}

// overrunBy returns the overrun, if any, of the step v, which indexes with the counter plus offset. There is none
// if a round can skip v.
func (c counter) overrunBy(f *valueflow.Func, v *valueflow.Value, offset int64) []overrun {
	length := linearOf(v.Args[0])
	where := "past the end"
	test := c.exit(f)
	last, ok := c.last(test)
	switch {
	case !ok:
		return nil
	case v.Block == test && !c.testsLast(test):
		// v comes before the test at the head, so it also runs when that test fails, with a counter beyond last.
		return nil
	case last.root == nil && last.offset+offset < 0:
		where = "negative"
	case last.root != length.root || last.offset+offset < length.offset:
		return nil
	}
	// A loop that tests last runs once even if its counter starts beyond the limit, and then never has the value last.
	// The index of that one round is sure to fail only if each step takes it further out of range: upwards past the
	// end, or downwards below 0. This loop steps the other way, and is sound if i starts within s:
	//
	//	for { use(s[i]); i--; if i >= len(s) { continue }; break }
	stepsOutOfRange := (c.step < 0) == (where == "negative")
	if c.testsLast(test) && !stepsOutOfRange {
		return nil
	}
	node, ok := f.Operation(v).(*ast.IndexExpr)
	isSkippedBy := func(latch *valueflow.Block) bool { return !f.Dominates(v.Block, latch) }
	// A goto can make a loop that is no statement. The search below would blame a for statement around it, whose rounds
	// need not panic. Any goto counts, since nothing here tells which one makes the loop.
	if !ok || source.HasGoto(f.Node) || slices.ContainsFunc(c.latches, isSkippedBy) {
		return nil
	}
	for _, outer := range f.Source.Ancestors(node) {
		// An index in an inner loop may belong to the counter of an outer one, so seek the loop that holds the test.
		// The test of a range loop is not in the source, and has a nil Expr; the innermost loop is then taken.
		if source.IsLoop(outer) && (test.Branch.Expr == nil || source.Contains(outer, test.Branch.Expr.Pos())) {
			return []overrun{{node, outer.(ast.Stmt), cmp.Or[ast.Node](test.Branch.Expr, outer), where}}
		}
	}
	return nil
}

// report makes the mustpanic finding for o.
func (o overrun) report(r *report.Reporter) {
	const deliberate = false // no form of overrun is an idiom, beyond those that AddFailure knows
	if d, ok := policy.AddFailure(r, "mustpanic", o.index, deliberate); ok {
		d.Say("%s panics in the last round of the loop at %s, where %s is %s",
			source.Text(o.index), d.Cite("the loop", o.test), source.Text(o.index.Index), o.where)
	}
}

package valuerange

import (
	"go/ast"
	"go/constant"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// A linear is root + offset, or just offset if root is nil.
type linear struct {
	root   *valueflow.Value
	offset int64
}

// linearOf looks through lengths and constant offsets.
func linearOf(v *valueflow.Value) (l linear) {
	for {
		if x, k, ok := v.Offset(); ok {
			v, l.offset = x, l.offset+k
		} else if v.Op == valueflow.Len || v.Op == valueflow.MakeSlice {
			v = v.Args[0]
		} else if v.IsWholeSlice() {
			v = v.Args[0]
		} else {
			break
		}
	}
	if v.Constant() != nil && v.Constant().Kind() == constant.Int {
		if n, exact := constant.Int64Val(v.Constant()); exact && n == int64(int32(n)) {
			return linear{offset: l.offset + n}
		}
	}
	l.root = v
	return l
}

// A counter is a variable that every round of a loop steps by one.
type counter struct {
	phi     *valueflow.Value
	step    int64
	round   monotone.Bits
	latches []*valueflow.Block
}

func counterOf(f *valueflow.Func, phi *valueflow.Value) (c counter, ok bool) {
	c.phi = phi
	entries := 0
	for i, e := range f.Flow.In(phi.Block.Index) {
		next := linearOf(phi.Args[i])
		stepsByOne := next.root == phi && next.offset*next.offset == 1 && c.step != -next.offset
		switch {
		case !f.Flow.Reachable(e.From):
		case !f.Flow.Retreats(e):
			entries++
		case !stepsByOne || !f.Dominates(phi.Block, f.Blocks[e.From]):
			return c, false
		default:
			c.step, c.latches = next.offset, append(c.latches, f.Blocks[e.From])
		}
	}
	if entries != 1 || c.step == 0 {
		return c, false
	}
	c.round = f.Flow.Cycle(phi.Block.Index)
	return c, true
}

// last returns the value of the counter in the last round, if the test at the
// head of the loop is its only way out.
func (c counter) last(f *valueflow.Func) (linear, bool) {
	head := c.phi.Block
	for block := range c.round.All() {
		for _, e := range f.Flow.Out(block) {
			if c.round.Has(e.To) == (block == head.Index && e.Index == 1) {
				return linear{}, false
			}
		}
	}
	if head.Branch == nil || !head.Branch.Cond.IsComparison() {
		return linear{}, false
	}
	cond := head.Branch.Cond
	own, op, limit := linearOf(cond.Args[0]), cond.Token(), linearOf(cond.Args[1])
	if limit.root == c.phi {
		own, limit = limit, own
		op, _ = source.Mirror(op)
	}
	limit.offset -= own.offset
	if op == token.LSS || op == token.GTR {
		limit.offset -= c.step
	}
	rises := op == token.LSS || op == token.LEQ
	approaches := own.root == c.phi && !source.IsEquality(op) && rises == (c.step > 0)
	return limit, approaches && c.isInvariant(limit)
}

func (c counter) isInvariant(l linear) bool { return l.root == nil || !c.round.Has(l.root.Block.Index) }

// overruns reports an index that every round of a counted loop evaluates, and
// that is out of range in the last. One that is so in the first never
// gets to a second, so the intervals show it.
func overruns(r *report.Reporter, f *valueflow.Func, solution *monotone.Solution[state]) {
	counters := map[*valueflow.Value]*counter{}
	for _, index := range f.Flow.Order() {
		for _, v := range f.Blocks[index].Values {
			if v.Op != valueflow.Index || !solution.Reached(index) {
				continue
			}
			at := linearOf(v.Args[1])
			if at.root == nil || at.root.Op != valueflow.Phi || at.root.Shape != (valueflow.Shape{Class: valueflow.Integer}) {
				continue
			}
			if _, seen := counters[at.root]; !seen {
				counters[at.root] = nil
				if c, ok := counterOf(f, at.root); ok {
					counters[at.root] = &c
				}
			}
			if c := counters[at.root]; c != nil && c.round.Has(index) && index != c.phi.Block.Index {
				overrun(r, f, *c, v, at.offset)
			}
		}
	}
}

func overrun(r *report.Reporter, f *valueflow.Func, c counter, v *valueflow.Value, offset int64) {
	length, where := linearOf(v.Args[0]), "past the end"
	switch last, ok := c.last(f); {
	case !ok:
		return
	case last.root == nil && last.offset+offset < 0:
		where = "negative"
	case last.root != length.root || last.offset+offset < length.offset:
		return
	}
	node, ok := f.Operation(v).(*ast.IndexExpr)
	if !ok || policy.IsDeliberatePanic(f.Source, node) || slices.ContainsFunc(c.latches, func(latch *valueflow.Block) bool { return !f.Dominates(v.Block, latch) }) {
		return
	}
	for _, outer := range f.Source.Ancestors(node) {
		_, isFor := outer.(*ast.ForStmt)
		_, isRange := outer.(*ast.RangeStmt)
		if isFor || isRange {
			if cond := c.phi.Block.Branch; isFor && cond != nil && cond.Expr != nil {
				outer = cond.Expr
			}
			d := r.Add("mustpanic", node)
			d.Say("%s panics in the last round of the loop at %s, where %s is %s", source.Text(node), d.Cite("the loop", outer), source.Text(node.Index), where)
			return
		}
	}
}

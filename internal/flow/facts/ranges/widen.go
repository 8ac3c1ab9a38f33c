package ranges

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file makes the solving of loops end. In for i := 0; i < n; i++, the range of i at the loop's head would grow by
// one each time. So widening moves a bound that has grown straight to the next of a few thresholds, or else to the
// limit of its type.

// How often a loop head may grow before widening gets coarser.
const (
	thresholdRounds = 3  // until then a bound also stops at the constants that phis take
	phiRounds       = 12 // until then only the head's own values are widened; others grow only with an outer loop
)

// Problem is the framework of this domain alone.
func (d Domain) Problem(f *valueflow.Func) *monotone.Problem[State] {
	p := valueflow.Problem(f, d, nil)
	edge := p.Edge
	p.Edge = func(e monotone.Edge, s State) (State, bool) {
		s, feasible := edge(e, s)
		if feasible {
			d.EndRound(f.Graph, e, &s)
		}
		return s, feasible
	}
	p.Widen = d.Widening(f.Graph)
	p.Narrow = func(_, recomputed State) State { return recomputed }
	return p
}

// EndRound finishes the crossing of e. If e starts another round of a loop, which defines its values anew, it drops
// every distance whose base is one of those values.
func (d Domain) EndRound(f *valueflow.Graph, e monotone.Edge, s *State) {
	if !f.Flow.Retreats(e) {
		return
	}
	for i, entry := range s.Entries {
		if base := entry.Value.Base; base != nil && !f.Flow.Before(base.Block.Index, e.To) {
			s.Entries[i].Value = Fact{Interval: entry.Value.Interval}
		}
	}
	d.dropDefaults(f, s)
}

// Widening returns the [monotone.Problem.Widen] for f.
func (d Domain) Widening(f *valueflow.Graph) func(block, round int, previous, grown State) State {
	var constants []monotone.Bound
	return func(block, round int, previous, grown State) State {
		if constants == nil {
			constants = d.phiConstants(f)
		}
		for i := range grown.Entries {
			entry := &grown.Entries[i]
			v := f.Values[entry.Key]
			before, _ := previous.Get(entry.Key)
			if before == entry.Value || round <= phiRounds && v.Block.Index != block {
				continue
			}
			// A counter that stays below some bound stays below the top of its type. The last threshold keeps that
			// fact, so that adding 1 is not taken to wrap. -1 and 0 keep the sign of an index.
			limit := d.Limit(v)
			thresholds := []monotone.Bound{one.Neg(), zero, limit.Hi.Sub(one)}
			if round <= thresholdRounds {
				thresholds = slices.SortedFunc(slices.Values(append(thresholds, constants...)), monotone.Bound.Compare)
			}
			entry.Value.Interval = before.Widen(entry.Value.Interval, limit, thresholds)
			if entry.Value.Distance != before.Distance {
				entry.Value.Base = nil
				entry.Value.Distance = monotone.Interval{}
			}
		}
		d.dropDefaults(f, &grown)
		return grown
	}
}

// dropDefaults removes the entries of s that say no more than the default, as a State requires.
func (d Domain) dropDefaults(f *valueflow.Graph, s *State) {
	s.Entries = slices.DeleteFunc(s.Entries, func(entry monotone.Entry[Fact]) bool {
		return entry.Value == d.Default(f.Values[entry.Key])
	})
}

// phiConstants returns zero and the integer constants that are operands of phis in f, sorted.
func (d Domain) phiConstants(f *valueflow.Graph) []monotone.Bound {
	constants := []monotone.Bound{zero}
	for _, block := range f.Blocks {
		for _, phi := range block.Phis {
			for _, arg := range phi.Args {
				if arg.Op == valueflow.Const && arg.Class == valueflow.Integer {
					constants = append(constants, d.Default(arg).Hi)
				}
			}
		}
	}
	slices.SortFunc(constants, monotone.Bound.Compare)
	return slices.Compact(constants)
}

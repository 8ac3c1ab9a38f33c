package valuerange

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// How often a loop head may grow before widening gets coarser.
const (
	thresholdRounds = 3  // until then it stops at the constants that phis take
	phiRounds       = 12 // until then only its own phis are widened; the rest grow only because an outer loop does
)

func (d domain) problem(f *valueflow.Func) *monotone.Problem[state] {
	p := valueflow.Problem(f, d, nil)
	edge := p.Edge
	p.Edge = func(e monotone.Edge, s state) (state, bool) {
		s, feasible := edge(e, s)
		if feasible && f.Flow.Retreats(e) {
			// The next round defines its values anew, so a distance from one of them no longer holds.
			for i, entry := range s.Entries {
				if base := entry.Value.base; base != nil && !f.Flow.Before(base.Block.Index, e.To) {
					s.Entries[i].Value = fact{interval: entry.Value.interval}
				}
			}
			d.dropDefaults(f, &s)
		}
		return s, feasible
	}
	var constants []monotone.Bound
	p.Widen = func(block, round int, previous, grown state) state {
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
			// A counter that stays below some bound stays below the top of its type, and so cannot wrap.
			limit := d.limit(v)
			thresholds := []monotone.Bound{one.Neg(), zero, limit.Hi.Sub(one)}
			if round <= thresholdRounds {
				thresholds = slices.SortedFunc(slices.Values(append(thresholds, constants...)), monotone.Bound.Compare)
			}
			entry.Value.interval = before.Widen(entry.Value.interval, limit, thresholds)
			if entry.Value.distance != before.distance {
				entry.Value.base, entry.Value.distance = nil, interval{}
			}
		}
		d.dropDefaults(f, &grown)
		return grown
	}
	p.Narrow = func(_, recomputed state) state { return recomputed }
	return p
}

func (d domain) dropDefaults(f *valueflow.Func, s *state) {
	s.Entries = slices.DeleteFunc(s.Entries, func(entry monotone.Entry[fact]) bool { return entry.Value == d.Default(f.Values[entry.Key]) })
}

func (d domain) phiConstants(f *valueflow.Func) []monotone.Bound {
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

package availexpr

import (
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// killedBy returns the facts that op may falsify, or nil if there are none.
func (f *facts) killedBy(op *varflow.Op) (killed monotone.Bits) {
	changed, ok := f.graph.Changes(op)
	if !ok {
		return nil
	}
	for _, s := range f.subjects {
		if changed.Disturbs(s.x) || s.y != nil && changed.Disturbs(s.y) {
			if killed == nil {
				killed = monotone.NewBits(f.size)
			}
			killed.AddSpan(s.bits)
		}
	}
	return killed
}

// problem is a gen/kill framework, in which the edges out of a test generate too.
func (f *facts) problem() *monotone.Problem[monotone.Bits] {
	g := f.graph
	f.kills = map[*varflow.Op]monotone.Bits{}
	for _, op := range g.Ops() {
		if killed := f.killedBy(op); killed != nil {
			f.kills[op] = killed
		}
	}
	return &monotone.Problem[monotone.Bits]{
		Graph: g.Flow, Lattice: monotone.Must{Size: f.size}, Boundary: monotone.NewBits(f.size), Steps: g.Steps,
		Transfer: func(block, step int, set monotone.Bits) (monotone.Bits, bool) {
			op := g.Op(block, step)
			set.RemoveAll(f.kills[op])
			if s := f.stores[op]; s != nil {
				set.AddSpan(s.bits)
			}
			return set, true
		},
		Edge: func(e monotone.Edge, set monotone.Bits) (monotone.Bits, bool) {
			if test, ok := f.tests[e.From]; ok {
				ruledOut := test.holds
				if e.Index == 0 {
					ruledOut = ^test.holds
				}
				for bit := test.bits.From; bit < test.bits.To; bit++ {
					if ruledOut&(1<<(bit-test.bits.From)) != 0 {
						set.Add(bit)
					}
				}
			}
			return set, true
		},
	}
}

// solve shows decided each test that has one outcome, and visit each operation
// with the facts before it.
func (f *facts) solve(decided func(*varflow.Block, bool), visit func(varflow.Point, *varflow.Op, monotone.Bits)) {
	solution := monotone.MFP(f.problem())
	for _, block := range f.graph.Flow.Order() {
		solution.Replay(block, func(step int, set monotone.Bits) {
			visit(varflow.Point{Block: block, Step: step}, f.graph.Op(block, step), set)
		}, func(set monotone.Bits) {
			if test, ok := f.tests[block]; ok {
				if left := test.remaining(set); left != 0 && (left&test.holds == 0 || left&^test.holds == 0) {
					decided(f.graph.Blocks[block], left&test.holds != 0)
				}
			}
		})
	}
}

// repeats reports whether op stores what its target holds already.
func (f *facts) repeats(op *varflow.Op, set monotone.Bits) bool {
	s := f.stores[op]
	return s != nil && set.HasAny(s.bits)
}

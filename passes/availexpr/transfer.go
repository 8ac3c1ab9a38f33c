package availexpr

import (
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// killedBy returns the facts that op may falsify, or nil if there are none.
func (f *universe) killedBy(op *varflow.Op) (killed monotone.Bits) {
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

// problem returns the available expressions problem. It is a gen/kill framework in which the edges out of a test also
// generate facts. It also sets f.kills.
func (f *universe) problem() *monotone.Problem[monotone.Bits] {
	g := f.graph
	f.kills = map[*varflow.Op]monotone.Bits{}
	for _, op := range g.Ops() {
		killed := f.killedBy(op)
		if killed != nil {
			f.kills[op] = killed
		}
	}
	return &monotone.Problem[monotone.Bits]{
		Graph: g.Flow, Lattice: monotone.Must{Size: f.size}, Boundary: monotone.NewBits(f.size), Steps: g.Steps,
		Transfer: func(block, step int, set monotone.Bits) (monotone.Bits, bool) {
			op := g.Op(block, step)
			set.RemoveAll(f.kills[op])
			s := f.stores[op]
			if s != nil {
				set.AddSpan(s.bits)
			}
			return set, true
		},
		Edge: func(e monotone.Edge, set monotone.Bits) (monotone.Bits, bool) {
			for _, test := range f.tests[e.From] {
				ruledOut := ^test.after(e.Index)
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

// after returns the orderings that the edge with the given index allows. Edge 0 is taken if the test holds, and edge 1
// if not.
func (c comparison) after(edge int) ordering {
	switch {
	case c.compound == nil && edge == 1:
		return ^c.holds
	case c.compound != nil && edge != c.edge:
		return c.possible
	}
	return c.holds
}

// solve solves the problem. It calls decided for each block whose test has only one possible outcome, with that
// outcome, and visit for each operation, with the facts before it.
func (f *universe) solve(
	decided func(*varflow.Block, comparison, bool), visit func(varflow.Point, *varflow.Op, monotone.Bits),
) {
	solution := monotone.MFP(f.problem())
	for _, block := range f.graph.Flow.Order() {
		solution.Replay(block, func(step int, set monotone.Bits) {
			visit(varflow.Point{Block: block, Step: step}, f.graph.Op(block, step), set)
		}, func(set monotone.Bits) {
			for _, test := range f.tests[block] {
				left := test.remaining(set)
				mayHold := left&test.after(0) != 0
				mayFail := left&test.after(1) != 0
				if mayHold != mayFail {
					decided(f.graph.Blocks[block], test, mayHold)
					break
				}
			}
		})
	}
}

// repeats reports whether op stores what its target holds already. set holds the facts before op.
func (f *universe) repeats(op *varflow.Op, set monotone.Bits) bool {
	s := f.stores[op]
	return s != nil && set.HasAny(s.bits)
}

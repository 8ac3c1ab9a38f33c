package monotone

import "slices"

// This file holds the solvers that keep more paths apart than [MFP] does, and so may be more precise where a transfer
// function is not distributive.

// Algorithm2 solves p with Kam and Ullman's second algorithm: a node is applied
// to the state of each incoming edge before they are joined. That wins back
// what MFP loses at the nearest join. It does not widen.
func Algorithm2[S any](p *Problem[S]) *Solution[S] {
	size := p.Graph.Size()
	leaving := states[S]{make([]S, size), NewBits(size)}
	s := &Solution[S]{problem: p, entering: make([][]S, size)}
	work := newWorklist(p.Graph, p.Direction)
	for node := range size {
		work.add(node)
	}
	var fresh S
	for node, ok := work.take(); ok; node, ok = work.take() {
		s.entering[node] = s.entering[node][:0]
		if state, seeded := p.Seed(node); seeded {
			s.entering[node] = append(s.entering[node], state)
		}
		for _, e := range p.Graph.arriving(node, p.Direction) {
			if from := p.Direction.source(e); leaving.reached.Has(from) {
				if state, feasible := p.along(e, fresh, leaving.of[from]); feasible {
					s.entering[node] = append(s.entering[node], state)
				}
			}
		}
		s.Replay(node, nil, func(state S) {
			grew := leaving.add(p.Lattice, node, state)
			if grew {
				for _, e := range p.Graph.leaving(node, p.Direction) {
					work.add(p.Direction.target(e))
				}
			}
		})
	}
	return s
}

// A Budget bounds the work of [MOP], whose problem is undecidable in general, and of [Simulate] and its witnesses.
type Budget struct {
	StatesPerNode int // the most states that may be kept apart at one node
	Steps         int // the steps that are left; a solver subtracts from it, so several runs can share one budget
}

// MOP computes the join (or "meet") over all paths by giving each node the set of states
// that paths bring to it, so it finishes on a loop that has finitely many.
// If the budget runs out, exact is false and the solution covers only some
// paths, so it proves nothing.
func MOP[S any](p *Problem[S], budget *Budget) (s *Solution[S], exact bool) {
	size := p.Graph.Size()
	s = &Solution[S]{problem: p, entering: make([][]S, size)}
	done := make([]int, size) // how many of a node's states have been passed on
	work := newWorklist(p.Graph, p.Direction)
	for node := range size {
		if state, seeded := p.Seed(node); seeded {
			s.entering[node] = []S{state}
			work.add(node)
		}
	}
	var state, arriving, probe S
	// absorbs reports whether b ⊑ a. It is Below without the allocation.
	absorbs := func(a, b S) bool {
		var changed bool
		probe, changed = p.Lattice.Join(p.Lattice.Copy(probe, a), b)
		return !changed
	}
	isArriving := func(old S) bool { return absorbs(old, arriving) && absorbs(arriving, old) }
	for node, ok := work.take(); ok; node, ok = work.take() {
		for ; done[node] < len(s.entering[node]); done[node]++ {
			budget.Steps -= 1 + p.Steps(node)
			if budget.Steps < 0 {
				return s, false
			}
			var passes bool
			state, passes = p.through(node, p.Lattice.Copy(state, s.entering[node][done[node]]), nil)
			if !passes {
				continue
			}
			for _, e := range p.Graph.leaving(node, p.Direction) {
				next := p.Direction.target(e)
				arriving, passes = p.along(e, arriving, state)
				if !passes || slices.ContainsFunc(s.entering[next], isArriving) {
					continue
				}
				if len(s.entering[next]) >= budget.StatesPerNode {
					return s, false
				}
				s.entering[next] = append(s.entering[next], Clone(p.Lattice, arriving))
				work.add(next)
			}
		}
	}
	return s, true
}

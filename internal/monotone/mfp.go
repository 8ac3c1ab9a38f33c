package monotone

import "math/bits"

// MFP finds the maximal fixed point of p, which joins the states wherever paths meet, with Kildall's worklist (Kam and
// Ullman's Algorithm 1). It ends if the lattice has no infinite ascending chain, or if p widens.
//
// The worklist is swept in reverse postorder, so a gen/kill problem needs only
// a few sweeps more than its loops are deep.
func MFP[S any](p *Problem[S]) *Solution[S] {
	st := p.seeds()
	work := newWorklist(p.Graph, p.Direction)
	for node := range st.reached.All() {
		work.add(node)
	}
	var state, scratch, previous S // buffers, reused from one visit to the next
	var rounds map[int]int         // how often each node has been widened
	var changed []int              // the nodes that this visit has changed; kept only for p.Trace
	for node, ok := work.take(); ok; node, ok = work.take() {
		var passes bool
		changed = changed[:0]
		state, passes = p.through(node, p.Lattice.Copy(state, st.of[node]), nil)
		for _, e := range p.Graph.leaving(node, p.Direction) {
			arriving, feasible := state, passes
			if passes && p.Edge != nil {
				scratch, feasible = p.along(e, scratch, state)
				arriving = scratch
			}
			next := p.Direction.target(e)
			widens := p.Widen != nil && p.Graph.Retreats(e) && st.reached.Has(next)
			if widens {
				previous = p.Lattice.Copy(previous, st.of[next])
			}
			if !feasible {
				continue
			}
			grew := st.add(p.Lattice, next, arriving)
			if !grew {
				continue
			}
			if widens {
				if rounds == nil {
					rounds = map[int]int{}
				}
				rounds[next]++
				st.of[next] = p.Widen(next, rounds[next], previous, st.of[next])
			}
			work.add(next)
			if p.Trace != nil {
				changed = append(changed, next)
			}
		}
		if p.Trace != nil {
			p.Trace(Visit[S]{Node: node, Changed: changed, Pending: work.pending(), States: st.of})
		}
	}
	if rounds != nil && p.Narrow != nil {
		widened := NewBits(p.Graph.Size())
		for node := range rounds {
			widened.Add(node)
		}
		narrow(p, st, widened)
	}
	return st.solution(p)
}

// narrow wins back precision after widening. It sweeps twice, replacing states instead of joining them: first to
// tighten the loop heads, then to pass that on. Each replacement is sound by itself, so it need not reach a fixed
// point.
//
// It visits only the nodes in pending. That set starts with the widened nodes, and gains the successors of each node
// that changes.
func narrow[S any](p *Problem[S], st states[S], pending Bits) {
	const sweeps = 2
	var state, scratch, spare S
	for range sweeps {
		for position := range p.Graph.Size() {
			node := p.Graph.nodeAt(position, p.Direction)
			if !st.reached.Has(node) || !pending.Has(node) {
				continue
			}
			pending.Remove(node)
			recomputed, reached := p.Seed(node)
			if !reached {
				recomputed = p.Lattice.Copy(spare, p.Lattice.Bottom())
			}
			for _, e := range p.Graph.arriving(node, p.Direction) {
				from := p.Direction.source(e)
				passes := st.reached.Has(from)
				if passes {
					state, passes = p.through(from, p.Lattice.Copy(state, st.of[from]), nil)
				}
				if passes {
					scratch, passes = p.along(e, scratch, state)
				}
				if passes {
					recomputed, _ = p.Lattice.Join(recomputed, scratch)
					reached = true
				}
			}
			changed := !reached
			if reached {
				recomputed = p.Narrow(st.of[node], recomputed)
				// The state has shrunk if the old state is not below the new one.
				scratch, changed = p.Lattice.Join(p.Lattice.Copy(scratch, recomputed), st.of[node])
				spare = st.of[node]
				st.of[node] = recomputed
				if changed && p.Trace != nil {
					p.Trace(Visit[S]{Node: node, Changed: []int{node}, States: st.of, Narrows: true})
				}
			} else {
				st.reached.Remove(node) // only the widened states made the node seem reachable
			}
			if changed {
				for _, e := range p.Graph.leaving(node, p.Direction) {
					pending.Add(p.Direction.target(e))
				}
			}
		}
	}
}

// RoundRobin solves p by visiting the nodes in the given order, which must
// name them all, until nothing changes. It is the reference for [MFP], and
// does not widen.
func RoundRobin[S any](p *Problem[S], order []int) *Solution[S] {
	st := p.seeds()
	var fresh S
	for changed := true; changed; {
		changed = false
		for _, node := range order {
			if !st.reached.Has(node) {
				continue
			}
			state, passes := p.through(node, Clone(p.Lattice, st.of[node]), nil)
			if !passes {
				continue
			}
			for _, e := range p.Graph.leaving(node, p.Direction) {
				arriving, feasible := p.along(e, fresh, state)
				if feasible {
					grew := st.add(p.Lattice, p.Direction.target(e), arriving)
					changed = changed || grew
				}
			}
		}
	}
	return st.solution(p)
}

// A worklist hands out its nodes in visiting order, and wraps around.
type worklist struct {
	graph     *Graph
	dir       Direction
	positions Bits // of the pending nodes, in the visiting order
	next      int  // the position at which take starts to look
	count     int  // the number of pending nodes
}

func newWorklist(g *Graph, dir Direction) worklist {
	// The spare bit keeps next in range after the last node has been taken.
	return worklist{graph: g, dir: dir, positions: NewBits(g.Size() + 1)}
}

func (w *worklist) add(node int) {
	if position := w.graph.position(node, w.dir); !w.positions.Has(position) {
		w.positions.Add(position)
		w.count++
	}
}

// take removes and returns the first pending node at or after w.next. It returns false if no node is pending.
func (w *worklist) take() (node int, ok bool) {
	if w.count == 0 {
		return 0, false
	}
	index := w.next >> 6
	word := w.positions[index] &^ (1<<(w.next&63) - 1)
	for word == 0 {
		index = (index + 1) % len(w.positions)
		word = w.positions[index]
	}
	position := index<<6 + bits.TrailingZeros64(word)
	w.positions.Remove(position)
	w.count--
	w.next = position + 1
	return w.graph.nodeAt(position, w.dir), true
}

// pending lists the nodes in the order that they will be taken.
func (w *worklist) pending() (nodes []int) {
	for _, span := range []Span{{w.next, w.graph.Size()}, {0, w.next}} {
		for position := range w.positions.Within(span) {
			nodes = append(nodes, w.graph.nodeAt(position, w.dir))
		}
	}
	return nodes
}

package monotone

// A Transfer applies one step of a node to a state that it may overwrite.
// It returns false if no execution gets past the step.
type Transfer[S any] func(node, step int, state S) (S, bool)

// A Problem is an instance of a monotone framework.
type Problem[S any] struct {
	Graph     *Graph
	Direction Direction
	Lattice   Lattice[S]

	// Boundary holds at the entry or, going backward, at each node without a
	// successor. Going backward every other node starts at bottom, so that a
	// loop without an exit is solved too.
	Boundary S

	// Steps counts the steps of a node. They are numbered in program order,
	// and a backward problem takes them last first.
	Steps    func(node int) int
	Transfer Transfer[S]

	// Edge, if set, is like Transfer for an edge.
	Edge func(e Edge, state S) (S, bool)

	// Widen, if set, raises grown when it is the round'th growth that a
	// retreating edge brings to node. It must end every ascending chain.
	Widen func(node, round int, previous, grown S) S

	// Narrow, if set, wins back precision after widening. Its result must lie
	// between recomputed and widened. It may overwrite recomputed.
	Narrow func(widened, recomputed S) S

	// Trace, if set, sees each visit of the MFP worklist when it is done.
	Trace func(Visit[S])
}

// A Visit is one turn of the worklist. Its slices are valid only during Trace.
type Visit[S any] struct {
	Node    int
	Changed []int // the nodes whose state changed
	Pending []int // the worklist afterwards
	States  []S   // by node
	Narrows bool  // the worklist is done, and this tightens the state of Node
}

// Seed returns the state that node has before anything flows into it.
func (p *Problem[S]) Seed(node int) (state S, ok bool) {
	switch {
	case p.Direction == Forward && node == 0, p.Direction == Backward && len(p.Graph.out[node]) == 0:
		return Clone(p.Lattice, p.Boundary), true
	case p.Direction == Backward:
		return p.Lattice.Bottom(), true
	}
	return state, false
}

// through applies the steps of node in flow order. It shows visit, if that is
// set, the state that each step is about to receive.
func (p *Problem[S]) through(node int, state S, visit func(step int, state S)) (S, bool) {
	count, passes := p.Steps(node), true
	for i := 0; i < count && passes; i++ {
		step := i
		if p.Direction == Backward {
			step = count - 1 - i
		}
		if visit != nil {
			visit(step, state)
		}
		state, passes = p.Transfer(node, step, state)
	}
	return state, passes
}

// along returns what arrives over e, built in scratch. It leaves state alone.
func (p *Problem[S]) along(e Edge, scratch, state S) (S, bool) {
	scratch = p.Lattice.Copy(scratch, state)
	if p.Edge == nil {
		return scratch, true
	}
	return p.Edge(e, scratch)
}

// A Solution gives each node the states that enter it: one after MFP, and
// several from the solvers that keep paths apart. It is not safe for
// concurrent use.
type Solution[S any] struct {
	problem  *Problem[S]
	entering [][]S
	scratch  S
}

// Reached reports whether any state enters node.
func (s *Solution[S]) Reached(node int) bool { return len(s.entering[node]) > 0 }

// In returns the join of the states that enter node.
func (s *Solution[S]) In(node int) S {
	joined := s.problem.Lattice.Bottom()
	for _, state := range s.entering[node] {
		joined, _ = s.problem.Lattice.Join(joined, state)
	}
	return joined
}

// Out returns the join of the states that leave node.
func (s *Solution[S]) Out(node int) S {
	joined := s.problem.Lattice.Bottom()
	s.Replay(node, nil, func(state S) { joined, _ = s.problem.Lattice.Join(joined, state) })
	return joined
}

// At returns the join of the states that the given step of node receives.
func (s *Solution[S]) At(node, step int) S {
	joined := s.problem.Lattice.Bottom()
	s.Replay(node, func(i int, state S) {
		if i == step {
			joined, _ = s.problem.Lattice.Join(joined, state)
		}
	}, nil)
	return joined
}

// Replay runs each entering state through node. It shows before the state that
// each step receives, and end the state that leaves. Either may be nil, and
// neither may keep or change the state, or call Replay.
func (s *Solution[S]) Replay(node int, before func(step int, state S), end func(state S)) {
	for _, state := range s.entering[node] {
		var passes bool
		s.scratch, passes = s.problem.through(node, s.problem.Lattice.Copy(s.scratch, state), before)
		if passes && end != nil {
			end(s.scratch)
		}
	}
}

// states holds at most one state for each node.
type states[S any] struct {
	of      []S
	reached Bits
}

func (p *Problem[S]) seeds() states[S] {
	st := states[S]{make([]S, p.Graph.Size()), NewBits(p.Graph.Size())}
	for node := range st.of {
		var ok bool
		if st.of[node], ok = p.Seed(node); ok {
			st.reached.Add(node)
		}
	}
	return st
}

// add joins state into that of node, and reports whether this changed it.
func (st states[S]) add(l Lattice[S], node int, state S) (changed bool) {
	if !st.reached.Has(node) {
		st.reached.Add(node)
		st.of[node] = Clone(l, state)
		return true
	}
	st.of[node], changed = l.Join(st.of[node], state)
	return changed
}

func (st states[S]) solution(p *Problem[S]) *Solution[S] {
	s := &Solution[S]{problem: p, entering: make([][]S, len(st.of))}
	for node := range st.reached.All() {
		s.entering[node] = st.of[node : node+1]
	}
	return s
}

package monotone

// A Transfer applies one step of a node to a state that it may overwrite.
// It returns false if no execution gets past the step.
type Transfer[S any] func(node, step int, state S) (S, bool)

// A Problem is an instance of a monotone framework.
//
// The solvers check none of the following, which the author of a Problem owes. Package laws tests the lattice and
// the monotonicity on samples.
//
// Soundness. Boundary must cover every state in which execution can start (going backward, end). Transfer and Edge
// must cover all that a step or edge can do, and return false only if no execution gets past it.
//
// Monotonicity. Transfer and Edge must preserve the order: if a ⊑ b then f(a) ⊑ f(b), where a result of false counts
// as bottom. Otherwise the solution depends on the order of the visits. They are called any number of times, during
// solving and again by [Solution.Replay], so their results must depend on nothing but their arguments.
//
// Termination. Either Lattice has no infinite ascending chain, or Widen is set. A chain that is merely very long, as
// with 64-bit intervals, needs Widen too. Only [MFP] and [Simulate] call Widen, and only MFP calls Narrow.
//
// Ownership. The solvers reuse the storage of states. Transfer and Edge get a state that they may overwrite and
// return, but must not keep. The solver owns the result, so that must share no mutable storage with any other state,
// such as a precomputed set. The solvers never change Boundary.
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

	// Widen, if set, is called when a retreating edge has made the state of node grow from previous to grown. round
	// counts these calls for the node, from 1. The result must be at or above grown, and must stop growing after
	// finitely many rounds. Widen may overwrite grown, but must neither change nor keep previous.
	Widen func(node, round int, previous, grown S) S

	// Narrow, if set, wins back precision after widening. Its result must lie
	// between recomputed and widened. It may overwrite recomputed.
	Narrow func(widened, recomputed S) S

	// Trace, if set, is called after each visit that [MFP] makes to a node.
	Trace func(Visit[S])
}

// A Visit describes one visit of [MFP] to a node. Its slices are valid only during the call of Trace.
type Visit[S any] struct {
	Node    int
	Changed []int // the nodes whose state changed
	Pending []int // the worklist afterwards
	States  []S   // by node
	Narrows bool  // the worklist is done, and this tightens the state of Node
}

// Seed returns the state that node has before anything flows into it, or false if the node starts out unreached.
func (p *Problem[S]) Seed(node int) (state S, ok bool) {
	switch {
	case p.Direction == Forward && node == 0, p.Direction == Backward && len(p.Graph.out[node]) == 0:
		return Clone(p.Lattice, p.Boundary), true
	case p.Direction == Backward:
		return p.Lattice.Bottom(), true
	}
	return state, false
}

// through applies the steps of node to state in flow order, and reports whether any execution gets past them all. It
// may overwrite state. If visit is not nil, it is called before each step with the state that the step receives.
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

// along returns the state that arrives over e, and whether e is feasible. It builds the result in the storage of
// scratch, and leaves state alone.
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

// Replay runs each entering state through node. It calls before with the state that each step receives, and end with
// the state that leaves the node. Either function may be nil, and neither may keep or change the state, or call Replay.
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
	of      []S  // by node
	reached Bits // the nodes that have a state
}

// seeds returns the initial states of all the nodes.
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

// add joins state into the state of node, and reports whether that changed. It does not keep state.
func (st states[S]) add(l Lattice[S], node int, state S) (changed bool) {
	if !st.reached.Has(node) {
		st.reached.Add(node)
		st.of[node] = Clone(l, state)
		return true
	}
	st.of[node], changed = l.Join(st.of[node], state)
	return changed
}

// solution wraps st, without copying, as a solution of p.
func (st states[S]) solution(p *Problem[S]) *Solution[S] {
	s := &Solution[S]{problem: p, entering: make([][]S, len(st.of))}
	for node := range st.reached.All() {
		s.entering[node] = st.of[node : node+1]
	}
	return s
}

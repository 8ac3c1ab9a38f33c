package monotone

import "slices"

// This file is property simulation (Das, Lerner and Seigle, 2002). States are
// kept apart while their keys differ and joined where they are equal, so the
// result lies between MFP, which has one key, and MOP, which has one for each
// state. It ends if there are finitely many keys and MFP would end.
//
// The key is the part of a state that the caller cares about, such as whether a
// lock is held. After "if c { lock() }" there are then two states, and the one
// with the lock still knows that c is true.

// A Simulation is a solution with one state for each key that reaches a node.
type Simulation[K comparable, S any] struct {
	*Solution[S]
	start int
	key   func(S) K
	parts [][]*part[K, S] // by node
}

// A part holds the join of the states that reach one node with one key.
type part[K comparable, S any] struct {
	key     K
	state   S
	pending bool          // state has grown since it was last passed on
	rounds  int           // how often state has been widened
	from    []*part[K, S] // the parts whose states have flowed into this one
}

// Simulate solves the forward problem p, whose boundary holds at the node start. key gives the key of a state, and
// states with one key must join to a state with that key. If the budget runs out, complete is false, and the solution
// covers only some paths.
func Simulate[K comparable, S any](
	p *Problem[S], start int, key func(S) K, budget *Budget,
) (s *Simulation[K, S], complete bool) {
	size := p.Graph.Size()
	s = &Simulation[K, S]{
		Solution: &Solution[S]{problem: p, entering: make([][]S, size)},
		start:    start,
		key:      key,
		parts:    make([][]*part[K, S], size),
	}
	s.parts[start] = []*part[K, S]{{key: key(p.Boundary), state: Clone(p.Lattice, p.Boundary), pending: true}}
	complete = s.solve(budget)
	for node, parts := range s.parts {
		for _, part := range parts {
			s.entering[node] = append(s.entering[node], part.state)
		}
	}
	return s, complete
}

// solve runs the worklist, and reports whether it reached a fixed point within the budget.
func (s *Simulation[K, S]) solve(budget *Budget) bool {
	p := s.problem
	work := newWorklist(s.problem.Graph, Forward)
	work.add(s.start)
	var state, arriving S
	for node, ok := work.take(); ok; node, ok = work.take() {
		for _, current := range s.parts[node] {
			if !current.pending {
				continue
			}
			budget.Steps -= 1 + p.Steps(node)
			if budget.Steps < 0 {
				return false
			}
			var passes bool
			current.pending = false
			state, passes = p.through(node, p.Lattice.Copy(state, current.state), nil)
			if !passes {
				continue
			}
			for _, e := range p.Graph.Out(node) {
				arriving, passes = p.along(e, arriving, state)
				if passes {
					grew := s.arrive(e, current, arriving)
					if grew {
						work.add(e.To)
					}
				}
				if len(s.parts[e.To]) > budget.StatesPerNode {
					return false
				}
			}
		}
	}
	return true
}

// partOf returns the part of node that has the key of state, or nil.
func (s *Simulation[K, S]) partOf(node int, state S) *part[K, S] {
	key := s.key(state)
	if i := slices.IndexFunc(s.parts[node], func(p *part[K, S]) bool { return p.key == key }); i >= 0 {
		return s.parts[node][i]
	}
	return nil
}

// arrive joins state, which comes from the part from, into the part of e.To with the same key. It reports whether that
// part is new or has grown.
func (s *Simulation[K, S]) arrive(e Edge, from *part[K, S], state S) (grew bool) {
	p, to := s.problem, s.partOf(e.To, state)
	switch {
	case to == nil:
		to = &part[K, S]{key: s.key(state), state: Clone(p.Lattice, state)}
		grew = true
		s.parts[e.To] = append(s.parts[e.To], to)
	case p.Widen != nil && p.Graph.Retreats(e):
		var grown S
		grown, grew = p.Lattice.Join(Clone(p.Lattice, to.state), state)
		if grew {
			to.rounds++
			to.state = p.Widen(e.To, to.rounds, to.state, grown)
		}
	default:
		to.state, grew = p.Lattice.Join(to.state, state)
	}
	if !slices.Contains(to.from, from) {
		to.from = append(to.from, from)
	}
	to.pending = to.pending || grew
	return grew
}

// Witness returns a short path from the start to the given step of the node goal, along which, with nothing joined, the
// step receives a state that satisfies wanted. A join can make up a state that no path has, so there may be no such
// path. The search also fails once the budget is spent.
func (s *Simulation[K, S]) Witness(goal, step int, wanted func(S) bool, budget *Budget) (path []Edge, found bool) {
	p := s.problem
	var state, arriving, probe S
	// run passes entering through node into state. arrives reports whether a wanted state got to the goal.
	run := func(node int, entering S) (passes, arrives bool) {
		budget.Steps -= 1 + p.Steps(node)
		state, passes = p.through(node, p.Lattice.Copy(state, entering), func(i int, before S) {
			isAtGoal := node == goal && i == step
			arrives = arrives || isAtGoal && wanted(before)
		})
		return passes, arrives
	}
	// The search keeps to the parts that can lead to a wanted state, and notes the states it has tried in each.
	tried := s.leadingTo(goal, func(entering S) bool {
		_, arrives := run(goal, entering)
		return arrives
	})
	coversArriving := func(earlier S) bool {
		var grew bool
		probe, grew = p.Lattice.Join(p.Lattice.Copy(probe, earlier), arriving)
		return !grew
	}
	start := &pathPrefix[S]{Edge: Edge{To: s.start}, state: p.Boundary}
	for queue := []*pathPrefix[S]{start}; len(queue) > 0 && budget.Steps > 0; queue = queue[1:] {
		at := queue[0]
		passes, arrives := run(at.To, at.state)
		if arrives {
			return at.edges(), true
		} else if !passes {
			continue
		}
		for _, e := range p.Graph.Out(at.To) {
			arriving, passes = p.along(e, arriving, state)
			if !passes {
				continue
			}
			part := s.partOf(e.To, arriving)
			earlier, leads := tried[part]
			if leads && len(earlier) < budget.StatesPerNode && !slices.ContainsFunc(earlier, coversArriving) {
				next := &pathPrefix[S]{e, Clone(p.Lattice, arriving), at}
				tried[part] = append(earlier, next.state)
				queue = append(queue, next)
			}
		}
	}
	return nil, false
}

// leadingTo returns a map with a nil entry for each part that can reach a part of goal whose state satisfies chosen.
func (s *Simulation[K, S]) leadingTo(goal int, chosen func(S) bool) map[*part[K, S]][]S {
	leading := map[*part[K, S]][]S{}
	stack := slices.DeleteFunc(slices.Clone(s.parts[goal]), func(p *part[K, S]) bool { return !chosen(p.state) })
	for len(stack) > 0 {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if _, seen := leading[at]; !seen {
			leading[at] = nil
			stack = append(stack, at.from...)
		}
	}
	return leading
}

// A pathPrefix is a path from the start, as a list that begins with its last edge, and the state at its end.
type pathPrefix[S any] struct {
	Edge
	state  S
	before *pathPrefix[S]
}

// edges returns the edges of the path, first to last.
func (t *pathPrefix[S]) edges() (path []Edge) {
	for ; t.before != nil; t = t.before {
		path = append(path, t.Edge)
	}
	slices.Reverse(path)
	return path
}

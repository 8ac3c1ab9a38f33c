package verybusy

import (
	"go/ast"

	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A task is a store to a term, which is a pure expression, or a computation of one. It is very busy at a point if every
// path from there does it before anything kills it.
type task struct {
	term  *varflow.Term
	store bool
}

// busy numbers the tasks of one graph, which are the elements of the must-lattice.
type busy struct {
	graph *varflow.Graph
	terms *varflow.Terms
	tasks []task              // by bit
	bits  map[*varflow.Op]int // the task that an operation does
}

// collect numbers the tasks that occur at least minimum times in g. stores and computations select the kinds of task.
func collect(g *varflow.Graph, stores, computations bool, minimum int) *busy {
	var ops []*varflow.Op
	for _, op := range g.Ops() {
		computes := computations && op.Kind == varflow.Compute
		if computes || stores && isSharedStore(g, op) {
			ops = append(ops, op)
		}
	}
	b := &busy{graph: g}
	if len(ops) < minimum {
		return b
	}
	b.terms = varflow.NewTerms(g)
	b.bits = map[*varflow.Op]int{}
	sites := map[task][]*varflow.Op{}
	var order []task
	for _, op := range ops {
		t := task{b.terms.Of(op.Node.(ast.Expr)), op.Kind != varflow.Compute}
		// A computation that may panic cannot be moved without changing behaviour.
		if t.term == nil || !t.store && t.term.MayPanic {
			continue
		}
		// A store that changes an operand of its own target would go elsewhere the next time.
		if changed, ok := g.Changes(op); ok && changed.Moves(t.term) {
			continue
		}
		sites[t] = append(sites[t], op)
		if len(sites[t]) == minimum {
			order = append(order, t)
		}
	}
	for bit, t := range order {
		for _, op := range sites[t] {
			b.bits[op] = bit
		}
	}
	b.tasks = order
	return b
}

// isSharedStore reports whether op assigns to storage that other code can read, which the liveness pass does not track.
// It excludes parallel assignments, whose operands are all read before any target is written. It also excludes files
// that import unsafe, where types do not say which accesses may meet.
func isSharedStore(g *varflow.Graph, op *varflow.Op) bool {
	a := op.Assign
	isSingle := a != nil && a.Cause == varflow.Assigned && len(varflow.Targets(a.Stmt)) == 1
	if !isSingle || g.Func.File.Unsafe {
		return false
	}
	writesShared := op.Kind == varflow.Write && a.Shared && !a.Weak
	return writesShared || op.Kind == varflow.Store
}

// kills reports whether t, if it is very busy after op, is no longer so before op. A computation is killed by a change
// to its value. A store is killed by a change to what its target denotes, and by anything that could observe the
// earlier contents. safe holds the nil and bounds checks that cannot panic.
func (b *busy) kills(op *varflow.Op, t task, safe map[*varflow.Op]bool) bool {
	changed, changes := b.graph.Changes(op)
	if !t.store {
		return changes && changed.Disturbs(t.term)
	}
	seen, _ := b.graph.Sees(op)
	switch op.Kind {
	case varflow.Call:
		return true
	case varflow.Check: // after a panic, other code could see the earlier contents
		return !safe[op]
	case varflow.Read:
		return seen.Touches(t.term)
	case varflow.Load: // a pointer may lead to a shared variable, too
		return seen.Touches(t.term) || t.term.Place != nil
	case varflow.Declare:
		return changed.Moves(t.term) || t.term.Uses(op.Place)
	}
	return changes && changed.Moves(t.term)
}

// problem returns the very busy expressions problem, a gen/kill framework. No fact is carried over a back edge, since
// the loop may never end.
func (b *busy) problem() *monotone.Problem[monotone.Bits] {
	g, size := b.graph, len(b.tasks)
	kills := map[*varflow.Op]monotone.Bits{}
	if size > 0 {
		safe := repeatedChecks(g, b.terms)
		for _, op := range g.Ops() {
			kills[op] = where(size, func(bit int) bool { return b.kills(op, b.tasks[bit], safe) })
		}
	}
	return &monotone.Problem[monotone.Bits]{
		Graph: g.Flow, Direction: monotone.Backward, Steps: g.Steps,
		Lattice: monotone.Must{Size: size}, Boundary: monotone.NewBits(size),
		Transfer: func(block, step int, set monotone.Bits) (monotone.Bits, bool) {
			op := g.Op(block, step)
			set.RemoveAll(kills[op])
			if bit, ok := b.bits[op]; ok {
				set.Add(bit)
			}
			return set, true
		},
		Edge: func(e monotone.Edge, set monotone.Bits) (monotone.Bits, bool) {
			if g.Flow.Retreats(e) {
				clear(set)
			}
			// Panic edges are ignored: a panic that could come between two stores has a Check, which kills the task.
			return set, !g.Blocks[e.From].IsPanicEdge(e.Index)
		},
	}
}

// where returns the set of the bits that satisfy member, or nil if none does.
func where(size int, member func(bit int) bool) (set monotone.Bits) {
	for bit := range size {
		if member(bit) {
			if set == nil {
				set = monotone.NewBits(size)
			}
			set.Add(bit)
		}
	}
	return set
}

// repeatedChecks finds the nil and bounds checks that cannot fail, because on every path the same check has passed.
// Without that, the second nil check in p.f = 1; p.f = 2 would count as seeing the first store.
func repeatedChecks(g *varflow.Graph, terms *varflow.Terms) map[*varflow.Op]bool {
	type check struct {
		term   *varflow.Term
		bounds bool
	}
	var checks []check
	numbers := map[check]int{}
	bits := map[*varflow.Op]int{}
	for _, op := range g.Ops() {
		if e, ok := op.Node.(ast.Expr); ok && op.Kind == varflow.Check && terms.Of(e) != nil {
			c := check{terms.Of(e), op.Bounds}
			if _, seen := numbers[c]; !seen {
				numbers[c] = len(checks)
				checks = append(checks, c)
			}
			bits[op] = numbers[c]
		}
	}
	kills := map[*varflow.Op]monotone.Bits{}
	for _, op := range g.Ops() {
		if changed, ok := g.Changes(op); ok {
			kills[op] = where(len(checks), func(bit int) bool {
				c := checks[bit]
				// A store to s[i] leaves its bounds check valid, but a store to p may make p nil.
				return changed.Moves(c.term) || !c.bounds && changed.Touches(c.term)
			})
		}
	}
	passed := monotone.MFP(&monotone.Problem[monotone.Bits]{
		Graph: g.Flow, Steps: g.Steps,
		Lattice: monotone.Must{Size: len(checks)}, Boundary: monotone.NewBits(len(checks)),
		Transfer: func(block, step int, set monotone.Bits) (monotone.Bits, bool) {
			op := g.Op(block, step)
			set.RemoveAll(kills[op])
			if bit, ok := bits[op]; ok {
				set.Add(bit)
			}
			return set, true
		},
		Edge: func(e monotone.Edge, set monotone.Bits) (monotone.Bits, bool) {
			if g.Blocks[e.From].IsPanicEdge(e.Index) {
				clear(set)
			}
			return set, true
		},
	})
	safe := map[*varflow.Op]bool{}
	for _, block := range g.Flow.Order() {
		passed.Replay(block, func(step int, set monotone.Bits) {
			if bit, ok := bits[g.Op(block, step)]; ok && set.Has(bit) {
				safe[g.Op(block, step)] = true
			}
		}, nil)
	}
	return safe
}

// unseenStores returns the stores that every path overwrites before anything can see their value.
func (b *busy) unseenStores(solution *monotone.Solution[monotone.Bits]) (points []varflow.Point) {
	for _, block := range b.graph.Flow.Order() {
		solution.Replay(block, func(step int, after monotone.Bits) {
			if bit, ok := b.bits[b.graph.Op(block, step)]; ok && b.tasks[bit].store && after.Has(bit) {
				points = append(points, varflow.Point{Block: block, Step: step})
			}
		}, nil)
	}
	return points
}

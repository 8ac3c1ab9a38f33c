package monotone

import "slices"

// An Edge is successor number Index of node From. It keeps this meaning in a
// backward problem.
type Edge struct{ From, Index, To int }

// A Graph is a directed graph whose entry is node 0. It may be irreducible,
// lack an exit, and have unreachable nodes.
type Graph struct {
	out, in   [][]Edge // the edges that leave and enter each node
	order     []int    // reverse postorder, then the unreachable nodes
	rank      []int    // the inverse of order
	reachable int      // how many nodes the entry reaches
}

// NewGraph returns the graph of the nodes 0 … size-1, in which node n has
// degree(n) successors and successor(n, i) is one of them.
func NewGraph(size int, degree func(node int) int, successor func(node, index int) int) *Graph {
	g := &Graph{out: make([][]Edge, size), in: make([][]Edge, size)}
	total := 0
	for n := range size {
		total += degree(n)
	}
	// One array backs all the lists: its first half holds the edges by source, and its second half by target.
	edges := make([]Edge, 0, 2*total)
	inDegree := make([]int, size)
	for n := range size {
		start := len(edges)
		for i := range degree(n) {
			to := successor(n, i)
			edges = append(edges, Edge{n, i, to})
			inDegree[to]++
		}
		g.out[n] = edges[start:len(edges):len(edges)]
	}
	next := total
	for n, count := range inDegree {
		g.in[n] = edges[next : next : next+count]
		next += count
	}
	for _, e := range edges {
		g.in[e.To] = append(g.in[e.To], e)
	}
	g.sort()
	return g
}

// sort computes order and rank by a depth-first search. Taking the last successor first puts a loop's body before its
// exit.
func (g *Graph) sort() {
	type frame struct{ node, left int } // left counts the successors that are still to be visited
	size := len(g.out)
	g.order = make([]int, 0, size)
	g.rank = make([]int, size)
	seen := NewBits(size)
	seen.Add(0)
	stack := append(make([]frame, 0, 16), frame{0, len(g.out[0])})
	for len(stack) > 0 {
		top := &stack[len(stack)-1]
		if top.left == 0 {
			g.order = append(g.order, top.node)
			stack = stack[:len(stack)-1]
			continue
		}
		top.left--
		if next := g.out[top.node][top.left].To; !seen.Has(next) {
			seen.Add(next)
			stack = append(stack, frame{next, len(g.out[next])})
		}
	}
	slices.Reverse(g.order)
	g.reachable = len(g.order)
	for n := range size {
		if !seen.Has(n) {
			g.order = append(g.order, n)
		}
	}
	for rank, n := range g.order {
		g.rank[n] = rank
	}
}

func (g *Graph) Size() int           { return len(g.out) }
func (g *Graph) Out(node int) []Edge { return g.out[node] }
func (g *Graph) In(node int) []Edge  { return g.in[node] }

// Order returns the nodes that the entry reaches, in reverse postorder.
func (g *Graph) Order() []int { return g.order[:g.reachable] }

// Reachable reports whether a path leads from the entry to node.
func (g *Graph) Reachable(node int) bool { return g.rank[node] < g.reachable }

// Retreats reports whether e goes against the reverse postorder. Every cycle
// has such an edge.
func (g *Graph) Retreats(e Edge) bool { return g.rank[e.To] <= g.rank[e.From] }

// Search follows edges breadth first from start, once into each node, and returns the nodes entered. Those include
// start only if a cycle leads back to it. It does not take an edge that follow rejects.
func (g *Graph) Search(start int, dir Direction, follow func(Edge) bool) Bits {
	entered := NewBits(g.Size())
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		for _, e := range g.leaving(queue[0], dir) {
			if next := dir.target(e); !entered.Has(next) && follow(e) {
				entered.Add(next)
				queue = append(queue, next)
			}
		}
	}
	return entered
}

// A Direction is the way that facts flow.
type Direction uint8

const (
	Forward Direction = iota
	Backward
)

// target returns the end of e that facts flow to.
func (d Direction) target(e Edge) int {
	if d == Backward {
		return e.From
	}
	return e.To
}

// source returns the end of e that facts flow from.
func (d Direction) source(e Edge) int { return (1 - d).target(e) }

// leaving returns the edges over which facts flow out of node.
func (g *Graph) leaving(node int, d Direction) []Edge {
	if d == Backward {
		return g.in[node]
	}
	return g.out[node]
}

// arriving returns the edges over which facts flow into node.
func (g *Graph) arriving(node int, d Direction) []Edge { return g.leaving(node, 1-d) }

// position returns the index of node in the visiting order: reverse postorder, or its reverse when going backward.
func (g *Graph) position(node int, d Direction) int {
	if d == Backward {
		return g.Size() - 1 - g.rank[node]
	}
	return g.rank[node]
}

// nodeAt is the inverse of position.
func (g *Graph) nodeAt(position int, d Direction) int {
	if d == Backward {
		return g.order[g.Size()-1-position]
	}
	return g.order[position]
}

// Before reports whether a comes before b in reverse postorder.
func (g *Graph) Before(a, b int) bool { return g.rank[a] < g.rank[b] }

// Dominators returns the immediate dominator of each reachable node, by the iteration of Cooper, Harvey and Kennedy.
// The result holds -1 for the entry and for each unreachable node.
func (g *Graph) Dominators() []int {
	parent := slices.Repeat([]int{-1}, g.Size())
	for changed := true; changed; {
		changed = false
		for _, node := range g.Order()[1:] {
			common := -1
			for _, e := range g.in[node] {
				other := e.From
				if other != 0 && parent[other] < 0 {
					continue // this predecessor is unreachable, or has not been visited yet
				}
				// Climb to the nearest common ancestor in the dominator tree so far.
				for common >= 0 && common != other {
					if g.rank[common] > g.rank[other] {
						common = parent[common]
					} else {
						other = parent[other]
					}
				}
				common = other
			}
			changed = changed || parent[node] != common
			parent[node] = common
		}
	}
	return parent
}

// Cycle returns the nodes of the loop that head begins: head, and each node from which a retreating edge into head can
// be reached without passing through head. The set is empty if no retreating edge enters head.
func (g *Graph) Cycle(head int) Bits {
	return g.Search(head, Backward, func(e Edge) bool { return g.Reachable(e.From) && (e.To != head || g.Retreats(e)) })
}

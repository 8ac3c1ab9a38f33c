package summary

import (
	"go/types"
	"slices"
	"strings"
)

// A slot holds the summary of one callee.
type slot struct {
	summary  *Summary
	digest   Digest
	function *Function // nil if it is not among those of the solver
	isAbsent bool      // it may be one that an incomplete solver lacks
}

// A component is functions that call one another, or one that is not recursive.
type component struct {
	members []*Function
	level   int // above that of every component that it calls

	isBlocked bool // it has no summaries, for lack of a body here or in a callee
}

// callsUnknown reports whether a callee has no summary yet.
func (c *component) callsUnknown() bool {
	isUnknown := func(called *slot) bool {
		return called.isAbsent || called.function != nil && called.function.component.isBlocked
	}
	return slices.ContainsFunc(c.members, func(f *Function) bool { return slices.ContainsFunc(f.callees, isUnknown) })
}

// A graph finds the components, by Tarjan's algorithm, of the functions that some roots can reach.
type graph struct {
	*Solver
	slots   map[Callee]*slot
	levels  [][]*component
	stack   []*Function
	visited int
}

func (s *Solver) newGraph() *graph {
	g := &graph{Solver: s, slots: make(map[Callee]*slot, len(s.Functions))}
	for _, f := range s.Functions {
		f.slot = (slot{function: f})
		if f.Name != "" {
			f.summary = new(Summary)
			g.slots[Callee{Name: f.Name}] = &f.slot
		}
	}
	for _, f := range s.Functions {
		isRoot := f.Wanted || f.Kept || s.countsHabitsOf(f)
		f.isNeeded = f.isNeeded || f.Kept
		if isRoot && f.index == 0 {
			g.visit(f)
		}
	}
	return g
}

func (g *graph) slotOf(callee Callee) *slot {
	known := g.slots[callee]
	if known == nil {
		s := g.Outside(callee)
		known = &slot{summary: s, digest: s.digest(), isAbsent: g.IsIncomplete && s == nil && callee.Package == ""}
		g.slots[callee] = known
	}
	return known
}

// visit returns the least index on the stack that f can reach.
func (g *graph) visit(f *Function) (low int) {
	g.visited++
	f.index = g.visited
	low = g.visited
	height := len(g.stack)
	g.stack = append(g.stack, f)
	f.callees = make([]*slot, len(f.Callees))
	for i, name := range f.Callees {
		f.callees[i] = g.slotOf(name)
		callee := f.callees[i].function
		if callee == nil {
			continue
		}
		callee.isNeeded = true
		if callee.index == 0 {
			low = min(low, g.visit(callee))
		} else if callee.component == nil {
			low = min(low, callee.index)
		}
	}
	if low == f.index {
		g.add(&component{members: slices.Clone(g.stack[height:])})
		g.stack = g.stack[:height]
	}
	return low
}

func (g *graph) add(c *component) {
	for _, f := range c.members {
		f.component = c
	}
	if len(c.members) > 1 {
		c.sort()
	}
	for _, f := range c.members {
		for _, called := range f.callees {
			if callee := called.function; callee != nil && callee.component == c {
				callee.callers = append(callee.callers, f)
			} else if callee != nil {
				c.level = max(c.level, callee.component.level+1)
			}
		}
	}
	if c.level == len(g.levels) {
		g.levels = append(g.levels, nil)
	}
	g.levels[c.level] = append(g.levels[c.level], c)
}

// sort puts callees before their callers as far as recursion allows, in an order that does not depend on where the search came in.
func (c *component) sort() {
	first := slices.MinFunc(c.members, func(a, b *Function) int { return strings.Compare(a.Name, b.Name) })
	seen := map[*Function]bool{}
	c.members = c.members[:0]
	var visit func(f *Function)
	visit = func(f *Function) {
		if f != nil && f.component == c && !seen[f] {
			seen[f] = true
			for _, called := range f.callees {
				visit(called.function)
			}
			c.members = append(c.members, f)
		}
	}
	visit(first)
}

// bind lets the table find, by their objects, the summaries that the bodies at hand can ask for.
func (g *graph) bind(t *Table) {
	for _, f := range g.Functions {
		if f.Source == nil || f.component == nil {
			continue
		}
		if f.isNeeded {
			t.summaries[objectOf(f.Source)] = f.summary
		}
		for _, obj := range f.Source.Mentions() {
			if fn, ok := obj.(*types.Func); ok && t.summaries[fn] == nil && canBeKnown(fn, t.pkg, t.module) {
				if known := g.slots[calleeFor(t.pkg, fn)]; known != nil {
					t.summaries[fn] = known.summary
				}
			}
		}
	}
}

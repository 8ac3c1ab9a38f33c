package interproc

import (
	"slices"
	"strings"
	"sync"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file builds the call graph of one package, and orders its functions so that callees are solved before their
// callers. It works from each function's [Record], so a body need not be loaded unless a result has to be computed
// again.

// A Package is what a [CallGraph] is made from.
type Package struct {
	Functions    []*Function
	Declarations Declarations

	// Imported returns the exports of another package, or nil if that one does not share its summaries with this one.
	// For the empty path, a test variant gets those of its package without tests.
	Imported func(path string) *Exports

	// Incomplete says that the package has more functions than these. A callee in the package that is not among
	// Functions may then be one of the others, so its callers cannot be solved yet.
	Incomplete bool

	// Speculates lets the solver go on, where it lacks a body, with the last result that the function had. That shows
	// which other bodies are likely to be needed. Otherwise it leaves out all that rests on that function.
	Speculates bool
}

// A Function is one of the functions of a package. It serves for only one call graph.
type Function struct {
	*Record
	Source *source.Func // nil if its body is not at hand
	Kept   bool         // its own summaries are wanted, even if nothing here calls it
	Linted bool         // it will be linted, so the summaries of its callees are wanted

	graph     *CallGraph
	component *Component  // nil unless it is reachable from a function that is kept, linted or indexed
	node      node        // what its callers see
	callees   []*node     // for each of Record.Callees
	callers   []*Function // only the callers within its own component
	context   Digest      // of what all its results depend on: which callees are visible, and their effects
	troubled  []Result    // those of its results that have an internal error, or have exceeded a limit
	body      *body       // set while its component is being worked on

	isNeeded  bool // its summaries are computed, since it is kept or called
	lacksBody bool // a result had to be computed, and Source is nil
	order     int  // its preorder number in [CallGraph.visit], from 1; 0 until it is visited
}

// A node holds the summaries of one callee, which may be in another package.
// The node for the method of an interface has none of its own, but has targets.
type node struct {
	isVisible bool // it has summaries that are inferred from bodies, or all its targets have
	isStub    bool // it is a method that only stands in for a real one; see [isStub]
	effects   Effects
	values    []value // by [InputID]

	targets   []*node // for the method of an interface, its implementations
	isCrowded bool    // it has more targets than [mostImplementations], and so is not visible

	function  *Function // nil unless it is one of the graph's
	isPending bool      // it may be among the functions that an incomplete package lacks
}

// bodies yields the nodes whose summaries a call of n joins: its targets, or else itself.
func (n *node) bodies(yield func(*node) bool) {
	if n.targets == nil {
		yield(n)
		return
	}
	for _, target := range n.targets {
		if !yield(target) {
			return
		}
	}
}

// value returns one summary of n, or nil if that has not been computed.
func (n *node) value(input InputID) value {
	if int(input) < len(n.values) {
		return n.values[input]
	}
	return nil
}

// summaries returns all that is known of n, encoded for other packages.
func (n *node) summaries() *Summaries {
	s := &Summaries{IsStub: n.isStub, Effects: n.effects, Values: make([]string, len(n.values))}
	for i, v := range n.values {
		if v != nil {
			s.Values[i] = v.text()
		}
	}
	return s
}

// A CallGraph holds the functions of one package in an order in which they can be solved. Its user does the scheduling:
// it calls [Component.Solve] level by level, and then [CallGraph.SumIndexes].
type CallGraph struct {
	Package

	// Levels holds the components. Each calls only those of lower levels, so those of one level can be solved at once.
	Levels [][]*Component

	plan     *Plan
	nodes    map[Symbol]*node
	bySource func() map[*source.Func]*Function // built on first use
	sums     map[SumKey]string                 // nil until the indexes have been summed

	// These are the state of [CallGraph.visit].
	stack   []*Function
	visited int
}

// NewCallGraph orders the functions that are kept or linted, or that add to an index, and all that they can call.
func NewCallGraph(plan *Plan, pkg Package) *CallGraph {
	g := &CallGraph{Package: pkg, plan: plan, nodes: make(map[Symbol]*node, len(pkg.Functions))}
	g.bySource = sync.OnceValue(func() map[*source.Func]*Function {
		functions := make(map[*source.Func]*Function, len(g.Functions))
		for _, f := range g.Functions {
			functions[f.Source] = f
		}
		return functions
	})
	for _, f := range g.Functions {
		f.graph = g
		f.node.function = f
		f.isNeeded = f.Kept
		if f.Name != "" {
			f.node.isVisible = true
			f.node.isStub = f.IsStub
			g.nodes[Symbol{Name: f.Name}] = &f.node
		}
	}
	for _, f := range g.Functions {
		if isRoot := f.Linted || f.Kept || f.isIndexed(); isRoot && f.order == 0 {
			g.visit(f)
		}
	}
	return g
}

// Function returns the function whose body fn is, or nil.
func (g *CallGraph) Function(fn *source.Func) *Function { return g.bySource()[fn] }

// isIndexed reports whether f adds to the indexes. Tests do not, and nor does a function without a [Record.Name], such
// as a generated one, since not every driver sees those.
func (f *Function) isIndexed() bool { return f.graph.plan.HasIndexes() && f.Name != "" && !f.Test }

// nodeOf returns the unique node for a callee. If that is none of g.Functions, the node is made on first use,
// from imported summaries or else from the implementations of an interface.
func (g *CallGraph) nodeOf(callee Symbol) *node {
	n := g.nodes[callee]
	if n != nil {
		return n
	}
	n = &node{}
	g.nodes[callee] = n
	isOwn := callee.Package == ""
	// An import may have kept more summaries for its own tests, but only the exported ones are always there.
	if s := g.Imported(callee.Package).function(callee.Name); s != nil && (isOwn || isExported(callee.Name)) {
		n.isVisible = true
		n.isStub = s.IsStub
		n.effects = s.Effects
		n.values = make([]value, len(g.plan.all))
		for _, summary := range g.plan.summaries {
			id := g.plan.idOf(summary)
			n.values[id] = g.plan.intern(summary, s.Values[id])
		}
		return n
	}
	isInterfaceMethod := g.resolveInterface(n, callee)
	if !isInterfaceMethod {
		n.isPending = g.Incomplete && isOwn
	}
	return n
}

// directImport returns the exports of a package that the files of this one import, and otherwise nil.
// Types and sums may be read only from such a package: they travel in a package fact, and go vet passes on those
// of direct imports only.
func (g *CallGraph) directImport(path string) *Exports {
	if path != "" && !slices.Contains(g.Declarations.Imports, path) {
		return nil
	}
	return g.Imported(path)
}

// visit is Tarjan's search for strongly connected components. On the way it finds the node of each callee of f, and
// marks the callees as needed. It returns the low-link of f: the least order of a function on the stack that f can
// reach.
func (g *CallGraph) visit(f *Function) (low int) {
	g.visited++
	f.order = g.visited
	low = f.order
	height := len(g.stack)
	g.stack = append(g.stack, f)
	f.callees = make([]*node, len(f.Callees))
	for i, symbol := range f.Callees {
		f.callees[i] = g.nodeOf(symbol)
	}
	for callee := range f.called {
		callee.isNeeded = true
		if callee.order == 0 {
			low = min(low, g.visit(callee))
		} else if callee.component == nil { // it is still on the stack
			low = min(low, callee.order)
		}
	}
	if low == f.order {
		g.add(&Component{Members: slices.Clone(g.stack[height:])})
		g.stack = g.stack[:height]
	}
	return low
}

// targets yields the node of each function that f may call, itself or through an interface.
func (f *Function) targets(yield func(*node) bool) {
	for _, callee := range f.callees {
		for target := range callee.bodies {
			if !yield(target) {
				return
			}
		}
	}
}

// called yields the functions of the graph that f may call.
func (f *Function) called(yield func(*Function) bool) {
	for target := range f.targets {
		if target.function != nil && !yield(target.function) {
			return
		}
	}
}

// add puts c one level above the highest component that it calls. It also orders the members, and tells each of its
// callers among them.
func (g *CallGraph) add(c *Component) {
	for _, f := range c.Members {
		f.component = c
	}
	if len(c.Members) > 1 {
		c.sort()
	}
	for _, f := range c.Members {
		for callee := range f.called {
			if callee.component == c {
				callee.callers = append(callee.callers, f)
			} else {
				c.level = max(c.level, callee.component.level+1)
			}
		}
	}
	if c.level == len(g.Levels) {
		g.Levels = append(g.Levels, nil)
	}
	g.Levels[c.level] = append(g.Levels[c.level], c)
}

// sort puts callees before their callers as far as recursion allows. It takes the postorder from the member with the
// least name, so that the order does not depend on where [CallGraph.visit] entered the component.
func (c *Component) sort() {
	first := slices.MinFunc(c.Members, func(a, b *Function) int { return strings.Compare(a.Name, b.Name) })
	seen := map[*Function]bool{}
	c.Members = c.Members[:0]
	var visit func(f *Function)
	visit = func(f *Function) {
		seen[f] = true
		for callee := range f.called {
			if callee.component == c && !seen[callee] {
				visit(callee)
			}
		}
		c.Members = append(c.Members, f)
	}
	visit(first)
}

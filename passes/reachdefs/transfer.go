package reachdefs

import (
	"go/ast"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// definitions numbers the definitions of a graph. Each variable has three runs of bits:
//
//   - its writes, which the next write of the whole variable kills;
//   - the points from which other code can write it, which only new storage for it kills;
//   - its hiders: the inner declarations that shadow it, which are the definitions that it missed.
type definitions struct {
	graph *varflow.Graph
	ops   []*varflow.Op // by bit; nil for the bit of a hider
	bits  map[*varflow.Op]int
	vars  []spans // by the index of the variable

	hiders map[int]hider         // by bit
	marks  map[*varflow.Op][]int // the hider bits that an operation sets
}

// spans locates the bits of one variable.
type spans struct {
	writes      monotone.Span // the first run
	definitions monotone.Span // the first two runs
	hiders      monotone.Span // the third run
}

// isLasting reports whether other code may write the variable of op at any time after op. A later write does not kill
// such a definition.
func isLasting(op *varflow.Op) bool {
	isInherited := op.Kind == varflow.Write && op.Assign.Cause == varflow.Inherited
	return op.Mutates || isInherited && op.Place.Var.Volatile
}

// number assigns a bit to each definition in g, and to each hider of its variables.
func number(g *varflow.Graph, hiders map[*varflow.Var][]hider) *definitions {
	d := &definitions{
		graph: g, bits: map[*varflow.Op]int{}, vars: make([]spans, len(g.Vars)),
		hiders: map[int]hider{}, marks: map[*varflow.Op][]int{},
	}
	writes := make([][]*varflow.Op, len(g.Vars))
	lasting := make([][]*varflow.Op, len(g.Vars))
	for _, op := range g.Ops() {
		if isLasting(op) {
			lasting[op.Place.Var.Index] = append(lasting[op.Place.Var.Index], op)
		} else if op.Kind == varflow.Write {
			writes[op.Place.Var.Index] = append(writes[op.Place.Var.Index], op)
		}
	}
	for i, v := range g.Vars {
		start := len(d.ops)
		for _, op := range append(writes[i], lasting[i]...) {
			d.bits[op] = len(d.ops)
			d.ops = append(d.ops, op)
		}
		end := len(d.ops)
		for _, h := range hiders[v] {
			d.hiders[len(d.ops)] = h
			for _, op := range h.points {
				d.marks[op] = append(d.marks[op], len(d.ops))
			}
			d.ops = append(d.ops, nil)
		}
		d.vars[i] = spans{
			writes:      monotone.Span{From: start, To: start + len(writes[i])},
			definitions: monotone.Span{From: start, To: end},
			hiders:      monotone.Span{From: end, To: len(d.ops)},
		}
	}
	return d
}

// effect returns the definitions that one operation generates and kills.
func (d *definitions) effect(block, step int) (e monotone.Effect) {
	op := d.graph.Op(block, step)
	if op.Place == nil {
		return e
	}
	own := d.vars[op.Place.Var.Index]
	switch {
	case op.Kind == varflow.Declare:
		e.Kill = monotone.Span{From: own.writes.From, To: own.hiders.To}
	case op.Replaces():
		e.Kill = own.writes
		e.Gen = monotone.Only(d.bits[op])
	case op.Kind == varflow.Write || isLasting(op):
		e.Gen = monotone.Only(d.bits[op])
	}
	return e
}

// problem returns the reaching definitions problem, extended with the bits of the hiders.
func (d *definitions) problem() *monotone.Problem[monotone.Bits] {
	g := d.graph
	plain := monotone.GenKill(d.effect)
	return &monotone.Problem[monotone.Bits]{
		Graph: g.Flow, Steps: g.Steps,
		Lattice: monotone.May{Size: len(d.ops)}, Boundary: monotone.NewBits(len(d.ops)),
		Transfer: func(block, step int, set monotone.Bits) (monotone.Bits, bool) {
			set, _ = plain(block, step, set)
			for _, bit := range d.marks[g.Op(block, step)] {
				set.Add(bit)
			}
			return set, true
		},
		// On an edge that finds the inner variable to hold no useful value, the outer one has missed nothing, so the
		// bit of that hider is cleared.
		Edge: func(e monotone.Edge, set monotone.Bits) (monotone.Bits, bool) {
			test := g.Blocks[e.From].Test
			if test != nil && len(d.hiders) > 0 {
				for bit, h := range d.hiders {
					if h.isEmpty(g.Func.Pkg, test, e.Index == 0) {
						set.Remove(bit)
					}
				}
			}
			return set, true
		},
	}
}

// reaching is the solved reaching definitions problem of one graph.
type reaching struct {
	*definitions
	solution *monotone.Solution[monotone.Bits]
}

// solve solves reaching definitions for g. hiders may be nil, if the check shadowed is not wanted.
func solve(g *varflow.Graph, hiders map[*varflow.Var][]hider) *reaching {
	d := number(g, hiders)
	return &reaching{d, monotone.MFP(d.problem())}
}

// eachOp calls visit for each reachable operation, with the definitions that reach it.
func (r *reaching) eachOp(visit func(varflow.Point, *varflow.Op, monotone.Bits)) {
	for _, block := range r.graph.Flow.Order() {
		r.solution.Replay(block, func(step int, set monotone.Bits) {
			visit(varflow.Point{Block: block, Step: step}, r.graph.Op(block, step), set)
		}, nil)
	}
}

// onlyZero reports whether the only definition of v in set is a declaration that leaves it zero.
func (r *reaching) onlyZero(v *varflow.Var, set monotone.Bits) (only bool) {
	for bit := range set.Within(r.vars[v.Index].definitions) {
		only = declaresZero(r.graph, r.ops[bit])
		if !only {
			break
		}
	}
	return only
}

// declaresZero reports whether op declares a variable without a value, or with an explicit zero value that the graph
// never changes. A constant that is zero only in some builds does not count.
func declaresZero(g *varflow.Graph, op *varflow.Op) bool {
	a := op.Assign
	pkg := g.Func.Pkg
	if op.Kind != varflow.Write || a.Cause == varflow.Zeroed {
		return op.Kind == varflow.Write
	}
	isOnlyValue := a.Declares && a.Value != nil && !op.Place.Var.Written()
	if !isOnlyValue {
		return false
	}
	// An interface that holds a zero is not itself zero.
	isBoxed := types.IsInterface(op.Place.Var.Obj.Type()) && !pkg.Info.Types[a.Value].IsNil()
	varies := pkg.IsConstant(a.Value) && pkg.Varies(a.Value)
	return pkg.IsZero(a.Value) && !isBoxed && !varies
}

// rootOf returns the identifier at the left of a path such as x.f[i] or &x.f, or nil.
func rootOf(n ast.Node) *ast.Ident {
	switch n := n.(type) {
	case *ast.ParenExpr:
		return rootOf(n.X)
	case *ast.SelectorExpr:
		return rootOf(n.X)
	case *ast.IndexExpr:
		return rootOf(n.X)
	case *ast.SliceExpr:
		return rootOf(n.X)
	case *ast.UnaryExpr:
		return rootOf(n.X)
	}
	id, _ := n.(*ast.Ident)
	return id
}

package verybusy

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
)

// This file reports work that every path goes on to do again: hoistable for a costly expression that all the branches
// of a statement compute, and doublestore for a store that is overwritten before anything can see it.
//
//	c.title = title // doublestore
//	c.title = unit

// next returns the nodes at which the paths from start first do the task with the given bit.
func (b *busy) next(start varflow.Point, task int) (nodes []ast.Node) {
	b.graph.Scan(start, monotone.Forward, func(_ varflow.Point, op *varflow.Op) bool {
		bit, ok := b.bits[op]
		if ok && bit == task {
			nodes = append(nodes, op.Node)
		}
		return !ok || bit != task
	})
	return nodes
}

// doubleStore reports the store at the given point, which every path overwrites before anything can see it.
func doubleStore(r *report.Reporter, b *busy, at varflow.Point) {
	op := b.graph.Op(at.Block, at.Step)
	_, isVariable := op.Assign.Target.(*ast.Ident)
	fn := b.graph.Func
	value := op.Assign.Value
	// To set a variable to nil lets go of what it held, even if it is set again.
	releases := value != nil && fn.Pkg.IsNil(value)
	isSink := fn.File.Test && op.Kind == varflow.Store // it only keeps the compiler from dropping the value
	isDeliberate := isVariable && (releases || isSink)
	idiom := isDeliberate || fn.IsBenchmark()
	if r.Skips(idiom) {
		return
	}
	d := r.Add("doublestore", op.Node)
	d.Idiom = idiom
	d.Say("%s is overwritten at %s before anything can see this value",
		source.Text(op.Assign.Target), d.Cite("overwritten here", b.next(at, b.bits[op])...))
}

// hoistable reports each if or switch statement before which a costly expression is very busy, and is computed in
// several branches:
//
//	if short {
//		return strings.ToLower(name)[:3]
//	}
//	return strings.ToLower(name) + suffix
func hoistable(r *report.Reporter, b *busy, solution *monotone.Solution[monotone.Bits]) {
	started := map[ast.Stmt]bool{} // the statements whose first test has been seen
	reported := map[ast.Node]bool{}
	for _, block := range b.graph.Flow.Order() {
		test := b.graph.Blocks[block].Test
		if test == nil || test.Stmt == nil || started[test.Stmt] {
			continue
		}
		started[test.Stmt] = true
		if _, isLoop := test.Stmt.(*ast.ForStmt); isLoop {
			continue
		}
		// The problem runs backward, so In holds the tasks that lie ahead of the end of the block.
		for bit := range solution.In(block).All() {
			if b.tasks[bit].store {
				continue
			}
			sites := b.next(varflow.Point{Block: block, Step: b.graph.Steps(block) - 1}, bit)
			inside := func(n ast.Node) bool { return source.Contains(test.Stmt, n.Pos()) }
			isReported := func(n ast.Node) bool { return reported[n] }
			if len(sites) < 2 || !slices.ContainsFunc(sites, inside) || slices.ContainsFunc(sites, isReported) {
				continue
			}
			// A site after the statement counts only if the sites inside it return. The rest of the block is then
			// the other branch.
			outside := func(n ast.Node) bool { return !inside(n) }
			if slices.ContainsFunc(sites, outside) && !b.allInReturns(test.Stmt, sites) {
				continue
			}
			for _, site := range sites {
				reported[site] = true
			}
			d := r.Add("hoistable", report.At(test.Stmt.Pos()))
			d.Say("every branch computes %s (%s), so it could be computed once before",
				source.Text(b.tasks[bit].term.Expr), d.Cite("computed here", sites...))
		}
	}
}

// allInReturns reports whether the sites inside stmt are all in return statements.
func (b *busy) allInReturns(stmt ast.Stmt, sites []ast.Node) bool {
	isReturnInside := func(n ast.Node) bool {
		_, returns := n.(*ast.ReturnStmt)
		return returns && source.Contains(stmt, n.Pos())
	}
	return !slices.ContainsFunc(sites, func(site ast.Node) bool {
		return source.Contains(stmt, site.Pos()) && !slices.ContainsFunc(b.graph.Func.Ancestors(site), isReturnInside)
	})
}

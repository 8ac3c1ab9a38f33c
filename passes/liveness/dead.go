package liveness

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/fix"
)

// This file reports a value that no path reads: deadstore for one that is assigned, and deadparam for an argument that
// every path overwrites first.
//
//	a, err := price(first) // deadstore: err is overwritten before it is read
//	b, err := price(second)

// reportDead reports deadstore and deadparam for the unread writes in dead. It leaves the writes to a part of a
// variable to reportLost.
func reportDead(r *report.Reporter, g *varflow.Graph, dead []varflow.Point) {
	// Keep only assignments and parameters. Fills are left to reportFaint, and the other writes, such as the zero of
	// var x T, are implicit.
	dead = slices.DeleteFunc(slices.Clone(dead), func(at varflow.Point) bool {
		op := g.Op(at.Block, at.Step)
		return op.Kind != varflow.Write || op.Assign.Cause != varflow.Assigned && op.Assign.Cause != varflow.Passed
	})
	if len(dead) == 0 {
		return
	}
	// A line gets only one finding, and a dropped error matters most, so errors go first.
	priority := func(at varflow.Point) int {
		if source.IsError(g.Op(at.Block, at.Step).Place.Var.Obj.Type()) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(dead, func(a, b varflow.Point) int { return cmp.Compare(priority(a), priority(b)) })
	switchedOff := readByUnreachableCode(g)
	idioms := newIdioms(g, dead)
	var lost []varflow.Point
	for _, at := range dead {
		op := g.Op(at.Block, at.Step)
		switch {
		case switchedOff[op.Place.Var] || strings.HasPrefix(op.Place.Var.Obj.Name(), "_cgo"):
			// Disabled code still needs the value, or cgo has generated the variable.
		case op.Assign.Cause == varflow.Passed:
			deadParam(r, g, at, dead)
		case !op.Replaces():
			lost = append(lost, at)
		default:
			idiom := idioms.has(op) || isAmended(g, at)
			if !r.Skips(idiom) {
				deadStore(r, g, at).Idiom = idiom
			}
		}
	}
	reportLost(r, g, lost, idioms)
}

// readByUnreachableCode returns the variables that unreachable code, such as that after t.Skip, reads or lets escape.
// That code is only switched off, so their values are still wanted.
func readByUnreachableCode(g *varflow.Graph) map[*varflow.Var]bool {
	vars := map[*varflow.Var]bool{}
	for _, block := range g.Blocks {
		for _, op := range block.Ops {
			_, spelled := op.Node.(ast.Expr)
			if !g.Flow.Reachable(block.Index) && spelled && op.Is(varflow.Read, varflow.Escape) {
				vars[op.Place.Var] = true
			}
		}
	}
	return vars
}

// overwrites returns the writes that can be the next to replace the value written at start.
func overwrites(g *varflow.Graph, start varflow.Point) (next []varflow.Point) {
	place := g.Op(start.Block, start.Step).Place
	g.Scan(start, monotone.Forward, func(at varflow.Point, op *varflow.Op) bool {
		if op.Kind == varflow.Write && !op.Assign.Weak && op.Place.Covers(place) {
			next = append(next, at)
			return false
		}
		// A new declaration gives the variable fresh storage, so the old value is never replaced on this path.
		return op.Kind != varflow.Declare || op.Place.Var != place.Var
	})
	return next
}

// isAmended reports whether a part of the value written at start may be replaced next, as in
// c := defaults; c.port = 80. Then the value is a base to build on, and any fault lies in the later write.
func isAmended(g *varflow.Graph, start varflow.Point) (amended bool) {
	v := g.Op(start.Block, start.Step).Place.Var
	if !source.IsAggregate(v.Obj.Type()) {
		return false
	}
	g.Scan(start, monotone.Forward, func(_ varflow.Point, op *varflow.Op) bool {
		writes := op.Kind == varflow.Write && op.Place.Var == v
		amended = amended || writes && !op.Replaces()
		return !writes
	})
	return amended
}

func nodesAt(g *varflow.Graph, points []varflow.Point) (nodes []ast.Node) {
	for _, at := range points {
		nodes = append(nodes, g.Op(at.Block, at.Step).Node)
	}
	return nodes
}

// deadParam reports a parameter that is overwritten before it is read. at is its implicit write on entry, which is
// among the unread writes in dead.
func deadParam(r *report.Reporter, g *varflow.Graph, at varflow.Point, dead []varflow.Point) {
	v := g.Op(at.Block, at.Step).Place.Var
	if !v.Written() {
		return
	}
	// If the new value is not read either, that is a dead store or an idiom.
	isDead := func(next varflow.Point) bool { return slices.Contains(dead, next) }
	writes := nodesAt(g, slices.DeleteFunc(overwrites(g, at), isDead))
	if len(writes) == 0 {
		return
	}
	first := slices.MinFunc(writes, func(a, b ast.Node) int { return cmp.Compare(a.Pos(), b.Pos()) })
	d := r.Add("deadparam", first)
	d.Declaration = v.Obj.Pos()
	d.Say("%s is overwritten here before it is read, so the argument for the parameter at %s is ignored",
		v.Obj.Name(), d.Cite("the parameter is declared here", report.NameOf(v.Obj)))
}

// deadStore makes the finding for the dead write of a whole variable at the given point, with a fix where that is safe.
// The message gives the most specific cause that applies.
func deadStore(r *report.Reporter, g *varflow.Graph, at varflow.Point) report.Draft {
	fn, op := g.Func, g.Op(at.Block, at.Step)
	obj := op.Place.Var.Obj
	next := overwrites(g, at)
	d := r.Add("deadstore", op.Node)
	d.PeersReportAt("SA4006 staticcheck", op.Assign.Stmt.Pos())
	use := hiddenUse(g, at)
	if use != nil && len(next) == 0 {
		verb := "read"
		if _, returned := use.(*ast.ReturnStmt); returned || isReturned(fn, use) {
			verb = "returned"
		}
		d.Covers = append(d.Covers, use.Pos())
		d.PeersReportAt("shadow govet", obj.Pos())
		d.Say("this sets the %s declared at %s, which hides the one %s at %s", obj.Name(),
			d.Cite("the inner "+obj.Name()+" is declared here", report.NameOf(obj)),
			verb, d.Cite("the outer "+obj.Name()+" is "+verb+" here", use))
		return d
	}
	isPointerParameter := obj.Kind() == types.ParamVar && source.IsPointer(obj.Type())
	meantForCaller := isPointerParameter && len(next) == 0 || obj.Kind() == types.RecvVar
	ret := earlierReturn(fn, op)
	outer := enclosingAssignment(fn, op)
	switch {
	case len(next) > 0:
		d.Say("%s", overwritten(d, g, obj.Name(), next))
	case outer != nil:
		d.Say("%s is overwritten before it is read: the assignment at %s sets it when this closure has returned",
			obj.Name(), d.Cite("overwritten here", outer))
	case meantForCaller:
		d.Say("%s is never read after this assignment, and the caller does not see it: "+
			"the parameter at %s is a copy",
			obj.Name(), d.Cite("the parameter is declared here", report.NameOf(obj)))
	case ret != nil:
		meantForCaller = true
		d.Say("%s is never read after this deferred assignment: it is not a named result, "+
			"so the return at %s has already taken its value",
			obj.Name(), d.Cite("returned here", ret))
	case seemsRead(fn, op):
		d.Say("nothing reads the value that %s gets here, up to the end of its scope at %s",
			obj.Name(), d.Cite("its scope ends here", scopeEnd(obj)))
	default:
		d.Say("%s is never read after this assignment, up to the end of its scope at %s",
			obj.Name(), d.Cite("its scope ends here", scopeEnd(obj)))
	}
	// Offer no fix where the likely fault is a missing use of the value, which deleting the store would hide.
	if !source.HoldsError(obj.Type()) && !meantForCaller && !isOk(op.Assign) {
		d.Fix = fix.DeadStore(fn, op.Assign)
	}
	return d
}

// overwritten returns a sentence which says that the writes at next replace the value of name, and cites them in d.
func overwritten(d report.Draft, g *varflow.Graph, name string, next []varflow.Point) string {
	var later, returns []ast.Node
	var when []string
	for _, at := range next {
		op := g.Op(at.Block, at.Step)
		switch {
		case op.Assign.Cause == varflow.Returned:
			returns = append(returns, op.Node)
		case op.Node == d.Node:
			when = append(when, "in the next round")
		case d.IsOnOwnLine(op.Node):
			d.Cite("overwritten here", op.Node)
			when = append(when, "on this same line")
		default:
			later = append(later, op.Node)
		}
	}
	if later != nil {
		when = append(when, "at "+d.Cite("overwritten here", later...))
	}
	sentence := name + " is never read after this assignment"
	if when != nil {
		sentence = name + " is overwritten " + report.List(slices.Compact(when), "or") + " before it is read"
	}
	switch {
	case returns == nil:
		return sentence
	case when == nil:
		sentence += ": "
	default:
		sentence += ", or "
	}
	return sentence + "the function returns something else at " + d.Cite("returned here", returns...)
}

// earlierReturn applies if op, in a defer statement, sets a variable that is declared outside it. It returns the last
// return statement below op that has the variable as a result, or nil. That statement runs before op does:
//
//	var err error
//	defer func() { err = f.Close() }()
//	return err
func earlierReturn(fn *source.Func, op *varflow.Op) (ret ast.Node) {
	obj := op.Place.Var.Obj
	isDeferred := slices.ContainsFunc(fn.Ancestors(op.Node), func(n ast.Node) bool {
		_, defers := n.(*ast.DeferStmt)
		return defers && !source.Contains(n, obj.Pos())
	})
	if !isDeferred {
		return nil
	}
	for n := range ast.Preorder(fn.Body) {
		stmt, ok := n.(*ast.ReturnStmt)
		isVariable := func(e ast.Expr) bool { return fn.Pkg.Local(e) == obj }
		if ok && stmt.Pos() > op.Node.End() && slices.ContainsFunc(stmt.Results, isVariable) {
			ret = stmt
		}
	}
	return ret
}

// enclosingAssignment returns the outer x of x = f(func() { x = … }) if op is the inner assignment, and otherwise nil.
func enclosingAssignment(fn *source.Func, op *varflow.Op) ast.Node {
	for _, n := range fn.Ancestors(op.Assign.Stmt) {
		for _, target := range varflow.Targets(n) {
			if fn.Pkg.Local(target) == op.Place.Var.Obj {
				return target
			}
		}
	}
	return nil
}

// seemsRead reports whether the variable that op writes is named further down or in another closure. It holds other
// values there, but a message that calls it "never read" would look wrong.
func seemsRead(fn *source.Func, op *varflow.Op) bool {
	obj := op.Place.Var.Obj
	end := op.Assign.Stmt.End()
	if source.IsLoop(op.Assign.Stmt) { // op is in a range clause, and the body of that loop is further down too
		end = op.Node.End()
	}
	return source.Any(fn.Body, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok {
			return id.Pos() > end && fn.Pkg.Info.Uses[id] == obj
		}
		_, isLiteral := n.(*ast.FuncLit)
		isOtherClosure := isLiteral && !source.Contains(n, obj.Pos()) && !source.Contains(n, op.Node.Pos())
		return isOtherClosure && fn.Pkg.Mentions(n, obj)
	})
}

// isOk reports whether a assigns one result of a lookup, receive or call to a variable named like ok. Like an error,
// such a result says whether the operation worked.
func isOk(a *varflow.Assignment) bool {
	name, _ := a.Target.(*ast.Ident)
	return a.From != nil && name != nil && slices.Contains([]string{"ok", "found", "exists"}, name.Name)
}

// scopeEnd returns the last character of the scope of obj, which is usually a closing brace.
func scopeEnd(obj *types.Var) ast.Node { return report.At(obj.Parent().End() - 1) }

// hiddenUse applies if the variable written at start shadows another of the same type. It returns the next read of that
// outer variable, or nil.
func hiddenUse(g *varflow.Graph, start varflow.Point) (use ast.Node) {
	inner := g.Op(start.Block, start.Step).Place.Var.Obj
	outer := source.Hidden(inner)
	if outer == nil || !types.Identical(outer.Type(), inner.Type()) || inner.Kind() != types.LocalVar {
		return nil
	}
	g.Scan(start, monotone.Forward, func(_ varflow.Point, op *varflow.Op) bool {
		if op.Place == nil || op.Place.Var.Obj != outer {
			return use == nil
		}
		if op.Kind == varflow.Read && use == nil {
			use = op.Node
		}
		return false
	})
	return use
}

// isReturned reports whether n is an operand of a return statement.
func isReturned(fn *source.Func, n ast.Node) bool {
	_, ok := fn.Ancestors(n)[0].(*ast.ReturnStmt)
	return ok
}

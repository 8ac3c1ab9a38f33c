package reachdefs

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
)

// A hider is an inner variable that gets a value that an outer one could hold.
type hider struct {
	inner  *types.Var
	status *types.Var    // the ok or error that is declared with it, if any
	points []*varflow.Op // where, in the graph of the outer variable, it gets one
}

// findHiders returns the hiders of each variable that is declared zero.
func findHiders(fn *source.Func) map[*varflow.Var][]hider {
	graphs := varflow.Graphs(fn)
	zeroed := map[string][]*varflow.Var{}
	owner := map[*varflow.Var]*varflow.Graph{}
	for _, g := range graphs {
		for _, op := range g.Ops() {
			if op.Kind == varflow.Write && op.Assign.Declares && declaresZero(g, op) {
				v := op.Place.Var
				zeroed[v.Obj.Name()] = append(zeroed[v.Obj.Name()], v)
				owner[v] = g
			}
		}
	}
	if len(zeroed) == 0 {
		return nil
	}
	hiders := map[*varflow.Var][]hider{}
	for _, g := range graphs {
		for _, op := range g.Ops() {
			if op.Kind != varflow.Write || !op.Assign.Declares || op.Assign.Cause != varflow.Assigned {
				continue
			}
			inner := op.Place.Var.Obj
			for _, outer := range zeroed[inner.Name()] {
				if outer.Obj == inner || source.Hidden(inner) != outer.Obj || !couldAssign(fn.Pkg, op.Assign, inner, outer.Obj) {
					continue
				}
				if points := hidingPoints(owner[outer], g, inner); points != nil {
					hiders[outer] = append(hiders[outer], hider{inner, statusOf(fn.Pkg, op.Assign), points})
				}
			}
		}
	}
	return hiders
}

// couldAssign reports whether the declaration would also compile, and mean
// something else, as an assignment to outer.
func couldAssign(pkg *source.Package, a *varflow.Assignment, inner, outer *types.Var) bool {
	_, isVar := a.Stmt.(*ast.ValueSpec)
	isCopy := a.Value != nil && pkg.Local(a.Value) == outer
	return !isVar && !isCopy && types.AssignableTo(inner.Type(), outer.Type())
}

// statusOf returns the last variable in v, ok := … or v, err := …, which says whether v is any good.
func statusOf(pkg *source.Package, a *varflow.Assignment) *types.Var {
	targets := varflow.Targets(a.Stmt)
	if a.From == nil || len(targets) < 2 || a.Target == targets[len(targets)-1] {
		return nil
	}
	return pkg.Local(targets[len(targets)-1])
}

// isEmpty reports whether an outcome of test shows that h holds nothing worth having.
func (h hider) isEmpty(pkg *source.Package, test *varflow.Test, holds bool) bool {
	zero := foundZero(pkg, test, holds)
	switch {
	case zero == h.inner:
		return true
	case h.status == nil:
		return false
	case source.IsError(h.status.Type()):
		return foundZero(pkg, test, !holds) == h.status
	}
	return zero == h.status && source.IsBasic(zero.Type(), types.IsBoolean)
}

// hidingPoints returns the writes of inner if they are in the graph of the outer
// variable, and otherwise the point there that makes the closure they are in.
func hidingPoints(outer, home *varflow.Graph, inner *types.Var) (points []*varflow.Op) {
	for _, op := range outer.Ops() {
		writes := op.Kind == varflow.Write && op.Place.Var.Obj == inner
		clears := op.Value(inner) != nil && outer.Func.Pkg.IsZero(op.Value(inner))
		if home == outer && writes && !clears {
			points = append(points, op)
		}
		makesClosure := op.Kind == varflow.Begin && source.Contains(op.Node, inner.Pos())
		if home != outer && makesClosure && keepsValue(home, inner) {
			points = []*varflow.Op{op}
		}
	}
	return points
}

// keepsValue reports whether a closure does nothing about a value in inner that
// its caller could notice. An error that it returns or tests has been dealt with.
func keepsValue(g *varflow.Graph, inner *types.Var) bool {
	return !source.IsError(inner.Type()) || !source.Any(g.Node, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ReturnStmt:
			return g.Func.Pkg.Mentions(n, inner)
		case *ast.IfStmt:
			return g.Func.Pkg.Mentions(n.Cond, inner)
		}
		return false
	})
}

// foundZero returns the variable that an outcome of test shows to be zero, or nil.
func foundZero(pkg *source.Package, test *varflow.Test, holds bool) *types.Var {
	x, op, y := test.Tag, token.EQL, test.Expr
	if comparison, ok := test.Expr.(*ast.BinaryExpr); ok && x == nil {
		x = comparison.X
		op = comparison.Op
		y = comparison.Y
	}
	switch {
	case x == nil && !holds:
		return pkg.Local(y)
	case x == nil || !source.IsEquality(op) || holds != (op == token.EQL):
	case pkg.IsZero(y):
		return pkg.Local(x)
	case pkg.IsZero(x):
		return pkg.Local(y)
	}
	return nil
}

func shadowed(r *report.Reporter, g *varflow.Graph, hiders map[*varflow.Var][]hider, solve func() *reaching) {
	if !slices.ContainsFunc(g.Vars, func(v *varflow.Var) bool { return hiders[v] != nil }) {
		return
	}
	solved := solve()
	solved.eachOp(func(_ varflow.Point, op *varflow.Op, set monotone.Bits) {
		isRead := op.Kind == varflow.Read && op.Node != nil && !op.Early
		if !isRead || hiders[op.Place.Var] == nil || !solved.onlyZero(op.Place.Var, set) {
			return
		}
		v := op.Place.Var
		var declarations []ast.Node
		var positions []token.Pos
		var inners []*types.Var
		for bit := range set.Within(solved.vars[v.Index].hiders) {
			if inner := solved.hiders[bit].inner; !wantsZero(g.Func, op, inner) {
				declarations, positions = append(declarations, report.NameOf(inner)), append(positions, inner.Pos())
				inners = append(inners, inner)
			}
		}
		if declarations == nil {
			return
		}
		idiom := !slices.ContainsFunc(inners, func(inner *types.Var) bool { return !isSpent(g.Func, inner) })
		if r.Skips(idiom) {
			return
		}
		d := r.Add("shadowed", op.Node)
		name := v.Obj.Name()
		d.Unassigned = v.Obj
		d.Explains = inners
		d.Idiom = idiom
		d.PeersReportAt("shadow govet", positions...)
		d.Say("%s is still %s here: the := at %s declares another %s, which hides the one declared at %s", name, zeroText(v.Obj.Type()),
			d.Cite("this declares another "+name, declarations...), name, d.Cite("the outer "+name+" is declared here", report.NameOf(v.Obj)))
	})
}

func zeroText(t types.Type) string {
	switch {
	case source.IsBasic(t, types.IsBoolean):
		return "false"
	case source.IsBasic(t, types.IsString):
		return "empty"
	case source.IsBasic(t, types.IsNumeric), source.IsAggregate(t), source.IsTypeParam(t):
		return "zero"
	}
	return "nil"
}

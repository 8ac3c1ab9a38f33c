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

// A hider is an inner variable that shadows an outer one, and gets a value that the outer variable could hold:
//
//	var src io.Reader
//	if path != "" {
//		src, err := open(path) // this src is a hider, and err is its status
//		…
//	}
type hider struct {
	inner  *types.Var
	status *types.Var    // the ok or error that is declared with it, if any
	points []*varflow.Op // where it gets a value, in the graph of the outer variable
}

// findHiders returns the hiders of each variable in fn that is declared with its zero value.
func findHiders(fn *source.Func) map[*varflow.Var][]hider {
	graphs := varflow.Graphs(fn)
	zeroed := map[string][]*varflow.Var{} // by name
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
				hides := outer.Obj != inner && source.Hidden(inner) == outer.Obj
				if !hides || !couldAssign(fn.Pkg, op.Assign, inner, outer.Obj) {
					continue
				}
				points := hidingPoints(owner[outer], g, inner)
				if points != nil {
					hiders[outer] = append(hiders[outer], hider{inner, statusOf(fn.Pkg, op.Assign), points})
				}
			}
		}
	}
	return hiders
}

// couldAssign reports whether a, the declaration of inner, would also compile as an assignment to outer, and would then
// mean something else. So it must be a := and not a var, and not the copy x := x.
func couldAssign(pkg *source.Package, a *varflow.Assignment, inner, outer *types.Var) bool {
	_, isVar := a.Stmt.(*ast.ValueSpec)
	isCopy := a.Value != nil && pkg.Local(a.Value) == outer
	return !isVar && !isCopy && types.AssignableTo(inner.Type(), outer.Type())
}

// statusOf returns ok or err if a assigns v in v, ok := … or v, err := …, and otherwise nil. That variable says whether
// v is valid.
func statusOf(pkg *source.Package, a *varflow.Assignment) *types.Var {
	targets := varflow.Targets(a.Stmt)
	if a.From == nil || len(targets) < 2 || a.Target == targets[len(targets)-1] {
		return nil
	}
	return pkg.Local(targets[len(targets)-1])
}

// isEmpty reports whether the given outcome of test shows that h holds no useful value: it is zero, its error is not
// nil, or its ok is false.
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

// hidingPoints returns the operations in outer, the graph of the shadowed variable, at which inner gets a value. home
// is the graph that declares inner. If the two are one graph, these are the writes of inner that do not clear it.
// Otherwise it is the statement that makes the closure around inner.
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

// keepsValue reports whether the closure g keeps the value of inner from its caller. That is assumed unless inner is an
// error that g returns or tests, and so has dealt with.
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

// foundZero returns the variable that the given outcome of test shows to be zero, or nil.
func foundZero(pkg *source.Package, test *varflow.Test, holds bool) *types.Var {
	x, y := test.Tag, test.Expr
	op := token.EQL
	if comparison, ok := test.Expr.(*ast.BinaryExpr); ok && x == nil {
		x = comparison.X
		op = comparison.Op
		y = comparison.Y
	}
	switch {
	case x == nil && !holds: // a boolean that is false
		return pkg.Local(y)
	case x == nil || !source.IsEquality(op) || holds != (op == token.EQL):
	case pkg.IsZero(y):
		return pkg.Local(x)
	case pkg.IsZero(x):
		return pkg.Local(y)
	}
	return nil
}

// shadowed reports each read of a variable that is still zero although one of its hiders may have been given a value.
// solve gives the reaching definitions of g, with those hiders.
func shadowed(r *report.Reporter, g *varflow.Graph, hiders map[*varflow.Var][]hider, solve func() *reaching) {
	if !slices.ContainsFunc(g.Vars, func(v *varflow.Var) bool { return hiders[v] != nil }) {
		return
	}
	solved := solve()
	solved.eachOp(func(_ varflow.Point, op *varflow.Op, set monotone.Bits) {
		// An early read is repeated after a later call, which may have set the variable, so only the repeat is judged.
		isRead := op.Kind == varflow.Read && op.Node != nil && !op.Early
		if !isRead || hiders[op.Place.Var] == nil || !solved.onlyZero(op.Place.Var, set) {
			return
		}
		v := op.Place.Var
		var declarations []ast.Node
		var positions []token.Pos
		var inners []*types.Var
		for bit := range set.Within(solved.vars[v.Index].hiders) {
			inner := solved.hiders[bit].inner
			if !wantsZero(g.Func, op, inner) {
				declarations = append(declarations, report.NameOf(inner))
				positions = append(positions, inner.Pos())
				inners = append(inners, inner)
			}
		}
		if declarations == nil {
			return
		}
		// It is an idiom if every hider has served its purpose in an if statement.
		idiom := !slices.ContainsFunc(inners, func(inner *types.Var) bool { return !isConsumedByIf(g.Func, inner) })
		if r.Skips(idiom) {
			return
		}
		d := r.Add("shadowed", op.Node)
		name := v.Obj.Name()
		d.Unassigned = v.Obj
		d.Explains = inners
		d.Idiom = idiom
		d.PeersReportAt("shadow govet", positions...)
		d.Say("%s is still %s here: the := at %s declares another %s, which hides the one declared at %s",
			name, zeroText(v.Obj.Type()), d.Cite("this declares another "+name, declarations...),
			name, d.Cite("the outer "+name+" is declared here", report.NameOf(v.Obj)))
	})
}

// zeroText returns the word that a message uses for the zero value of t.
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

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
				zeroed[v.Obj.Name()], owner[v] = append(zeroed[v.Obj.Name()], v), g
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
		x, op, y = comparison.X, comparison.Op, comparison.Y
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
		for bit := range set.Within(solved.vars[v.Index].hiders) {
			if inner := solved.hiders[bit].inner; !wantsZero(g.Func, op, inner) {
				declarations, positions = append(declarations, report.NameOf(inner)), append(positions, inner.Pos())
			}
		}
		if declarations == nil {
			return
		}
		d, name := r.Add("shadowed", op.Node), v.Obj.Name()
		d.Unassigned = v.Obj
		d.PeersReportAt("shadow govet", positions...)
		d.Say("%s is still %s here: the := at %s declares another %s, which hides the one declared at %s", name, zeroText(v.Obj.Type()),
			d.Cite("this declares another "+name, declarations...), name, d.Cite("the outer "+name+" is declared here", report.NameOf(v.Obj)))
	})
}

// wantsZero recognises reads at which the zero value is the point.
func wantsZero(fn *source.Func, read *varflow.Op, inner *types.Var) bool {
	outer := read.Place.Var.Obj
	if read.Feeds && fn.Pkg.Local(read.Assign.Target) == outer {
		return true // an accumulator starts here
	}
	if _, isCall := read.Node.(*ast.CallExpr); isCall {
		return true // in a closure with several calls
	}
	ancestors := fn.Ancestors(read.Node)
	for _, n := range ancestors {
		if call, ok := n.(*ast.CallExpr); ok && fn.Pkg.IsConstant(call) {
			return true // the length of an array
		}
		stmt, ok := n.(*ast.AssignStmt)
		if declaresInner := ok && stmt.Pos() <= inner.Pos() && inner.Pos() < stmt.TokPos; declaresInner && read.Node.Pos() > stmt.TokPos {
			return true // buf := fill(buf) fails to reuse a buffer, but is right
		}
	}
	ret, bare := read.Node.(*ast.ReturnStmt)
	if !bare {
		ret, _ = ancestors[0].(*ast.ReturnStmt)
	}
	if ret == nil {
		return false
	}
	if isStatus := source.IsError(outer.Type()) || bare && source.IsBasic(outer.Type(), types.IsBoolean); isStatus {
		return bare && isHandled(fn, inner) || carries(fn, ret, inner)
	}
	return returnsFailure(fn, ret)
}

// carries reports whether ret hands back a variable in which inner was collected.
func carries(fn *source.Func, ret *ast.ReturnStmt, inner *types.Var) bool {
	return source.Any(fn.Body, func(n ast.Node) bool {
		stmt, ok := n.(*ast.AssignStmt)
		if !ok || len(stmt.Lhs) != 1 || !fn.Pkg.Mentions(stmt.Rhs[0], inner) {
			return false
		}
		collection := fn.Pkg.Local(stmt.Lhs[0])
		return collection != nil && fn.Pkg.Mentions(ret, collection)
	})
}

// isHandled reports whether an inner error or ok is tested. A bare return after that
// does not name the outer one, so going on may well be intended.
func isHandled(fn *source.Func, inner *types.Var) bool {
	return source.Any(fn.Body, func(n ast.Node) bool {
		stmt, ok := n.(*ast.IfStmt)
		return ok && fn.Pkg.Mentions(stmt.Cond, inner) && !source.Any(stmt.Body, func(n ast.Node) bool {
			jump, ok := n.(*ast.BranchStmt)
			return ok && (jump.Tok == token.BREAK || jump.Tok == token.GOTO)
		})
	})
}

// returnsFailure reports whether ret gives up, so that its other results are
// meant to be zero: it makes an error, says false, or is guarded by an error.
func returnsFailure(fn *source.Func, ret *ast.ReturnStmt) bool {
	pkg := fn.Pkg
	if len(ret.Results) > 1 {
		last := ret.Results[len(ret.Results)-1]
		t := pkg.Info.TypeOf(last)
		makesError := source.HoldsError(t) && pkg.Local(last) == nil && !pkg.IsNil(last)
		if saysFalse := source.IsBasic(t, types.IsBoolean) && pkg.IsZero(last); makesError || saysFalse {
			return true
		}
	}
	ancestors := fn.Ancestors(ret)
	if block, ok := ancestors[0].(*ast.BlockStmt); ok && len(ret.Results) == 0 {
		if i := slices.Index(block.List, ast.Stmt(ret)); i > 0 {
			if assign, ok := block.List[i-1].(*ast.AssignStmt); ok && len(assign.Lhs) == 1 && source.IsError(pkg.Info.TypeOf(assign.Lhs[0])) {
				return true
			}
		}
		if hasUntouchedOk(fn) {
			return true
		}
	}
	guard, ok := ancestors[min(1, len(ancestors)-1)].(*ast.IfStmt)
	return ok && source.Any(guard.Cond, func(n ast.Node) bool {
		test, ok := n.(*ast.BinaryExpr)
		return ok && test.Op == token.NEQ && source.IsError(pkg.Info.TypeOf(test.X))
	})
}

// hasUntouchedOk reports whether the last result is a boolean that nothing names, so that a bare return says false.
func hasUntouchedOk(fn *source.Func) bool {
	if fn.Type.Results.NumFields() < 2 {
		return false
	}
	names := fn.Type.Results.List[len(fn.Type.Results.List)-1].Names
	if names == nil {
		return false
	}
	ok := fn.Pkg.Local(names[len(names)-1])
	return ok != nil && source.IsBasic(ok.Type(), types.IsBoolean) && !fn.Pkg.Mentions(fn.Body, ok)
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

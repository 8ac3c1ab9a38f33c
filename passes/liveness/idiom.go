package liveness

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"sync"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
)

// idioms recognises the dead writes of a graph that are probably deliberate.
type idioms struct {
	fn   *source.Func
	live func() map[*varflow.Var][]*varflow.Op // the assignments to each whole variable that are not dead
}

func newIdioms(g *varflow.Graph, dead []varflow.Point) idioms {
	return idioms{g.Func, sync.OnceValue(func() map[*varflow.Var][]*varflow.Op {
		isDead := map[varflow.Point]bool{}
		live := map[*varflow.Var][]*varflow.Op{}
		for _, at := range dead {
			isDead[at] = true
		}
		for at, op := range g.Ops() {
			if op.Replaces() && op.Assign.Cause == varflow.Assigned && !isDead[at] {
				live[op.Place.Var] = append(live[op.Place.Var], op)
			}
		}
		return live
	})}
}

// has reports whether the dead write op is an idiom.
func (i idioms) has(op *varflow.Op) bool {
	switch {
	case isPlaceholder(i.fn.Pkg, op):
		return true
	case !op.Replaces():
		return i.releases(op)
	case i.isBenchmarkOrExampleResult(op):
		return true
	}
	return i.mirrorsLiveStore(op) || i.isPartlyUsed(op) || i.rebindsContext(op)
}

// isPlaceholder reports whether op is x = nil, x = T{} or x = x[:0], or declares x with a value that stands for "none":
// zero or -1. Such a value says nothing, so nothing is lost if it goes unread.
func isPlaceholder(pkg *source.Package, op *varflow.Op) bool {
	a := op.Assign
	if a.Value == nil || !op.Replaces() {
		return false
	}
	lit, _ := ast.Unparen(a.Value).(*ast.CompositeLit)
	value := pkg.Info.Types[a.Value].Value
	slice, _ := ast.Unparen(a.Value).(*ast.SliceExpr)
	truncates := slice != nil && slice.High != nil && pkg.IsZero(slice.High)
	isEmptyLiteral := lit != nil && len(lit.Elts) == 0
	clears := pkg.IsNil(a.Value) || isEmptyLiteral || truncates
	isNone := pkg.IsZero(a.Value) || value != nil && value.ExactString() == "-1"
	return clears || a.Declares && isNone
}

// isBenchmarkOrExampleResult reports whether op is in a benchmark or an example, which often has no use for a result.
// An unread error is not excused.
func (i idioms) isBenchmarkOrExampleResult(op *varflow.Op) bool {
	isExample := i.fn.File.Test && strings.HasPrefix(i.fn.Name, "Example")
	return (isExample || i.fn.IsBenchmark()) && !source.HoldsError(op.Place.Var.Obj.Type())
}

// mirrorsLiveStore reports whether op is written for symmetry with a live assignment to the same variable. Either both
// advance a cursor, and an earlier statement in the block of op mentions it, or both assign the same constant:
//
//	kind := buf[n]
//	n++
//	size := buf[n]
//	n++ // dead, but written like the one above
func (i idioms) mirrorsLiveStore(op *varflow.Op) bool {
	pkg := i.fn.Pkg
	a := op.Assign
	siblings := i.live()[op.Place.Var]
	if i.advances(op) {
		mentionsCursor := func(stmt ast.Stmt) bool { return pkg.Mentions(stmt, op.Place.Var.Obj) }
		hasRead := slices.ContainsFunc(statementsBefore(i.fn, a.Stmt), mentionsCursor)
		return hasRead && slices.ContainsFunc(siblings, i.advances)
	}
	setsConstant := !a.Declares && a.Value != nil && pkg.IsConstant(a.Value)
	return setsConstant && slices.ContainsFunc(siblings, func(other *varflow.Op) bool {
		b := other.Assign
		return !b.Declares && b.Value != nil && source.Text(b.Value) == source.Text(a.Value)
	})
}

// advances reports whether op moves a cursor, as n++, n += size and rest = rest[size:] do.
func (i idioms) advances(op *varflow.Op) bool {
	pkg, obj := i.fn.Pkg, op.Place.Var.Obj
	switch value := ast.Unparen(op.Assign.Value).(type) {
	case *ast.SliceExpr:
		return pkg.Local(value.X) == obj && value.High == nil
	case *ast.BinaryExpr:
		return value.Op == token.ADD && pkg.Local(value.X) == obj && source.IsBasic(obj.Type(), types.IsInteger)
	}
	stmt, _ := op.Assign.Stmt.(*ast.AssignStmt)
	_, counts := op.Assign.Stmt.(*ast.IncDecStmt)
	adds := stmt != nil && (stmt.Tok == token.ADD_ASSIGN || stmt.Tok == token.SUB_ASSIGN)
	return (counts || adds) && source.IsBasic(obj.Type(), types.IsInteger)
}

// isPartlyUsed reports whether op is part of a parallel assignment a, b = x, y in which another target is live. The
// values belong together, although only one is needed.
func (i idioms) isPartlyUsed(op *varflow.Op) bool {
	value := op.Assign.Value
	if value == nil {
		return false
	}
	// Neither an error nor a value that was computed for a new variable is excused.
	declaresComputed := op.Assign.Declares && !i.fn.Pkg.IsConstant(value)
	if declaresComputed || source.HoldsError(op.Place.Var.Obj.Type()) {
		return false
	}
	for _, target := range varflow.Targets(op.Assign.Stmt) {
		other := varflow.GraphAt(i.fn, target.Pos()).Var(i.fn.Pkg.Local(target))
		inSameStatement := func(live *varflow.Op) bool { return live.Assign.Stmt == op.Assign.Stmt }
		if slices.ContainsFunc(i.live()[other], inSameStatement) {
			return true
		}
	}
	return false
}

// rebindsContext reports whether op has the form ctx, span := start(ctx), and no code below it uses a context yet. The
// new ctx is then there for code that may be added. A call into package context is not excused: a derived context, such
// as one with a deadline, is made to be used.
func (i idioms) rebindsContext(op *varflow.Op) bool {
	pkg := i.fn.Pkg
	isContext := func(t types.Type) bool { return model.IsType(t, "context", "Context") }
	call, ok := ast.Unparen(cmp.Or(op.Assign.From, op.Assign.Value)).(*ast.CallExpr)
	if !ok || !isContext(op.Place.Var.Obj.Type()) {
		return false
	}
	callee := pkg.Callee(call)
	if callee != nil && source.IsFrom(callee, "context") {
		return false
	}
	return !source.Any(i.fn.Body, func(n ast.Node) bool {
		e, ok := n.(ast.Expr)
		isBelow := ok && e.Pos() > call.End()
		return isBelow && pkg.Info.Types[e].IsValue() && isContext(pkg.Info.TypeOf(e))
	})
}

// releases reports whether op is p.f = nil for a parameter p, just after a statement that mentions p.f and has
// presumably given it away.
func (i idioms) releases(op *varflow.Op) bool {
	a := op.Assign
	before := statementsBefore(i.fn, op.Assign.Stmt)
	if a.Value == nil || !i.fn.Pkg.IsNil(a.Value) || op.Place.Var.Obj.Kind() != types.ParamVar {
		return false
	}
	return len(before) > 0 && source.Any(before[len(before)-1], func(n ast.Node) bool {
		e, ok := n.(*ast.SelectorExpr)
		return ok && source.Text(e) == source.Text(a.Target)
	})
}

// statementsBefore returns the statements that precede stmt in its block or clause. There are none if stmt is not
// directly in one.
func statementsBefore(fn *source.Func, stmt ast.Node) []ast.Stmt {
	var list []ast.Stmt
	switch parent := fn.Ancestors(stmt)[0].(type) {
	case *ast.BlockStmt:
		list = parent.List
	case *ast.CaseClause:
		list = parent.Body
	case *ast.CommClause:
		list = parent.Body
	}
	return list[:max(0, slices.IndexFunc(list, func(s ast.Stmt) bool { return s == stmt }))]
}

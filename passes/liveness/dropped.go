package liveness

import (
	"cmp"
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
)

// droppedErrors returns the writes of errors from calls that are overwritten unread, and are live only because a panic
// in between would run deferred code:
//
//	defer func() { record(err) }()
//	err = prepare() // record sees this error only if commit panics
//	err = commit()
//
// It omits the writes in dead, which are unread even then.
func droppedErrors(g *varflow.Graph, dead []varflow.Point) []varflow.Point {
	isAssignedError := func(v *varflow.Var) bool { return source.IsError(v.Obj.Type()) && v.Written() }
	hasError := slices.ContainsFunc(g.Vars, isAssignedError)
	if !hasError || !slices.ContainsFunc(g.Blocks, func(b *varflow.Block) bool { return b.MayPanic }) {
		return nil
	}
	// Solve again, as if nothing were live along the edges that only a panic takes.
	p := live(g)
	p.Edge = func(e monotone.Edge, set monotone.Bits) (monotone.Bits, bool) {
		if g.Blocks[e.From].IsPanicEdge(e.Index) {
			clear(set)
		}
		return set, true
	}
	return slices.DeleteFunc(unread(g, p), func(at varflow.Point) bool {
		op := g.Op(at.Block, at.Step)
		if !op.Replaces() || op.Assign.Cause != varflow.Assigned || !source.IsError(op.Place.Var.Obj.Type()) {
			return true
		}
		_, isCall := ast.Unparen(cmp.Or(op.Assign.From, op.Assign.Value)).(*ast.CallExpr)
		return !isCall || slices.Contains(dead, at) || len(overwrites(g, at)) == 0
	})
}

// reportDropped reports deadstore for each of the droppedErrors.
func reportDropped(r *report.Reporter, g *varflow.Graph, dead []varflow.Point) {
	for _, at := range droppedErrors(g, dead) {
		op := g.Op(at.Block, at.Step)
		idiom := expectsPanic(g, op)
		if r.Skips(idiom) || readByUnreachableCode(g)[op.Place.Var] {
			continue
		}
		d := r.Add("deadstore", op.Node)
		d.Idiom = idiom
		d.PeersReportAt("SA4006 staticcheck", op.Assign.Stmt.Pos())
		sentence := overwritten(d, g, op.Place.Var.Obj.Name(), overwrites(g, at))
		d.Say("%s, unless a panic or Goexit comes between", sentence)
	}
}

// expectsPanic reports whether the error that op assigns may be meant for the case of a panic: it comes from package
// errors or fmt, as in err = errors.New("panicked"), or a deferred call recovers and leaves the variable as it is. A
// deferred call whose name suggests that it recovers counts too.
func expectsPanic(g *varflow.Graph, op *varflow.Op) bool {
	pkg := g.Func.Pkg
	if call, ok := ast.Unparen(op.Assign.Value).(*ast.CallExpr); ok {
		callee := pkg.Callee(call)
		if callee != nil && (source.IsFrom(callee, "errors") || source.IsFrom(callee, "fmt")) {
			return true
		}
	}
	return source.Any(g.Node, func(n ast.Node) bool {
		stmt, ok := n.(*ast.DeferStmt)
		if !ok {
			return false
		}
		sets := source.Any(stmt, func(n ast.Node) bool {
			isItsVariable := func(e ast.Expr) bool { return pkg.Local(e) == op.Place.Var.Obj }
			return slices.ContainsFunc(varflow.Targets(n), isItsVariable)
		})
		name := source.CalleeName(stmt.Call)
		isNamedLikeRecover := name != nil && model.GuessByName(name.Name).Has(model.MayRecover)
		return isNamedLikeRecover || pkg.Recovers(stmt.Call.Fun) && !sets
	})
}

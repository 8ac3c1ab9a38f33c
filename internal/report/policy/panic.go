package policy

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// This file decides whether an operation that always panics or blocks is a fault, or is meant.

// AddFailure starts the finding that n always panics or blocks. deliberate says that the caller has recognised an
// idiom. It returns false if there is to be no finding.
func AddFailure(r *report.Reporter, check string, n ast.Node, deliberate bool) (report.Draft, bool) {
	endsAnyway := sharing.Of(r.Func).DelayAt(n.End()).Stops() // a later call may end the program first
	idiom := deliberate || isDeliberatePanic(r.Func, n)
	if endsAnyway || r.Skips(idiom) {
		return report.Draft{}, false
	}
	d := r.Add(check, n)
	d.Idiom = idiom
	return d, true
}

// isDeliberatePanic reports whether the code is meant to panic at n. It is if n is under a recover, or has one of these
// forms:
//
//	*(*int)(nil) = 0            // nil is spelled out
//	_ = s[3]                    // the result is discarded, so only the panic is left
//	var p *int; *p = 0          // in a test, with p declared on that line or the one before
//	mustPanic(t, func() { … })  // in a test, a closure without parameters for a helper to run
func isDeliberatePanic(fn *source.Func, n ast.Node) bool {
	pkg := fn.Pkg
	if star, ok := n.(*ast.StarExpr); ok && pkg.IsNil(star.X) {
		return true
	}
	if star, ok := n.(*ast.StarExpr); ok && fn.File.Test {
		v := pkg.Local(star.X)
		if v != nil && pkg.RawLine(v.Pos()) >= pkg.RawLine(n.Pos())-1 {
			return true
		}
	}
	ancestors := fn.Ancestors(n)
	for i, outer := range ancestors {
		switch outer := outer.(type) {
		case *ast.AssignStmt:
			discards := !slices.ContainsFunc(outer.Lhs, func(e ast.Expr) bool { return source.Text(e) != "_" })
			if _, isCall := ast.Unparen(outer.Rhs[0]).(*ast.CallExpr); discards && !isCall {
				return true
			}
		case *ast.FuncLit:
			_, called := ancestors[i+1].(*ast.CallExpr)
			called = called && ancestors[i+1].(*ast.CallExpr).Fun == outer
			isForHelper := fn.File.Test && !called && outer.Type.Params.NumFields() == 0
			if isForHelper || mayRecover(fn, outer.Body) {
				return true
			}
		case *ast.FuncDecl:
			return mayRecover(fn, outer.Body)
		}
	}
	return false
}

// mayRecover reports whether body defers a literal that recovers or, in a test, a helper that might.
func mayRecover(fn *source.Func, body *ast.BlockStmt) (recovers bool) {
	pkg := fn.Pkg
	ast.Inspect(body, func(n ast.Node) bool {
		if stmt, ok := n.(*ast.DeferStmt); ok {
			callee := pkg.Callee(stmt.Call)
			isOwnFunction := callee != nil && callee.Pkg() == pkg.Types && callee.Signature().Recv() == nil
			helper := fn.File.Test && isOwnFunction
			recovers = recovers || helper || pkg.Recovers(stmt)
		}
		_, nested := n.(*ast.FuncLit)
		return !nested
	})
	return recovers
}

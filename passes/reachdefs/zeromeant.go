package reachdefs

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
)

// This file has the exceptions to the check shadowed. In each, an inner variable shadows an outer one, and a later read
// finds the outer one still zero, but the author probably means it to be.

// isConsumedByIf reports whether an if statement that declares inner, or tests it as an error, has a body that returns:
// with inner in the return statement, or with inner as the whole condition. Then inner has served its purpose, and the
// zero value of the outer variable stands for the other outcome:
//
//	if h, ok := get(); ok {
//		return h
//	}
//	return h // the outer h
func isConsumedByIf(fn *source.Func, inner *types.Var) bool {
	return source.Any(fn.Body, func(n ast.Node) bool {
		stmt, ok := n.(*ast.IfStmt)
		if !ok {
			return false
		}
		isOwn := stmt.Init != nil && source.Contains(stmt.Init, inner.Pos())
		isChecked := source.IsError(inner.Type()) && fn.Pkg.Mentions(stmt.Cond, inner)
		if !isOwn && !isChecked {
			return false
		}
		return source.Any(stmt.Body, func(n ast.Node) bool {
			ret, ok := n.(*ast.ReturnStmt)
			return ok && (fn.Pkg.Local(stmt.Cond) == inner || fn.Pkg.Mentions(ret, inner))
		})
	})
}

// wantsZero reports whether read, which sees the zero value of a variable that inner shadows, is probably meant to see
// that value.
func wantsZero(fn *source.Func, read *varflow.Op, inner *types.Var) bool {
	outer := read.Place.Var.Obj
	if read.Feeds && fn.Pkg.Local(read.Assign.Target) == outer {
		return true // an accumulator starts here, as in n = n + 1
	}
	if _, isCall := read.Node.(*ast.CallExpr); isCall {
		return true // the read is in a closure that has several calls
	}
	ancestors := fn.Ancestors(read.Node)
	for _, n := range ancestors {
		if call, ok := n.(*ast.CallExpr); ok && fn.Pkg.IsConstant(call) {
			return true // as in len(array), which does not depend on the value
		}
		stmt, ok := n.(*ast.AssignStmt)
		declaresInner := ok && stmt.Pos() <= inner.Pos() && inner.Pos() < stmt.TokPos
		if declaresInner && read.Node.Pos() > stmt.TokPos {
			return true // buf := fill(buf) fails to reuse a buffer, but is right
		}
	}
	// The other exceptions are for a variable that is returned. A bare return is itself the node of the read.
	ret, bare := read.Node.(*ast.ReturnStmt)
	if !bare {
		ret, _ = ancestors[0].(*ast.ReturnStmt)
	}
	if ret == nil {
		return false
	}
	isStatus := source.IsError(outer.Type()) || bare && source.IsBasic(outer.Type(), types.IsBoolean)
	if isStatus {
		return bare && isHandled(fn, inner) || carries(fn, ret, inner)
	}
	return returnsFailure(fn, ret)
}

// carries reports whether ret returns a variable that is assigned an expression which mentions inner, as errs is in
// errs = append(errs, err). The inner value then reaches the caller by that way.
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

// isHandled reports whether an if statement tests inner, an error or ok, and has no break or goto in its body. A bare
// return after that does not name the outer variable, so leaving it zero may well be intended.
func isHandled(fn *source.Func, inner *types.Var) bool {
	return source.Any(fn.Body, func(n ast.Node) bool {
		stmt, ok := n.(*ast.IfStmt)
		return ok && fn.Pkg.Mentions(stmt.Cond, inner) && !source.Any(stmt.Body, func(n ast.Node) bool {
			jump, ok := n.(*ast.BranchStmt)
			return ok && (jump.Tok == token.BREAK || jump.Tok == token.GOTO)
		})
	})
}

// returnsFailure reports whether ret signals a failure, so that its other results are meant to be zero. It does if it
// returns a new error or false, is a bare return just after an error is assigned or with an ok that nothing sets, or is
// directly in the body of a test such as if err != nil.
func returnsFailure(fn *source.Func, ret *ast.ReturnStmt) bool {
	pkg := fn.Pkg
	if len(ret.Results) > 1 {
		last := ret.Results[len(ret.Results)-1]
		t := pkg.Info.TypeOf(last)
		makesError := source.HoldsError(t) && pkg.Local(last) == nil && !pkg.IsNil(last)
		saysFalse := source.IsBasic(t, types.IsBoolean) && pkg.IsZero(last)
		if makesError || saysFalse {
			return true
		}
	}
	ancestors := fn.Ancestors(ret)
	if block, ok := ancestors[0].(*ast.BlockStmt); ok && len(ret.Results) == 0 {
		i := slices.Index(block.List, ast.Stmt(ret))
		if i > 0 {
			assign, ok := block.List[i-1].(*ast.AssignStmt)
			if ok && len(assign.Lhs) == 1 && source.IsError(pkg.Info.TypeOf(assign.Lhs[0])) {
				return true
			}
		}
		if hasUntouchedOk(fn) {
			return true
		}
	}
	// The parent of ret is a block, and the parent of that may be an if.
	guard, ok := ancestors[min(1, len(ancestors)-1)].(*ast.IfStmt)
	return ok && source.Any(guard.Cond, func(n ast.Node) bool {
		test, ok := n.(*ast.BinaryExpr)
		return ok && test.Op == token.NEQ && source.IsError(pkg.Info.TypeOf(test.X))
	})
}

// hasUntouchedOk reports whether the last of several results of fn is a named boolean that the body never mentions, so
// that a bare return yields false.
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

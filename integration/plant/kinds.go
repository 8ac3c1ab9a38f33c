package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// This file finds where a fault can be planted in correct code. Each fault is the removal of something that the code
// needs, such as a call of Close.

// A kind is what a fault removes. The kinds are in order from rare to common.
type kind int

const (
	closeCall       kind = iota // f.Close(), deferred or not
	unlockCall                  // mu.Unlock(), in a block that ends in a return
	nilReturn                   // the return in: if p == nil { return }; use(p.x)
	errorReturn                 // the return in: v, err := f(); if err != nil { return }; use(v)
	errorAssignment             // the assignment to err in: err = f()
)

var kindNames = [...]string{
	closeCall:       "Close",
	unlockCall:      "Unlock before a return",
	nilReturn:       "return after a nil test",
	errorReturn:     "return after an error test",
	errorAssignment: "err = of a call",
}

func (k kind) String() string { return kindNames[k] }

// An edit replaces the source from the start of node up to end with the text with, which must not be longer.
type edit struct {
	kind       kind
	node       ast.Node
	end        token.Pos
	with       string
	usesImport bool // the removed code mentions an imported package, whose import may become unused
}

// A finder looks for places where a fault fits.
type finder struct{ *types.Info }

// edits returns every edit that would plant a fault in body.
func (f finder) edits(body *ast.BlockStmt) (edits []edit) {
	for n := range ast.Preorder(body) {
		var list []ast.Stmt
		switch n := n.(type) {
		case *ast.BlockStmt:
			list = n.List
		case *ast.CaseClause:
			list = n.Body
		case *ast.CommClause:
			list = n.Body
		case *ast.AssignStmt:
			edits = append(edits, f.unassign(n)...)
		}
		for i, stmt := range list {
			guard, _ := stmt.(*ast.IfStmt)
			switch {
			case f.closes(stmt):
				edits = append(edits, f.remove(closeCall, stmt))
			case f.unlocks(stmt) && finalReturn(list) != nil:
				edits = append(edits, f.remove(unlockCall, stmt))
			case guard == nil || guard.Else != nil || finalReturn(guard.Body.List) == nil:
				// The remaining kinds need a guard: if cond { ...; return }, with no else.
			case f.guardsDereference(guard.Cond, list[i+1:]):
				edits = append(edits, f.remove(nilReturn, finalReturn(guard.Body.List)))
			case f.guardsResult(guard, list[:i], list[i+1:]):
				edits = append(edits, f.remove(errorReturn, finalReturn(guard.Body.List)))
			}
		}
	}
	return edits
}

// remove returns the edit that deletes stmt.
func (f finder) remove(k kind, stmt ast.Stmt) edit {
	usesImport := contains([]ast.Stmt{stmt}, func(e ast.Expr) bool {
		_, isImport := f.object(e).(*types.PkgName)
		return isImport
	})
	return edit{kind: k, node: stmt, end: stmt.End(), usesImport: usesImport}
}

// unassign returns the edit, if any, that turns err = f() into f(), or x, err = f() into x, _ = f().
func (f finder) unassign(assign *ast.AssignStmt) []edit {
	err := f.assignedError(assign)
	switch {
	case err == nil:
		return nil
	case len(assign.Lhs) == 1:
		return []edit{{kind: errorAssignment, node: err, end: assign.Rhs[0].Pos()}}
	}
	return []edit{{kind: errorAssignment, node: err, end: err.End(), with: "_"}}
}

// assignedError returns the variable in which assign puts the error of a call, or nil.
func (f finder) assignedError(assign *ast.AssignStmt) *ast.Ident {
	call, isCall := assign.Rhs[0].(*ast.CallExpr)
	last, isName := assign.Lhs[len(assign.Lhs)-1].(*ast.Ident)
	if !isCall || !isName || len(assign.Rhs) > 1 || last.Name == "_" {
		return nil
	}
	if !isError(f.TypeOf(last)) || f.makesError(call) {
		return nil
	}
	return last
}

// makesError reports whether call only constructs or converts an error, and so cannot itself fail.
func (f finder) makesError(call *ast.CallExpr) bool {
	name := f.callee(call)
	return name == "errors.New" || name == "fmt.Errorf" || f.Types[call.Fun].IsType()
}

// callee returns the full name of the function or method that call calls, or "" if it calls a value.
func (f finder) callee(call *ast.CallExpr) string {
	if function, ok := typeutil.Callee(f.Info, call).(*types.Func); ok {
		return function.FullName()
	}
	return ""
}

// closes reports whether stmt is x.Close(), which may be deferred.
func (f finder) closes(stmt ast.Stmt) bool {
	call := callOf(stmt)
	if deferred, ok := stmt.(*ast.DeferStmt); ok {
		call = deferred.Call
	}
	if call == nil || len(call.Args) > 0 {
		return false
	}
	method, ok := call.Fun.(*ast.SelectorExpr)
	return ok && method.Sel.Name == "Close"
}

func (f finder) unlocks(stmt ast.Stmt) bool {
	unlocks := []string{"(*sync.Mutex).Unlock", "(*sync.RWMutex).Unlock",
		"(*sync.RWMutex).RUnlock", "(sync.Locker).Unlock"}
	return callOf(stmt) != nil && slices.Contains(unlocks, f.callee(callOf(stmt)))
}

// guardsDereference reports whether cond holds if some value is nil, and the statements below dereference that.
func (f finder) guardsDereference(cond ast.Expr, below []ast.Stmt) bool {
	if either, ok := cond.(*ast.BinaryExpr); ok && either.Op == token.LOR {
		return f.guardsDereference(either.X, below) || f.guardsDereference(either.Y, below)
	}
	x := f.comparedWithNil(cond, token.EQL)
	return x != nil && contains(below, func(e ast.Expr) bool {
		operand := f.dereferenced(e)
		return operand != nil && types.ExprString(operand) == types.ExprString(x)
	})
}

// dereferenced returns the operand that must not be nil for e, if any: p in *p, p() or p.field. In p.Method it counts
// only if p is an interface, since a method of a pointer may allow nil.
func (f finder) dereferenced(e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.StarExpr:
		return e.X
	case *ast.CallExpr:
		return e.Fun
	case *ast.SelectorExpr:
		s := f.Selections[e]
		if s != nil && (s.Kind() == types.FieldVal || types.IsInterface(s.Recv())) {
			return e.X
		}
	}
	return nil
}

// guardsResult reports whether guard tests the error of the call just above it, another result of which is used below.
// The call may also be in the guard's init statement.
func (f finder) guardsResult(guard *ast.IfStmt, above, below []ast.Stmt) bool {
	if guard.Init != nil {
		above = []ast.Stmt{guard.Init}
	}
	tested := f.object(f.comparedWithNil(guard.Cond, token.NEQ))
	if tested == nil || len(above) == 0 {
		return false
	}
	assign, ok := above[len(above)-1].(*ast.AssignStmt)
	if !ok || f.assignedError(assign) == nil || f.object(f.assignedError(assign)) != tested {
		return false
	}
	return slices.ContainsFunc(assign.Lhs[:len(assign.Lhs)-1], func(result ast.Expr) bool {
		return f.object(result) != nil && contains(below, func(e ast.Expr) bool {
			return f.object(e) == f.object(result)
		})
	})
}

// comparedWithNil returns x if cond is x op nil.
func (f finder) comparedWithNil(cond ast.Expr, op token.Token) ast.Expr {
	if test, ok := cond.(*ast.BinaryExpr); ok && test.Op == op && f.Types[test.Y].IsNil() {
		return test.X
	}
	return nil
}

// object returns what e names, if it is a name.
func (f finder) object(e ast.Expr) types.Object {
	if name, ok := e.(*ast.Ident); ok {
		return f.ObjectOf(name)
	}
	return nil
}

func isError(t types.Type) bool { return t == types.Universe.Lookup("error").Type() }

func callOf(stmt ast.Stmt) (call *ast.CallExpr) {
	if stmt, ok := stmt.(*ast.ExprStmt); ok {
		call, _ = stmt.X.(*ast.CallExpr)
	}
	return call
}

func finalReturn(list []ast.Stmt) (final *ast.ReturnStmt) {
	if len(list) > 0 {
		final, _ = list[len(list)-1].(*ast.ReturnStmt)
	}
	return final
}

// contains reports whether some expression in the statements matches.
func contains(list []ast.Stmt, matches func(ast.Expr) bool) bool {
	for _, stmt := range list {
		for n := range ast.Preorder(stmt) {
			if e, ok := n.(ast.Expr); ok && matches(e) {
				return true
			}
		}
	}
	return false
}

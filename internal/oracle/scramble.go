package oracle

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/suite/claim"
)

// This file plants the claims that nothing sees a stored value. No assertion can test that, so the store is scrambled:
//
//	x = v  →  x = probe_.Other[T](id, v)
//
// The program runs once as usual, and once with probe.Other returning another value. It must behave the same.

// A scrambler names the function of package probe that changes a value.
type scrambler string

const (
	always   scrambler = "Other"
	whenCalm scrambler = "OtherIfCalm" // only if the usual run had no panic, after which a dropped error may be seen
)

// isScrambled reports whether claims of a kind are tested by storing something else.
func isScrambled(kind claim.Kind) bool {
	return kind == claim.DeadStore || kind == claim.Dropped || kind == FaintStore
}

// watchRecovery makes fn report the panics that it recovers from, which its caller cannot see.
func (p *planter) watchRecovery(fn *source.Func) {
	for n := range ast.Preorder(fn.Node) {
		call, ok := n.(*ast.CallExpr)
		if !ok || p.pkg.Builtin(call) != "recover" {
			continue
		}
		_, isDeferred := fn.Ancestors(call)[0].(*ast.DeferStmt)
		if !isDeferred { // in defer recover(), a wrapper would make the call at once
			p.wrap(call, "probe_.Recover(", ")")
		}
	}
}

// scramble makes stmt give target another value while the program is scrambling, and reports whether it could.
func (p *planter) scramble(fn *source.Func, target ast.Expr, stmt ast.Node, how scrambler, id int) bool {
	if p.scrambled[target] {
		return false // a second change could undo the first
	}
	p.scrambled[target] = true
	comm, inSelect := fn.Ancestors(stmt)[0].(*ast.CommClause)
	inSelect = inSelect && comm.Comm == stmt
	value := storedValue(target, stmt)
	if value != nil && !inSelect { // the case of a select must stay a plain receive
		if ok := p.scrambleValue(fn, value, p.pkg.Info.TypeOf(target), how, id); ok {
			return true
		}
	}
	// The value cannot be changed on its way, so overwrite the target after the store.
	if !isRepeatable(target, stmt) {
		return false
	}
	again := fmt.Sprintf("%s = probe_.%s(%d, %[1]s)", p.textOf(target), how, id)
	loop, inRange := stmt.(*ast.RangeStmt)
	listed := listedStatement(fn, stmt)
	switch {
	case listed != nil:
		p.wrap(listed, "", "; "+again)
	case inSelect:
		p.startBlock(comm.Colon, again)
	case inRange:
		p.startBlock(loop.Body.Lbrace, again)
	case isUpdate(stmt) && !p.pkg.Recovers(stmt):
		// It is in the header of another statement, which has room for only one. So a literal holds both, but recover
		// would stop no panic from inside that.
		p.wrap(stmt, "func() { ", "; "+again+" }()")
	default:
		return false
	}
	return true
}

// scrambleValue changes a value on its way to a place of type t, and reports whether it could. It cannot if t has no
// name there, or if a later call in the statement may run before value is read: a wrapper would read it early.
func (p *planter) scrambleValue(fn *source.Func, value ast.Expr, t types.Type, how scrambler, id int) bool {
	names, ok := p.spell(value.Pos(), []types.Type{t})
	if !ok || orderOf(fn, value).laterCall != nil {
		return false
	}
	p.wrapAbove(value, valueLayer, fmt.Sprintf("probe_.%s[%s](%d, ", how, names[0], id), ")")
	return true
}

// storedValue returns the expression whose value stmt gives target, or nil.
func storedValue(target ast.Expr, stmt ast.Node) ast.Expr {
	var targets, values []ast.Expr
	switch stmt := stmt.(type) {
	case *ast.AssignStmt:
		if stmt.Tok == token.ASSIGN || stmt.Tok == token.DEFINE {
			targets = stmt.Lhs
			values = stmt.Rhs
		}
	case *ast.ValueSpec:
		for _, name := range stmt.Names {
			targets = append(targets, name)
		}
		values = stmt.Values
	}
	i := slices.IndexFunc(targets, func(e ast.Expr) bool { return ast.Unparen(e) == ast.Unparen(target) })
	if i < 0 || len(targets) != len(values) {
		return nil
	}
	return values[i]
}

// isUpdate reports whether stmt is an assignment, increment or decrement that declares nothing.
func isUpdate(stmt ast.Node) bool {
	if assign, ok := stmt.(*ast.AssignStmt); ok {
		return assign.Tok != token.DEFINE
	}
	_, isIncDec := stmt.(*ast.IncDecStmt)
	return isIncDec
}

// isRepeatable reports whether target, evaluated again after stmt, is the same place, and holds what stmt stored
// through it. That fails for p.f in p, p.f = q, 1, for a[i] in i, a[i] = 1, 2, and for f().x and a[a[0]].
func isRepeatable(target ast.Expr, stmt ast.Node) bool {
	var targets []ast.Expr
	switch stmt := stmt.(type) {
	case *ast.AssignStmt:
		targets = stmt.Lhs
	case *ast.RangeStmt:
		targets = slices.DeleteFunc([]ast.Expr{stmt.Key, stmt.Value}, func(e ast.Expr) bool { return e == nil })
	}
	sharesRoot := func(other ast.Expr) bool { return other != target && rootName(other) == rootName(target) }
	if slices.ContainsFunc(targets, sharesRoot) {
		return false
	}
	indexMayChange := len(targets) > 1 || source.Any(stmt, isCall)
	return !source.Any(target, func(n ast.Node) bool {
		index, ok := n.(*ast.IndexExpr)
		if !ok {
			return isCall(n)
		}
		_, isLiteral := index.Index.(*ast.BasicLit)
		return !isLiteral && (indexMayChange || source.Any(index.Index, readsPart))
	})
}

// isCall reports whether n is a call or a receive.
func isCall(n ast.Node) bool {
	_, ok := n.(*ast.CallExpr)
	return ok || isReceive(n)
}

// readsPart reports whether n is an index, a selector or a dereference.
func readsPart(n ast.Node) bool {
	switch n.(type) {
	case *ast.IndexExpr, *ast.SelectorExpr, *ast.StarExpr:
		return true
	}
	return false
}

// rootName returns the first identifier in e, such as x in x.f[i].
func rootName(e ast.Expr) (name string) {
	source.Any(e, func(n ast.Node) bool {
		id, ok := n.(*ast.Ident)
		if ok {
			name = id.Name
		}
		return ok
	})
	return name
}

// faintStores turns findings about useless containers into claims. The passes state no such claims, since the length of
// a useless slice can still decide a bounds check, but its elements can be scrambled. faintStores must be called after
// the dead stores are planted, so that it can skip them: a dead store says only that a variable is unread, and the
// array behind that variable may still be read.
func (p *planter) faintStores(fn *source.Func, findings []record.Finding) (claims []claim.Claim) {
	file := p.pkg.Fset.File(fn.Node.Pos())
	for _, f := range findings {
		at := file.Pos(f.Start.Offset)
		mayBeFaint := f.Check == "faintvar" || f.Check == "lostwrite"
		if !mayBeFaint || !source.Contains(fn.Node, at) {
			continue
		}
		for n := range ast.Preorder(fn.Node) {
			assign, ok := n.(*ast.AssignStmt)
			if !ok {
				continue
			}
			for _, target := range assign.Lhs {
				if target.Pos() == at && !p.scrambled[target] {
					claims = append(claims, claim.Claim{Kind: FaintStore, Expr: target, Stmt: assign})
				}
			}
		}
	}
	return claims
}

// scrambleElements changes the number that assign stores in target, as in m[k] += v, or the last element that it
// appends, as in s = append(s, v). It reports whether assign has one of those forms, and could be changed.
func (p *planter) scrambleElements(fn *source.Func, target ast.Expr, assign *ast.AssignStmt, id int) bool {
	t := p.pkg.Info.TypeOf(target)
	if source.IsBasic(t, types.IsNumeric) {
		return p.scramble(fn, target, assign, always, id)
	}
	call, ok := ast.Unparen(storedValue(target, assign)).(*ast.CallExpr)
	appends := ok && p.pkg.Builtin(call) == "append" && len(call.Args) > 1
	slice := source.Under[*types.Slice](t)
	if !appends || call.Ellipsis.IsValid() {
		return false
	}
	return slice != nil && p.scrambleValue(fn, call.Args[len(call.Args)-1], slice.Elem(), always, id)
}

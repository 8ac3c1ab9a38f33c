package sharing

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file decides who else can get at each local variable. As everywhere in the package, a parameter named variable
// is the position of the variable's declaration.

// A Use is what running a literal can do to a variable of an enclosing function.
type Use uint8

const (
	Leaks  Use = iota // from then on, any call may write it
	Writes            // it may write the variable, but only while it runs
	Reads             // it does not write the variable
)

// Use returns what lit, with the literals inside it, does to a variable that it captures. For any other it returns
// Leaks.
func (lit *Literal) Use(variable token.Pos) Use { return lit.uses[variable] }

// MayWrite reports whether a call of lit, which may be nil, can write a variable that it captures.
func (lit *Literal) MayWrite(variable token.Pos) bool {
	if lit == nil {
		return false
	}
	use, captured := lit.uses[variable]
	return captured && use != Reads
}

// MayWriteAny reports whether a call of lit can write some variable that it captures.
func (lit *Literal) MayWriteAny() bool {
	for _, use := range lit.uses {
		if use != Reads {
			return true
		}
	}
	return false
}

// A reach says who, apart from the statements of its own function, can get at a variable. All but byLiteral may write.
type reach uint8

const (
	byAnyCall    reach = 1 << iota // its address is taken, or a literal that runs at any time writes it
	byDeferred                     // a deferred call gets its address, and cannot use it before the function ends
	byDirectCall                   // a literal that runs only at direct calls writes it
	byLiteral                      // a literal mentions it
	byOtherBuild                   // another build may take its address; see [Model.IsUncertain]
)

// IsShared reports whether anything but the statements of its own function can get at a variable.
func (m *Model) IsShared(variable token.Pos) bool { return m.variables[variable] != 0 }

// IsPrivate reports whether only the statements of its own function can write a variable.
func (m *Model) IsPrivate(variable token.Pos) bool { return m.variables[variable]&^byLiteral == 0 }

// IsUncertain reports whether another build may take the address of a variable, or
// make a part of it a pointer, by declaring a type or method differently.
func (m *Model) IsUncertain(variable token.Pos) bool { return m.variables[variable]&byOtherBuild != 0 }

// IsInUncertain reports whether e is a variable for which [Model.IsUncertain] holds, or a part of one.
func (m *Model) IsInUncertain(e ast.Expr) bool {
	if !m.hasUncertain {
		return false
	}
	v := holderOf(m.pkg, e)
	return v != nil && m.IsUncertain(v.Pos())
}

// IsPrivateIn reports whether, while lit runs, nothing else can write the given variable, which lit captures. That is
// so if the variable has not leaked, and every function from lit up to the variable's own is waiting for a direct call
// to return.
func (m *Model) IsPrivateIn(lit *Literal, variable token.Pos) bool {
	for ; lit != nil && lit.captures(variable); lit = lit.outer {
		if lit.Timing == Anytime {
			return false
		}
	}
	return m.variables[variable]&(byAnyCall|byDeferred) == 0
}

// captures reports whether variable is declared outside lit.
func (lit *Literal) captures(variable token.Pos) bool { return !source.Contains(lit.Node, variable) }

// HeldUntilExit returns x if arg, an argument of the deferred call of s, is &x for a local variable, and s runs at most
// once. Otherwise it returns nil. Nothing can use that address until the call is made:
//
//	defer annotate(&err)
func (m *Model) HeldUntilExit(s *ast.DeferStmt, arg ast.Expr) *types.Var {
	if address, ok := ast.Unparen(arg).(*ast.UnaryExpr); ok && address.Op == token.AND && m.DefersOnce(s.Defer) {
		return m.pkg.Local(address.X)
	}
	return nil
}

// Addressed returns the operand whose address e takes, or nil: e is &x, a slice
// of an array, or a method with a pointer receiver that is selected from a value.
func Addressed(pkg *source.Package, e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return e.X
		}
	case *ast.SliceExpr:
		if mayBeArray(pkg.Info.TypeOf(e.X)) {
			return e.X
		}
	case *ast.SelectorExpr:
		selection := pkg.Info.Selections[e]
		if selection == nil || selection.Kind() != types.MethodVal || selection.Indirect() {
			return nil
		}
		receiver := selection.Obj().(*types.Func).Signature().Recv()
		if source.IsPointer(receiver.Type()) && !source.IsPointer(selection.Recv()) {
			return e.X
		}
	}
	return nil
}

func mayBeArray(t types.Type) bool {
	return source.Under[*types.Array](t) != nil || source.IsTypeParam(t)
}

// holderOf returns the local variable that e is, or may be a part of, or nil.
func holderOf(pkg *source.Package, e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		if selection := pkg.Info.Selections[e]; selection != nil && !selection.Indirect() {
			return holderOf(pkg, e.X)
		}
	case *ast.IndexExpr:
		if mayBeArray(pkg.Info.TypeOf(e.X)) {
			return holderOf(pkg, e.X)
		}
	case *ast.Ident:
		return pkg.Local(e)
	}
	return nil
}

// A mention is one place where a literal names a variable, or any code takes its address.
type mention struct {
	variable token.Pos
	use      Use
	in       *Literal // the innermost literal around the mention, or nil

	deferral *ast.DeferStmt // the defer statement whose call arg is an operand of, if any
	arg      ast.Expr       // the expression that takes the address, if any
}

// A useFinder collects the mentions of variables, and derives from them who can get at each.
type useFinder struct {
	*Model
	mentions []mention
}

// visit is called for each node in preorder, and records the mentions that n makes and the variables that it makes
// uncertain. stack holds the ancestors of n, and in is the innermost literal that is n or encloses it.
func (f *useFinder) visit(n ast.Node, stack []ast.Node, in *Literal) {
	if v := f.uncertainHolder(n); v != nil {
		put(&f.variables, v.Pos(), byOtherBuild|byAnyCall)
		f.hasUncertain = true
	}
	switch n := n.(type) {
	case *ast.UnaryExpr, *ast.SliceExpr, *ast.SelectorExpr:
		e := n.(ast.Expr)
		if v := holderOf(f.pkg, Addressed(f.pkg, e)); v != nil {
			deferral, _ := stack[len(stack)-2].(*ast.DeferStmt) // the parent of e is then the deferred call
			f.mentions = append(f.mentions, mention{v.Pos(), Leaks, in, deferral, e})
		}
	case *ast.Ident:
		f.note(in, Reads, n)
	case *ast.AssignStmt:
		f.note(in, Writes, n.Lhs...)
	case *ast.IncDecStmt:
		f.note(in, Writes, n.X)
	case *ast.RangeStmt:
		f.note(in, Writes, n.Key, n.Value)
	}
}

// uncertainHolder returns the local variable that n selects from or indexes, if another build may do that through a
// pointer: x.M() takes the address of x in a build where M has a pointer receiver. Otherwise it returns nil.
func (f *useFinder) uncertainHolder(n ast.Node) *types.Var {
	var whole ast.Expr
	switch n := n.(type) {
	case *ast.SelectorExpr:
		whole = n.X
	case *ast.IndexExpr:
		whole = n.X
	}
	if whole == nil || !f.fn.TypeOfVaries(n.(ast.Expr)) {
		return nil
	}
	if t := f.pkg.Info.TypeOf(whole); source.IsAggregate(t) || source.Under[*types.Basic](t) != nil {
		return holderOf(f.pkg, whole)
	}
	return nil
}

// note records a mention for each operand that is, or is part of, a variable that the literal in captures.
func (f *useFinder) note(in *Literal, use Use, operands ...ast.Expr) {
	if in == nil {
		return
	}
	for _, e := range operands {
		if v := holderOf(f.pkg, e); v != nil && in.captures(v.Pos()) {
			f.mentions = append(f.mentions, mention{variable: v.Pos(), use: use, in: in})
		}
	}
}

// finish passes each mention outwards, through the literals that capture its variable, and so sets the uses of each
// literal and the reach of each variable. It needs the timings of the literals.
func (f *useFinder) finish() {
	for _, m := range f.mentions {
		use := m.use
		var reached reach
		for lit := m.in; lit != nil && lit.captures(m.variable); lit = lit.outer {
			// Keep the strongest use, which is the least.
			if before, seen := lit.uses[m.variable]; !seen || use < before {
				put(&lit.uses, m.variable, use)
			}
			reached = byLiteral
			if use == Writes && lit.Timing == Anytime {
				use = Leaks // to the code around lit, the write may come during any call
			}
		}
		held := reached == 0 && m.deferral != nil && f.HeldUntilExit(m.deferral, m.arg) != nil
		switch {
		case held:
			reached |= byDeferred
		case use == Leaks:
			reached |= byAnyCall
		case use == Writes:
			reached |= byDirectCall
		}
		put(&f.variables, m.variable, f.variables[m.variable]|reached)
	}
}

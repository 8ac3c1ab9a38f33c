package sharing

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file decides when each function literal can run. A direct call is one that the function that makes the literal
// spells out, in one of these ways:
//
//	func() { … }()           // where the literal stands
//	f := func() { … }; f()   // through the variable that it initialises, if that has no other kind of use

// A Timing says when a function literal can run.
type Timing uint8

const (
	// Anytime means that, once it has been made, the literal can run during any call or synchronisation. This is the
	// timing of a literal that is stored, passed, started with go or ranged over.
	Anytime Timing = iota

	// AtCallsAndExit means that the function that makes the literal only calls or defers it, either where it stands or
	// through the variable that it initialises.
	AtCallsAndExit

	// AtCalls is like AtCallsAndExit, and none of the calls is deferred.
	AtCalls

	// InPlace means that the literal's body can stand for its only call: that call overtakes no operand (see [Delay])
	// or, if it is deferred, is deferred at most once.
	InPlace
)

// A Literal is a function literal.
type Literal struct {
	Node   *ast.FuncLit
	Timing Timing

	outer   *Literal          // the enclosing literal; nil if the model's function makes this one
	calls   []*ast.CallExpr   // its direct calls, including the deferred ones
	defers  []*ast.DeferStmt  // the statements that defer it
	escapes bool              // it is used other than by a call or defer in the function that makes it
	uses    map[token.Pos]Use // what it does to each variable that it captures
}

// Literal returns what is known of lit, or nil if it is not inside the function.
func (m *Model) Literal(lit *ast.FuncLit) *Literal { return m.literals[lit] }

// Callee returns the literal that the call with the given opening parenthesis calls or defers. It returns nil if the
// callee is no known literal, or its timing is [Anytime]. A call for which it returns a literal is a direct call.
func (m *Model) Callee(lparen token.Pos) *Literal { return m.callees[lparen] }

// DefersOnce reports whether the defer statement at pos runs at most once in a call of its function. If not, the
// deferred calls may hold several instances of one variable. Any goto counts as a loop, since it may jump backwards.
func (m *Model) DefersOnce(pos token.Pos) bool { return !m.hasGoto && !m.repeated[pos] }

// A literalFinder finds the literals of a function, and how each is used.
type literalFinder struct {
	*Model
	current *Literal                // the innermost literal around the node being visited
	named   map[*types.Var]*Literal // the literals that initialise a variable, by that variable
}

// visit is called for each node in preorder. stack holds the ancestors of n, outermost first.
func (f *literalFinder) visit(n ast.Node, stack []ast.Node) {
	for f.current != nil && !source.Contains(f.current.Node, n.Pos()) {
		f.current = f.current.outer
	}
	switch n := n.(type) {
	case *ast.FuncLit:
		lit := &Literal{Node: n, outer: f.current}
		put(&f.literals, n, lit)
		if name := f.declaredAs(stack); name != nil {
			put(&f.named, name, lit)
		} else {
			f.noteUse(lit, n, stack)
		}
		f.current = lit
	case *ast.Ident:
		if len(f.named) > 0 {
			if obj, _ := f.pkg.Info.Uses[n].(*types.Var); f.named[obj] != nil {
				f.noteUse(f.named[obj], n, stack)
			}
		}
	case *ast.BranchStmt:
		f.hasGoto = f.hasGoto || n.Tok == token.GOTO
	case *ast.DeferStmt:
		if isInLoop(stack) {
			put(&f.repeated, n.Defer, true)
		}
	}
}

// declaredAs returns the variable v if the literal whose ancestors are stack is the whole right side of v := func… or
// var v = func…. Otherwise it returns nil.
func (f *literalFinder) declaredAs(stack []ast.Node) *types.Var {
	var name *ast.Ident
	switch parent := stack[len(stack)-1].(type) {
	case *ast.AssignStmt:
		// In for f := func…; ; {…} each round gets its own copy of f, so the literal counts as an escape.
		if len(parent.Lhs) == 1 && !source.IsLoop(stack[len(stack)-2]) {
			name, _ = parent.Lhs[0].(*ast.Ident)
		}
	case *ast.ValueSpec:
		if len(parent.Names) == 1 && parent.Type == nil {
			name = parent.Names[0]
		}
	}
	if obj, ok := f.pkg.Info.Defs[name].(*types.Var); ok && source.IsLocal(obj) {
		return obj
	}
	return nil
}

// noteUse records a use of lit as a call, a deferred call or an escape. e is the literal itself, or its name, and stack
// holds the ancestors of e. A call from inside another literal, or from lit itself, is an escape: it is not direct.
func (f *literalFinder) noteUse(lit *Literal, e ast.Expr, stack []ast.Node) {
	parent := len(stack) - 1
	for isParen(stack[parent]) {
		parent--
	}
	call, ok := stack[parent].(*ast.CallExpr)
	if !ok || ast.Unparen(call.Fun) != e || f.current != lit.outer {
		lit.escapes = true
		return
	}
	lit.calls = append(lit.calls, call)
	switch stmt := stack[parent-1].(type) {
	case *ast.GoStmt:
		lit.escapes = true
	case *ast.DeferStmt:
		lit.defers = append(lit.defers, stmt)
	}
}

// finish gives each literal its timing. It needs the stages to be finished.
func (f *literalFinder) finish() {
	for _, lit := range f.literals {
		lit.Timing = f.timingOf(lit)
		if lit.Timing != Anytime {
			for _, call := range lit.calls {
				put(&f.callees, call.Lparen, lit)
			}
		}
	}
}

// timingOf returns the most precise timing that the recorded uses of lit allow.
func (m *Model) timingOf(lit *Literal) Timing {
	only := len(lit.calls) == 1
	deferred := len(lit.defers) > 0
	switch {
	case lit.escapes:
		return Anytime
	case only && deferred && m.DefersOnce(lit.defers[0].Defer):
		return InPlace
	case deferred:
		return AtCallsAndExit
	case only && !m.overtakesOperand(lit.calls[0]):
		return InPlace
	}
	return AtCalls
}

func isParen(n ast.Node) bool {
	_, ok := n.(*ast.ParenExpr)
	return ok
}

// isInLoop reports whether the node whose ancestors are stack is inside a loop of its innermost function.
func isInLoop(stack []ast.Node) bool {
	for _, n := range slices.Backward(stack) {
		if _, isFunc := n.(*ast.FuncLit); isFunc || source.IsLoop(n) {
			return !isFunc
		}
	}
	return false
}

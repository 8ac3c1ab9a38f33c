package sharing

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Timing says when a function literal can run.
type Timing uint8

const (
	// Anytime is during any call or synchronisation, once it has been made. A
	// literal that is stored, passed, started with go or ranged over is such a one.
	Anytime Timing = iota

	// AtCallsAndExit holds if the function that makes it only calls or defers it,
	// where it stands or through the variable that it is declared as.
	AtCallsAndExit

	// AtCalls holds if, in addition, none of those calls is deferred.
	AtCalls

	// InPlace holds if its body can stand for its only call: that call overtakes
	// no operand or, if it is deferred, is deferred at most once.
	InPlace
)

// A Literal is a function literal.
type Literal struct {
	Node   *ast.FuncLit
	Timing Timing

	outer  *Literal // nil if the model's function makes it
	calls  []*ast.CallExpr
	defers []*ast.DeferStmt
	loose  bool // it has a use other than those
	uses   map[token.Pos]Use
}

// Literal returns what is known of lit, or nil if it is not inside the function.
func (m *Model) Literal(lit *ast.FuncLit) *Literal { return m.literals[lit] }

// Callee returns the literal that is called or deferred at a parenthesis, if
// its timing is better known than [Anytime].
func (m *Model) Callee(lparen token.Pos) *Literal { return m.callees[lparen] }

// DefersOnce reports whether the defer statement at pos runs at most once in a
// call of its function. If not, the deferred calls may hold several instances of one variable.
func (m *Model) DefersOnce(pos token.Pos) bool { return !m.hasGoto && !m.repeated[pos] }

type literalFinder struct {
	*Model
	current *Literal // the innermost one around the node being visited
	named   map[*types.Var]*Literal
}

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

// declaredAs returns f if the literal below stack is the whole of f := func… or var f = func….
func (f *literalFinder) declaredAs(stack []ast.Node) *types.Var {
	var name *ast.Ident
	switch parent := stack[len(stack)-1].(type) {
	case *ast.AssignStmt:
		// The variables of a for clause are copied each round, away from the closure.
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

// noteUse classifies e, which is lit or its name.
func (f *literalFinder) noteUse(lit *Literal, e ast.Expr, stack []ast.Node) {
	parent := len(stack) - 1
	for isParen(stack[parent]) {
		parent--
	}
	call, ok := stack[parent].(*ast.CallExpr)
	if !ok || ast.Unparen(call.Fun) != e || f.current != lit.outer {
		lit.loose = true
		return
	}
	lit.calls = append(lit.calls, call)
	switch stmt := stack[parent-1].(type) {
	case *ast.GoStmt:
		lit.loose = true
	case *ast.DeferStmt:
		lit.defers = append(lit.defers, stmt)
	}
}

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

func (m *Model) timingOf(lit *Literal) Timing {
	only := len(lit.calls) == 1
	deferred := len(lit.defers) > 0
	switch {
	case lit.loose:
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

// isInLoop reports whether the innermost function on a stack of ancestors has a loop on it.
func isInLoop(stack []ast.Node) bool {
	for _, n := range slices.Backward(stack) {
		if _, isFunc := n.(*ast.FuncLit); isFunc || source.IsLoop(n) {
			return !isFunc
		}
	}
	return false
}

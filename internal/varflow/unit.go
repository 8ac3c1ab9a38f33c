package varflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/source"
)

// A unit is what the graphs of one top-level function share: the facts about
// its syntax that go/cfg does not keep.
type unit struct {
	fn     *source.Func
	pkg    *source.Package
	graphs []*Graph

	owner        map[ast.Stmt]ast.Stmt            // clause → its switch
	typeSwitches map[ast.Stmt]*ast.TypeSwitchStmt // by their guards
	comms        map[ast.Node]bool                // the statements that head select cases
	closures     map[*types.Var]*closure
	defers       map[*ast.FuncType][]*ast.DeferStmt // by function
	repeats      map[*ast.DeferStmt]bool            // those inside a loop

	hasLiteral   bool
	hasGoto      bool
	hasLabel     bool
	hasRangeFunc bool
}

// A closure is a variable that is declared as a function literal.
type closure struct {
	lit     *ast.FuncLit
	frame   ast.Node // the function that declares it
	calls   int
	defers  []*ast.DeferStmt
	escapes bool // it is used other than by a call in frame
	graph   *Graph
}

func newUnit(fn *source.Func) *unit {
	u := &unit{
		fn: fn, pkg: fn.Pkg, owner: map[ast.Stmt]ast.Stmt{}, comms: map[ast.Node]bool{},
		closures: map[*types.Var]*closure{}, repeats: map[*ast.DeferStmt]bool{},
		defers: map[*ast.FuncType][]*ast.DeferStmt{}, typeSwitches: map[ast.Stmt]*ast.TypeSwitchStmt{},
	}
	ast.PreorderStack(fn.Node, make([]ast.Node, 0, 32), func(n ast.Node, stack []ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			if len(u.closures) > 0 {
				u.noteUse(n, stack)
			}
		case *ast.CaseClause:
			u.owner[n] = stack[len(stack)-2].(ast.Stmt)
		case *ast.TypeSwitchStmt:
			u.typeSwitches[n.Assign] = n
		case *ast.CommClause:
			u.comms[n.Comm] = true
		case *ast.BranchStmt:
			u.hasGoto = u.hasGoto || n.Tok == token.GOTO
			u.hasLabel = u.hasLabel || n.Label != nil
		case *ast.RangeStmt:
			u.hasRangeFunc = u.hasRangeFunc || u.mayRangeOverFunc(n)
		case *ast.DeferStmt:
			frame, signature := frameIndex(stack), fn.Type
			if lit, ok := stack[frame].(*ast.FuncLit); ok {
				signature = lit.Type
			}
			u.defers[signature] = append(u.defers[signature], n)
			u.repeats[n] = slices.ContainsFunc(stack[frame:], isLoop)
		case *ast.FuncLit:
			u.hasLiteral = true
			u.noteLiteral(n, stack)
		}
		return true
	})
	for _, c := range u.closures {
		if len(c.defers) > 0 && (c.calls > 1 || !u.runsOnce(c.defers[0])) {
			c.escapes = true
		}
	}
	return u
}

func (u *unit) mayRangeOverFunc(s *ast.RangeStmt) bool {
	t := u.pkg.Info.TypeOf(s.X)
	return source.Under[*types.Signature](t) != nil || source.IsTypeParam(t)
}

// runsOnce reports whether s runs at most once in a call of its function. If
// not, its closures may hold several instances of one variable.
func (u *unit) runsOnce(s *ast.DeferStmt) bool { return !u.hasGoto && !u.repeats[s] }

func isLoop(n ast.Node) bool {
	switch n.(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		return true
	}
	return false
}

// frameIndex finds the innermost function on a stack of ancestors.
func frameIndex(stack []ast.Node) int {
	for i := len(stack) - 1; i > 0; i-- {
		if _, ok := stack[i].(*ast.FuncLit); ok {
			return i
		}
	}
	return 0
}

// noteLiteral recognises f := func… and var f = func….
func (u *unit) noteLiteral(lit *ast.FuncLit, stack []ast.Node) {
	if len(stack) < 2 {
		return
	}
	var name *ast.Ident
	switch parent := stack[len(stack)-1].(type) {
	case *ast.AssignStmt:
		// The variables of a for clause are copied each round, away from the closure.
		if parent.Tok == token.DEFINE && len(parent.Lhs) == 1 && !isLoop(stack[len(stack)-2]) {
			name, _ = parent.Lhs[0].(*ast.Ident)
		}
	case *ast.ValueSpec:
		if len(parent.Names) == 1 && parent.Type == nil {
			name = parent.Names[0]
		}
	}
	if obj, ok := u.pkg.Info.Defs[name].(*types.Var); ok && source.IsLocal(obj) {
		u.closures[obj] = &closure{lit: lit, frame: stack[frameIndex(stack)]}
	}
}

func (u *unit) noteUse(id *ast.Ident, stack []ast.Node) {
	obj, _ := u.pkg.Info.Uses[id].(*types.Var)
	c := u.closures[obj]
	if c == nil {
		return
	}
	call, ok := stack[len(stack)-1].(*ast.CallExpr)
	if !ok || call.Fun != id || stack[frameIndex(stack)] != c.frame {
		c.escapes = true
		return
	}
	c.calls++
	switch stmt := stack[len(stack)-2].(type) {
	case *ast.GoStmt:
		c.escapes = true
	case *ast.DeferStmt:
		c.defers = append(c.defers, stmt)
	}
}

// visible returns the closure that e names if all its calls are in sight.
func (u *unit) visible(e ast.Expr) *closure {
	if len(u.closures) == 0 {
		return nil
	}
	if c := u.closures[u.pkg.Local(e)]; c != nil && !c.escapes {
		return c
	}
	return nil
}

// spliced returns the literal that call alone runs, or nil.
func (u *unit) spliced(call *ast.CallExpr) *ast.FuncLit {
	if c := u.visible(call.Fun); c != nil && c.calls == 1 {
		return c.lit
	}
	lit, _ := ast.Unparen(call.Fun).(*ast.FuncLit)
	return lit
}

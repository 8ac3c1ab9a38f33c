package varflow

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// A unit is what the graphs of one top-level function share: the facts about
// its syntax that go/cfg does not keep.
type unit struct {
	fn      *source.Func
	pkg     *source.Package
	sharing *sharing.Model
	graphs  []*Graph

	owner        map[ast.Stmt]ast.Stmt              // clause → its switch
	typeSwitches map[ast.Stmt]*ast.TypeSwitchStmt   // by their guards
	comms        map[ast.Node]bool                  // the statements that head select cases
	defers       map[*ast.FuncType][]*ast.DeferStmt // by function
	summarised   map[*sharing.Literal]*Graph

	hasLabel     bool
	hasRangeFunc bool
}

func newUnit(fn *source.Func) *unit {
	u := &unit{
		fn: fn, pkg: fn.Pkg, sharing: sharing.Of(fn), owner: map[ast.Stmt]ast.Stmt{}, comms: map[ast.Node]bool{},
		defers: map[*ast.FuncType][]*ast.DeferStmt{}, typeSwitches: map[ast.Stmt]*ast.TypeSwitchStmt{}, summarised: map[*sharing.Literal]*Graph{},
	}
	ast.PreorderStack(fn.Node, make([]ast.Node, 0, 32), func(n ast.Node, stack []ast.Node) bool {
		switch n := n.(type) {
		case *ast.CaseClause:
			u.owner[n] = stack[len(stack)-2].(ast.Stmt)
		case *ast.TypeSwitchStmt:
			u.typeSwitches[n.Assign] = n
		case *ast.CommClause:
			u.comms[n.Comm] = true
		case *ast.BranchStmt:
			u.hasLabel = u.hasLabel || n.Label != nil
		case *ast.RangeStmt:
			u.hasRangeFunc = u.hasRangeFunc || u.mayRangeOverFunc(n)
		case *ast.DeferStmt:
			signature := u.innermostSignature(stack)
			u.defers[signature] = append(u.defers[signature], n)
		}
		return true
	})
	return u
}

func (u *unit) mayRangeOverFunc(s *ast.RangeStmt) bool {
	t := u.pkg.Info.TypeOf(s.X)
	return source.Under[*types.Signature](t) != nil || source.IsTypeParam(t)
}

func (u *unit) innermostSignature(stack []ast.Node) *ast.FuncType {
	for _, n := range slices.Backward(stack) {
		if lit, ok := n.(*ast.FuncLit); ok {
			return lit.Type
		}
	}
	return u.fn.Type
}

// spliced returns the literal whose body stands for call, or nil.
func (u *unit) spliced(call *ast.CallExpr) *ast.FuncLit {
	if lit := u.sharing.Callee(call.Lparen); lit != nil && lit.Timing == sharing.InPlace {
		return lit.Node
	}
	return nil
}

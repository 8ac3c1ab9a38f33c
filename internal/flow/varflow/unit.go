package varflow

import (
	"go/ast"
	"go/types"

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
	summarised   map[*sharing.Literal]*Graph        // for literals that are called directly, but not spliced in

	hasLabel     bool // some break, continue or goto names a label
	hasRangeFunc bool // some loop may range over a function
}

func newUnit(fn *source.Func) *unit {
	u := &unit{
		fn:           fn,
		pkg:          fn.Pkg,
		sharing:      sharing.Of(fn),
		owner:        map[ast.Stmt]ast.Stmt{},
		typeSwitches: map[ast.Stmt]*ast.TypeSwitchStmt{},
		comms:        map[ast.Node]bool{},
		defers:       map[*ast.FuncType][]*ast.DeferStmt{},
		summarised:   map[*sharing.Literal]*Graph{},
	}
	var literals []*ast.FuncLit
	for _, n := range fn.Nodes() {
		switch n := n.(type) {
		case *ast.FuncLit:
			literals = append(literals, n)
		case *ast.SwitchStmt:
			u.own(n, n.Body)
		case *ast.TypeSwitchStmt:
			u.own(n, n.Body)
			u.typeSwitches[n.Assign] = n
		case *ast.CommClause:
			u.comms[n.Comm] = true
		case *ast.BranchStmt:
			u.hasLabel = u.hasLabel || n.Label != nil
		case *ast.RangeStmt:
			u.hasRangeFunc = u.hasRangeFunc || u.mayRangeOverFunc(n)
		case *ast.DeferStmt:
			// Drop the literals that have ended, so that the last one is the innermost around n.
			for len(literals) > 0 && literals[len(literals)-1].End() <= n.Pos() {
				literals = literals[:len(literals)-1]
			}
			signature := fn.Type
			if len(literals) > 0 {
				signature = literals[len(literals)-1].Type
			}
			u.defers[signature] = append(u.defers[signature], n)
		}
	}
	return u
}

func (u *unit) mayRangeOverFunc(s *ast.RangeStmt) bool {
	t := u.pkg.Info.TypeOf(s.X)
	return source.Under[*types.Signature](t) != nil || source.IsTypeParam(t)
}

func (u *unit) own(owner ast.Stmt, clauses *ast.BlockStmt) {
	for _, clause := range clauses.List {
		u.owner[clause] = owner
	}
}

// spliced returns the literal whose body stands for call, or nil.
func (u *unit) spliced(call *ast.CallExpr) *ast.FuncLit {
	if lit := u.sharing.Callee(call.Lparen); lit != nil && lit.Timing == sharing.InPlace {
		return lit.Node
	}
	return nil
}

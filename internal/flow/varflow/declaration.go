package varflow

import (
	"go/ast"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// A declaration is one top-level function with the literals in it. It holds what their graphs share: the facts about
// the syntax that go/cfg does not keep.
type declaration struct {
	fn      *source.Func
	pkg     *source.Package
	sharing *sharing.Model
	graphs  []*Graph

	owner        map[ast.Stmt]ast.Stmt              // the switch that each case clause belongs to
	typeSwitches map[ast.Stmt]*ast.TypeSwitchStmt   // by their guards
	comms        map[ast.Node]bool                  // the statements that head select cases
	defers       map[*ast.FuncType][]*ast.DeferStmt // by the signature of their innermost function
	unspliced    map[*sharing.Literal]*Graph        // of literals that are called directly, but not spliced in

	// A jump out of a range over a function lets the iterator run on, which is a call of unknown code. The builder does
	// not work out which jumps do so. If hasRangeFunc is set, it emits such a call at every return, and if hasLabel is
	// set too, at the start of every block that a labelled jump may lead to.
	hasLabel     bool // some break, continue or goto names a label
	hasRangeFunc bool // some loop may range over a function
}

func newDeclaration(fn *source.Func) *declaration {
	d := &declaration{
		fn:           fn,
		pkg:          fn.Pkg,
		sharing:      sharing.Of(fn),
		owner:        map[ast.Stmt]ast.Stmt{},
		typeSwitches: map[ast.Stmt]*ast.TypeSwitchStmt{},
		comms:        map[ast.Node]bool{},
		defers:       map[*ast.FuncType][]*ast.DeferStmt{},
		unspliced:    map[*sharing.Literal]*Graph{},
	}
	var literals []*ast.FuncLit // those that have begun, in source order
	// Nodes is in preorder, so a literal comes before the defer statements in it.
	for _, n := range fn.Nodes() {
		switch n := n.(type) {
		case *ast.FuncLit:
			literals = append(literals, n)
		case *ast.SwitchStmt:
			d.own(n, n.Body)
		case *ast.TypeSwitchStmt:
			d.own(n, n.Body)
			d.typeSwitches[n.Assign] = n
		case *ast.CommClause:
			d.comms[n.Comm] = true
		case *ast.BranchStmt:
			d.hasLabel = d.hasLabel || n.Label != nil
		case *ast.RangeStmt:
			d.hasRangeFunc = d.hasRangeFunc || d.mayRangeOverFunc(n)
		case *ast.DeferStmt:
			// Drop the literals that have ended, so that the last one is the innermost around n.
			for len(literals) > 0 && literals[len(literals)-1].End() <= n.Pos() {
				literals = literals[:len(literals)-1]
			}
			signature := fn.Type
			if len(literals) > 0 {
				signature = literals[len(literals)-1].Type
			}
			d.defers[signature] = append(d.defers[signature], n)
		}
	}
	return d
}

func (d *declaration) mayRangeOverFunc(s *ast.RangeStmt) bool {
	t := d.pkg.Info.TypeOf(s.X)
	return source.Under[*types.Signature](t) != nil || source.IsTypeParam(t)
}

// own records the switch statement owner as the owner of its clauses.
func (d *declaration) own(owner ast.Stmt, clauses *ast.BlockStmt) {
	for _, clause := range clauses.List {
		d.owner[clause] = owner
	}
}

// spliced returns the literal whose body stands for call, or nil.
func (d *declaration) spliced(call *ast.CallExpr) *ast.FuncLit {
	if lit := d.sharing.Callee(call.Lparen); lit != nil && lit.Timing == sharing.InPlace {
		return lit.Node
	}
	return nil
}

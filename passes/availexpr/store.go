package availexpr

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/fix"
)

// This file reports work whose result is already at hand: an assignment of the value that its target holds, and a
// costly expression whose value a variable holds.
//
//	key := strings.ToLower(name)
//	dst.key = key
//	dst.key = key              // samestore
//	use(strings.ToLower(name)) // recomputed

// origins returns the assignments that establish the store s on the paths to start.
func (f *universe) origins(start varflow.Point, s *subject) (ops []*varflow.Op) {
	f.graph.Scan(start, monotone.Backward, func(at varflow.Point, op *varflow.Op) bool {
		if f.stores[op] == s && at != start {
			ops = append(ops, op)
		}
		return f.stores[op] != s
	})
	return ops
}

// cite cites the origins in d and returns the words for their lines. It also marks them as part of the same fault,
// since one of them may look like a dead store.
func cite(d report.Draft, note string, origins []*varflow.Op) string {
	var nodes []ast.Node
	for _, op := range origins {
		nodes = append(nodes, op.Node)
		d.Covers = append(d.Covers, op.Node.Pos())
	}
	return d.Cite(note, nodes...)
}

// sameStore reports the assignment at the given point, whose target already holds its value.
func sameStore(r *report.Reporter, f *universe, at varflow.Point) {
	fn := f.graph.Func
	op := f.graph.Op(at.Block, at.Step)
	s := f.stores[op]
	a := op.Assign
	origins := f.origins(at, s)
	idiom := fn.IsBenchmark() || isRestatement(fn, a, s.y.Constant || isGlobal(fn.Pkg, a.Value), origins)
	if r.Skips(idiom) {
		return
	}
	d := r.Add("samestore", op.Node)
	target := source.Text(a.Target)
	d.Idiom = idiom
	d.Say("%s already holds %s: it was assigned at %s, and neither has changed since",
		target, source.Text(a.Value), cite(d, "assigned here before", origins))
	// A repeated field is probably a typo, and a repeated error may be a dropped one. A fix would bury either.
	if fn.Pkg.Local(a.Target) != nil && !source.HoldsError(fn.Pkg.Info.TypeOf(a.Target)) {
		d.Fix = fix.RepeatedStore(fn, a)
	}
}

// isRestatement reports whether the repeated store a is a matter of style: a default that a branch spells out again, or
// a variable that a test resets between its steps. constant says that the value is, or serves as, a constant, and
// origins are the earlier stores.
func isRestatement(fn *source.Func, a *varflow.Assignment, constant bool, origins []*varflow.Op) bool {
	list := fn.Ancestors(a.Stmt)[0]
	first := origins[0].Assign
	// A test spells out its input again for the next step: opts.n = 1; run(opts); opts.n = 1.
	isInput := fn.Pkg.Local(a.Target) != nil || followsCall(list, first.Stmt, a.Stmt)
	if fn.File.Test && isInput && fn.Ancestors(first.Stmt)[0] == list {
		return true
	}
	if !constant {
		// A case spells out the declared default: v := a; switch { case …: v = a }.
		_, inCase := list.(*ast.CaseClause)
		isDefault := first.Declares && !source.Contains(list, first.Stmt.Pos())
		return inCase && isDefault && fn.Pkg.Local(a.Value) != nil
	}
	// x = nil only says that there is no value.
	if fn.Pkg.Local(a.Target) != nil && fn.Pkg.IsNil(a.Value) {
		return true
	}
	// A constant is at fault only if it repeats one plain assignment in the same block.
	return len(origins) > 1 || first.Declares || fn.Ancestors(first.Stmt)[0] != list
}

// isGlobal reports whether e names a package-level variable. One such as binary.BigEndian serves as a constant.
func isGlobal(pkg *source.Package, e ast.Expr) bool {
	v, ok := pkg.Object(e).(*types.Var)
	return ok && v.Kind() == types.PackageVar
}

// followsCall reports whether list has a call between its statements first and second. In a test, that call presumably
// uses the value that first stores.
func followsCall(list, first, second ast.Node) bool {
	return source.Any(list, func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		return ok && first.End() <= call.Pos() && call.End() <= second.Pos()
	})
}

// recomputed reports the costly computation at the given point, if a variable that is in scope there already holds its
// value. set holds the facts before the computation.
func recomputed(r *report.Reporter, f *universe, at varflow.Point, set monotone.Bits) {
	fn := f.graph.Func
	e := f.graph.Op(at.Block, at.Step).Node.(ast.Expr)
	value := f.terms.Of(e)
	i := slices.IndexFunc(f.subjects, func(s *subject) bool {
		if !s.computed || s.y != value || !set.HasAny(s.bits) {
			return false
		}
		holder := s.x.Place.Var.Obj
		_, visible := fn.Pkg.Types.Scope().Innermost(e.Pos()).LookupParent(holder.Name(), e.Pos())
		return visible == holder && types.Identical(holder.Type(), fn.Pkg.Info.TypeOf(e))
	})
	// A benchmark may want the work, or the second copy.
	if i < 0 || fn.IsBenchmark() {
		return
	}
	d := r.Add("recomputed", e)
	name := f.subjects[i].x.Place.String()
	d.Say("%s already holds %s: it was computed at %s",
		name, source.Text(e), cite(d, "computed here before", f.origins(at, f.subjects[i])))
	// Unlike the call, the variable may be read after the later calls of its statement, so there is no fix if those may
	// change it.
	changes := sharing.Of(fn).DelayAt(e.End()).Changes(f.subjects[i].x.Place.Var.Obj.Pos())
	if !changes && !isStatement(fn, e) {
		d.Fix = fix.Reuse(fn, e, name)
	}
}

// isStatement reports whether the call e stands where no other expression may.
func isStatement(fn *source.Func, e ast.Expr) bool {
	switch fn.Ancestors(e)[0].(type) {
	case *ast.ExprStmt, *ast.GoStmt, *ast.DeferStmt:
		return true
	}
	return false
}

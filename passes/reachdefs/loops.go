package reachdefs

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
)

func stuckLoop(r *report.Reporter, g *varflow.Graph, loop *varflow.Loop, solve func() *reaching) {
	pkg := g.Func.Pkg
	stmt, ok := loop.Stmt.(*ast.ForStmt)
	if !ok || stmt.Cond == nil || !r.Enabled("stuckloop") {
		return
	}
	if step, ok := stmt.Post.(*ast.IncDecStmt); ok && pkg.Local(step.X) != nil && pkg.Mentions(stmt.Cond, pkg.Local(step.X)) {
		return // the usual loop
	}
	condition := varflow.NewTerms(g).Of(stmt.Cond)
	round := g.Round(loop)
	if condition == nil || !round.Has(loop.Head.Index) {
		return
	}
	if waitsForOthers := condition.ReadsMemory() && stmt.Post == nil; waitsForOthers {
		return
	}
	inside := map[*varflow.Op]bool{}
	var tested []*varflow.Var
	for at, op := range g.Ops() {
		if !round.Has(at.Block) {
			continue
		}
		inside[op] = true
		// A plain write is left to the reaching definitions.
		isPlainWrite := op.Kind == varflow.Write && !(condition.ReadsMemory() && op.Place.Var.Exposed)
		if changed, ok := g.Changes(op); ok && !isPlainWrite && changed.Disturbs(condition) {
			return
		}
		isOperand := op.Kind == varflow.Read && op.Node != nil && source.Contains(stmt.Cond, op.Node.Pos())
		if isOperand && !slices.Contains(tested, op.Place.Var) {
			tested = append(tested, op.Place.Var)
		}
	}
	counts := slices.ContainsFunc(tested, func(v *varflow.Var) bool { return stmt.Init != nil && source.Contains(stmt.Init, v.Obj.Pos()) })
	mayBeGuard := g.LeavesEarly(loop, round) && !(counts && stmt.Post != nil)
	if len(tested) == 0 || mayBeGuard {
		return
	}
	solved := solve()
	atHead := solved.solution.In(loop.Head.Index)
	var names []string
	for _, v := range tested {
		for bit := range atHead.Within(solved.vars[v.Index].writes) {
			if op := solved.ops[bit]; inside[op] && condition.Uses(op.Place) {
				return
			}
		}
		names = append(names, v.Obj.Name())
	}

	d, hint := r.Add("stuckloop", stmt.Cond), ""
	for _, op := range g.Ops() {
		if !inside[op] || op.Kind != varflow.Write || hint != "" {
			continue
		}
		obj := op.Place.Var.Obj
		if outer := g.Var(source.Hidden(obj)); op.Assign.Declares && slices.Contains(tested, outer) {
			hint = " (" + d.Cite("this declares another "+obj.Name(), op.Node) + " declares another " + obj.Name() + ")"
			d.Covers = append(d.Covers, op.Node.Pos())
		} else if stmt.Post != nil && op.Assign.Stmt == stmt.Post {
			d.Cite("the loop steps "+obj.Name(), op.Node)
			hint = " (the loop steps " + obj.Name() + ")"
		}
	}
	if hint == "" {
		d.Cite(names[0]+" is declared here", report.NameOf(tested[0].Obj))
	}
	d.Say("nothing in the loop changes %s%s, so once %s holds it holds for ever", report.List(names, "or"), hint, source.Text(stmt.Cond))
}

func lastError(r *report.Reporter, g *varflow.Graph, solve func() *reaching) {
	if len(g.Loops) == 0 || !r.Enabled("lasterror") {
		return
	}
	for at, op := range g.Ops() {
		reassigns := op.Replaces() && !op.Assign.Declares && !op.Assign.Shared
		if !reassigns || !isOutcome(g.Func.Pkg, op) {
			continue
		}
		loop, round := innermostLoop(g, at.Block)
		if loop == nil || isDeliberate(g, op.Assign, round) {
			continue
		}
		solved := solve()
		bit := solved.bits[op]
		repeats := false
		readInLoop := false
		keepsResult := false
		var later []ast.Node
		solved.eachOp(func(point varflow.Point, other *varflow.Op, set monotone.Bits) {
			switch {
			case other.Kind == varflow.Read && !round.Has(point.Block) && isReachedBySibling(solved, other, op, set):
				keepsResult = true
			case other.Place == nil || other.Place.Var != op.Place.Var || !set.Has(bit):
			case other == op:
				repeats = true
			case other.Kind != varflow.Read && !other.Observes:
			case round.Has(point.Block) || other.Node != nil && source.Contains(loop.Stmt, other.Node.Pos()):
				readInLoop = true
			case other.Node != nil:
				later = append(later, other.Node)
			}
		})
		isLost := repeats && !readInLoop && !keepsResult
		if isLost && later != nil {
			d := r.Add("lasterror", op.Node)
			first := slices.MinFunc(later, func(a, b ast.Node) int { return int(a.Pos() - b.Pos()) })
			d.Say("each round of the loop at %s overwrites %s before it is read, so %s sees only the last one",
				d.Cite("the loop", loop.Stmt), op.Place, d.Cite("only the last error arrives here", first))
		}
	}
}

// isReachedBySibling reports whether read can see another result of the call that gives write its
// error. If the last result is kept after the loop, the last error is the right one to go with it.
func isReachedBySibling(solved *reaching, read, write *varflow.Op, set monotone.Bits) bool {
	for bit := range set.Within(solved.vars[read.Place.Var.Index].writes) {
		if def := solved.ops[bit]; def != write && def.Assign.Stmt == write.Assign.Stmt {
			return true
		}
	}
	return false
}

// isOutcome reports whether op stores an error that says how a call went, and
// not one that the function has made to describe a failure.
func isOutcome(pkg *source.Package, op *varflow.Op) bool {
	a := op.Assign
	if a.Cause != varflow.Assigned || !source.IsError(op.Place.Var.Obj.Type()) {
		return false
	}
	if a.From != nil {
		_, isCall := ast.Unparen(a.From).(*ast.CallExpr)
		return isCall
	}
	call, ok := ast.Unparen(a.Value).(*ast.CallExpr)
	returnsError := ok && !pkg.IsConversion(call) && source.IsError(pkg.Info.TypeOf(call))
	if !returnsError || pkg.ModelOf(call).Has(model.NonNil) {
		return false
	}
	if id := source.CalleeName(call); id != nil && model.GuessByName(id.Name).Has(model.MakesError) {
		return false
	}
	return !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return source.IsError(pkg.Info.TypeOf(arg)) })
}

func innermostLoop(g *varflow.Graph, block int) (inner *varflow.Loop, blocks monotone.Bits) {
	for _, loop := range g.Loops {
		if inner == nil || blocks.Has(loop.Head.Index) {
			if round := g.Round(loop); round.Has(block) {
				inner = loop
				blocks = round
			}
		}
	}
	return inner, blocks
}

// isDeliberate recognises benchmarks, and loops that try again until something
// other than the error says that it worked.
func isDeliberate(g *varflow.Graph, a *varflow.Assignment, round monotone.Bits) bool {
	pkg := g.Func.Pkg
	assign, ok := a.Stmt.(*ast.AssignStmt)
	if !ok || g.Func.IsBenchmark() {
		return true
	}
	for block := range round.All() {
		test := g.Blocks[block].Test
		leaves := slices.ContainsFunc(g.Blocks[block].Succs, func(next *varflow.Block) bool { return !round.Has(next.Index) })
		if test != nil && leaves && slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool { return isTested(pkg, test, e) }) {
			return true
		}
	}
	return false
}

func isTested(pkg *source.Package, test *varflow.Test, target ast.Expr) bool {
	isTarget := func(n ast.Node) bool {
		e, ok := n.(ast.Expr)
		return ok && pkg.RootVariable(e) == pkg.RootVariable(target) && source.Text(e) == source.Text(target)
	}
	return test.Tag != nil && source.Any(test.Tag, isTarget) || source.Any(test.Whole, isTarget)
}

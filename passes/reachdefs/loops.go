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

// stuckLoop reports loop if nothing in it can change the value of its condition:
//
//	for c := first; c < cols; r++ {
//
// solve gives the reaching definitions of g. They are costly, so the cheaper tests come first.
func stuckLoop(r *report.Reporter, g *varflow.Graph, loop *varflow.Loop, solve func() *reaching) {
	pkg := g.Func.Pkg
	stmt, ok := loop.Stmt.(*ast.ForStmt)
	if !ok || stmt.Cond == nil || !r.Enabled("stuckloop") {
		return
	}
	step, ok := stmt.Post.(*ast.IncDecStmt)
	if ok && pkg.Local(step.X) != nil && pkg.Mentions(stmt.Cond, pkg.Local(step.X)) {
		return // the usual loop, whose i++ steps a variable of the condition
	}
	condition := varflow.NewTerms(g).Of(stmt.Cond)
	round := g.Round(loop)
	if condition == nil || !round.Has(loop.Head.Index) {
		return // the condition is not pure, or the loop never repeats
	}
	if condition.ReadsMemory() && stmt.Post == nil {
		return // it may be waiting for other code to change the memory
	}
	inside := map[*varflow.Op]bool{}
	var tested []*varflow.Var // the variables that the condition reads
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
	// In a loop that has another way out, the condition may be only a guard on entry, unless the header has the
	// form of a counted loop.
	counts := slices.ContainsFunc(tested, func(v *varflow.Var) bool {
		return stmt.Init != nil && source.Contains(stmt.Init, v.Obj.Pos())
	})
	mayBeGuard := g.LeavesEarly(loop, round) && !(counts && stmt.Post != nil)
	if len(tested) == 0 || mayBeGuard {
		return
	}
	solved := solve()
	atHead := solved.solution.In(loop.Head.Index)
	var names []string
	for _, v := range tested {
		for bit := range atHead.Within(solved.vars[v.Index].writes) {
			op := solved.ops[bit]
			if inside[op] && condition.Uses(op.Place) {
				return
			}
		}
		names = append(names, v.Obj.Name())
	}

	// Hint at the likely cause: a := that shadows a tested variable, or a post statement that steps another.
	d := r.Add("stuckloop", stmt.Cond)
	hint := ""
	for _, op := range g.Ops() {
		if !inside[op] || op.Kind != varflow.Write || hint != "" {
			continue
		}
		obj := op.Place.Var.Obj
		outer := g.Var(source.Hidden(obj))
		if op.Assign.Declares && slices.Contains(tested, outer) {
			line := d.Cite("this declares another "+obj.Name(), op.Node)
			hint = " (" + line + " declares another " + obj.Name() + ")"
			d.Covers = append(d.Covers, op.Node.Pos())
		} else if stmt.Post != nil && op.Assign.Stmt == stmt.Post {
			d.Cite("the loop steps "+obj.Name(), op.Node)
			hint = " (the loop steps " + obj.Name() + ")"
		}
	}
	if hint == "" {
		d.Cite(names[0]+" is declared here", report.NameOf(tested[0].Obj))
	}
	d.Say("nothing in the loop changes %s%s, so once %s holds it holds for ever",
		report.List(names, "or"), hint, source.Text(stmt.Cond))
}

// lastError reports each error that a loop overwrites unread in every round, and that is read after the loop:
//
//	for _, c := range closers {
//		err = c.Close()
//	}
//	return err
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
		repeats := false     // the definition reaches itself
		readInLoop := false  // it reaches a read in the loop
		keepsResult := false // another result of the same call is read after the loop
		var later []ast.Node // the reads after the loop that it reaches
		solved.eachOp(func(point varflow.Point, other *varflow.Op, set monotone.Bits) {
			switch {
			case other.Kind == varflow.Read && !round.Has(point.Block) && isReachedBySibling(solved, other, op, set):
				keepsResult = true
			case other.Place == nil || other.Place.Var != op.Place.Var || !set.Has(bit): // not reached by op
			case other == op:
				repeats = true
			case other.Kind != varflow.Read && !other.Observes: // not a use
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

// isReachedBySibling reports whether read can see another result of the call that gives write its error. set holds the
// definitions that reach read. If the last result is kept after the loop, the last error is the right one to go with
// it.
func isReachedBySibling(solved *reaching, read, write *varflow.Op, set monotone.Bits) bool {
	for bit := range set.Within(solved.vars[read.Place.Var.Index].writes) {
		def := solved.ops[bit]
		if def != write && def.Assign.Stmt == write.Assign.Stmt {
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
	id := source.CalleeName(call)
	if id != nil && model.GuessByName(id.Name).Has(model.MakesError) {
		return false
	}
	// A call that is given an error probably wraps it.
	return !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return source.IsError(pkg.Info.TypeOf(arg)) })
}

// innermostLoop returns the innermost loop that can repeat block, or nil, and the blocks that can lead to another round
// of that loop.
func innermostLoop(g *varflow.Graph, block int) (inner *varflow.Loop, blocks monotone.Bits) {
	for _, loop := range g.Loops {
		if inner == nil || blocks.Has(loop.Head.Index) {
			round := g.Round(loop)
			if round.Has(block) {
				inner = loop
				blocks = round
			}
		}
	}
	return inner, blocks
}

// isDeliberate reports whether a, which assigns an error in a loop with the given blocks, is probably meant to keep
// only the last error. It is if it is no assignment statement, as in a range clause, or is in a benchmark, or if the
// loop retries until a test of one of the assigned variables ends it:
//
//	for conn == nil {
//		conn, err = dial()
//	}
func isDeliberate(g *varflow.Graph, a *varflow.Assignment, round monotone.Bits) bool {
	pkg := g.Func.Pkg
	assign, ok := a.Stmt.(*ast.AssignStmt)
	if !ok || g.Func.IsBenchmark() {
		return true
	}
	for block := range round.All() {
		test := g.Blocks[block].Test
		isOutside := func(next *varflow.Block) bool { return !round.Has(next.Index) }
		leaves := slices.ContainsFunc(g.Blocks[block].Succs, isOutside)
		isInTest := func(e ast.Expr) bool { return isTested(pkg, test, e) }
		if test != nil && leaves && slices.ContainsFunc(assign.Lhs, isInTest) {
			return true
		}
	}
	return false
}

// isTested reports whether target occurs in the whole condition, or the switch tag, that test belongs to.
func isTested(pkg *source.Package, test *varflow.Test, target ast.Expr) bool {
	isTarget := func(n ast.Node) bool {
		e, ok := n.(ast.Expr)
		return ok && pkg.RootVariable(e) == pkg.RootVariable(target) && source.Text(e) == source.Text(target)
	}
	return test.Tag != nil && source.Any(test.Tag, isTarget) || source.Any(test.Whole, isTarget)
}

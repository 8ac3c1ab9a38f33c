package policy

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
)

// A Verdict says that a condition or case always goes one way.
type Verdict struct {
	Holds bool

	// Check reports it. If that is empty, it only helps to find dead code.
	Check string

	// Why gives the evidence as a clause, such as "n is at most 9 after the test at line 4".
	Why func(d report.Draft) string

	// Learned is set if it follows from an earlier test or use of a value, and
	// not from how the value was made.
	Learned bool

	// Stale is set if it looks as if a variable was meant to be updated first.
	// Other verdicts in a test's assertions are taken to be what the test is about.
	Stale bool

	// Impossible is set if the type alone rules out the other outcome, so that
	// even an assertion of it must be a mistake.
	Impossible bool

	Yields bool // see [report.Finding]
}

// Report judges the verdicts of one pass, which are keyed by [varflow.Test.Expr],
// or by a comparison whose value is returned.
func Report(r *report.Reporter, verdicts map[ast.Expr]*Verdict) {
	if len(verdicts) == 0 {
		return
	}
	branches := map[ast.Expr]bool{}
	for _, g := range varflow.Graphs(r.Func) {
		j := judge{r: r, pkg: r.Func.Pkg, graph: g, done: map[ast.Expr]bool{}}
		j.live = g.Flow.Search(0, monotone.Forward, func(e monotone.Edge) bool {
			test := g.Blocks[e.From].Test
			return test == nil || verdicts[test.Expr] == nil || verdicts[test.Expr].Holds == (e.Index == 0)
		})
		j.live.Add(0)
		for _, index := range g.Flow.Order() {
			block := g.Blocks[index]
			if block.Test != nil {
				branches[block.Test.Expr] = true
			}
			if !j.live.Has(index) {
				r.Unreachable(written(block)...)
			} else if block.Test != nil && verdicts[block.Test.Expr] != nil {
				j.branch(block, verdicts[block.Test.Expr])
			}
		}
	}
	for n := range ast.Preorder(r.Func.Body) {
		if e, ok := n.(ast.Expr); ok && verdicts[e] != nil && !branches[e] {
			returned(r, e, verdicts[e])
		}
	}
}

// returned reports a comparison outside any branch, where only an unassigned variable is a fault.
func returned(r *report.Reporter, e ast.Expr, v *Verdict) {
	if v.Check == "" || v.Learned {
		return
	}
	if unassigned := unassignedOperand(r.Func, e); unassigned != nil {
		d := r.Add(v.Check, e)
		d.Say("%s is always %t: %s", source.Text(e), v.Holds, Unassigned(r.Func, d, unassigned, e))
	}
}

type judge struct {
	r     *report.Reporter
	pkg   *source.Package
	graph *varflow.Graph
	live  monotone.Bits
	done  map[ast.Expr]bool // the whole conditions that have a finding
}

func written(block *varflow.Block) (code []ast.Node) {
	for _, op := range block.Ops {
		if op.Kind == varflow.Begin {
			code = append(code, op.Node)
		}
	}
	return code
}

// deadCode returns what is written behind the edge that block never takes, nearest first.
func (j *judge) deadCode(block *varflow.Block, holds bool) (code []ast.Node) {
	j.graph.Flow.Search(block.Index, monotone.Forward, func(e monotone.Edge) bool {
		if j.live.Has(e.To) || e.From == block.Index && holds == (e.Index == 0) {
			return false
		}
		code = append(code, written(j.graph.Blocks[e.To])...)
		return true
	})
	// The right operand of && or || in a condition starts no statement of its own.
	never := block.Succs[0]
	if holds {
		never = block.Succs[1]
	}
	next := j.nextTest(never)
	isRightOperand := next != nil && next.Whole == block.Test.Whole && next.Expr.Pos() > block.Test.Expr.Pos()
	if isRightOperand && !j.live.Has(never.Index) && len(code) == 0 {
		code = append(code, next.Expr)
	}
	return code
}

// nextTest returns the test that evaluation is on its way to at block, if no statement comes first.
func (j *judge) nextTest(block *varflow.Block) *varflow.Test {
	for range j.graph.Blocks {
		if len(written(block)) > 0 || block.Test == nil && len(block.Succs) == 0 {
			return nil
		}
		if block.Test != nil {
			return block.Test
		}
		block = block.Succs[0]
	}
	return nil
}

func (j *judge) branch(block *varflow.Block, v *Verdict) {
	test := block.Test
	if v.Check == "" || j.done[test.Whole] {
		return
	}
	dead := j.deadCode(block, v.Holds)
	var unassigned *types.Var
	if !v.Learned {
		unassigned = unassignedOperand(j.r.Func, test.Tag, test.Expr)
	}
	_, isLoop := test.Stmt.(*ast.ForStmt)
	endless := isLoop && v.Holds && ast.Unparen(test.Whole) == test.Expr
	guardsDeadCode := len(dead) > 0 && !v.Holds
	switch {
	case v.Impossible && (endless || guardsDeadCode):
	case len(dead) > 0 && j.isDefensive(test, v, dead):
		return
	case unassigned != nil:
	case len(dead) == 0 || j.isExhaustive(test, dead):
		return
	}
	j.done[test.Whole] = true

	d := j.r.Add(v.Check, test.Expr)
	d.Yields = v.Yields
	why := ""
	if unassigned != nil {
		why = Unassigned(j.r.Func, d, unassigned, test.Expr)
	} else {
		why = v.Why(d)
	}
	d.Say("%s: %s%s", outcome(test, v.Holds), why, consequence(d, test, dead, endless))
}

func outcome(test *varflow.Test, holds bool) string {
	if test.Tag == nil {
		return fmt.Sprintf("%s is always %t", source.Text(test.Expr), holds)
	}
	if holds {
		return "case " + source.Text(test.Expr) + " always matches"
	}
	return "case " + source.Text(test.Expr) + " never matches"
}

func consequence(d report.Draft, test *varflow.Test, dead []ast.Node, endless bool) string {
	if len(dead) == 0 && endless {
		return ", so it never ends the loop"
	} else if len(dead) == 0 {
		return ""
	}
	first := dead[0]
	line := d.Cite("this never runs", first)
	var body, otherwise ast.Node
	switch stmt := test.Stmt.(type) {
	case *ast.IfStmt:
		body, otherwise = stmt.Body, stmt.Else
	case *ast.ForStmt:
		body = stmt.Body
	case *ast.SwitchStmt, *ast.TypeSwitchStmt:
		body = test.Clause
	}
	startsIn := func(n ast.Node) bool {
		return n != nil && slices.ContainsFunc(dead, func(code ast.Node) bool { return source.Contains(n, code.Pos()) })
	}
	switch {
	case source.Contains(test.Whole, first.Pos()):
		if e, ok := first.(ast.Expr); ok && !isInLiteral(test.Whole, e) {
			return ", so " + source.Text(e) + " is never evaluated"
		}
		return ", so the function literal is never called"
	case startsIn(body):
		return ", so the body never runs"
	case startsIn(otherwise):
		return ", so the else branch never runs"
	}
	return ", so " + line + " never runs"
}

func isInLiteral(root, inner ast.Node) bool {
	return source.Any(root, func(n ast.Node) bool {
		lit, ok := n.(*ast.FuncLit)
		return ok && source.Contains(lit.Body, inner.Pos())
	})
}

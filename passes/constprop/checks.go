package constprop

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/report/policy"
)

// This file words the findings for a [pathConstant]: a condition or step that has one value on every path, although the
// fixed point, MFP, cannot show it.

// pathwiseCondition returns the verdict for g, a condition that only the path-wise solver decides.
func (s *solver) pathwiseCondition(g pathConstant) *policy.Verdict {
	v := &policy.Verdict{Holds: g.value.IsTrue(), Check: "constcond", Learned: true}
	cond := g.block.Branch.Cond
	if !s.isClosed(cond) {
		// The condition compares x with a constant, behind a join that enumerates x, as in the body of case 1, 2.
		v.Yields = cond.Args[0].Class == valueflow.Integer
		if v.Holds == (cond.Token() == token.EQL) {
			v.Check = "" // the test only spells out the last of the enumerated values
		}
	}
	v.Why = func(d report.Draft) string {
		subjects := evidence.Operands(s.f, facts.Decision{Cond: g.block.Branch.Cond, Expr: g.block.Branch.Expr})
		paths := s.pathsTo(g, subjects)
		if len(subjects) > 1 {
			return "that is so on each path (" + describePaths(d, paths, g.block.Branch.Cond.Token()) + ")"
		}
		var values []string
		for _, p := range paths[:min(len(paths), maxPaths)] {
			values = append(values, p.operands[0]+" ("+d.Cite("it gets this value here", p.origin)+")")
		}
		if len(paths) > maxPaths {
			values = append(values, fmt.Sprintf("%d more values", len(paths)-maxPaths))
		}
		return "on the paths that get here " + source.Text(subjects[0].Expr) + " is " + report.List(values, "or")
	}
	return v
}

// constLoss reports g, a step whose result is the same on every path although its operands are not.
func (s *solver) constLoss(r *report.Reporter, g pathConstant) {
	var x, y ast.Expr
	node := s.f.Operation(g.step)
	switch n := node.(type) {
	case *ast.BinaryExpr:
		x = n.X
		y = n.Y
	case *ast.AssignStmt:
		if n.Tok == token.OR_ASSIGN || n.Tok == token.AND_ASSIGN || n.Tok == token.AND_NOT_ASSIGN {
			return // setting or clearing a flag, whatever it was
		}
		x = n.Lhs[0]
		y = n.Rhs[0]
	default:
		return
	}
	subjects := []evidence.Subject{{Value: g.step.Args[0], Expr: x}, {Value: g.step.Args[1], Expr: y}}
	paths := s.pathsTo(g, subjects)
	var differing []string
	for i, subject := range subjects {
		name := source.Text(subject.Expr)
		differs := slices.ContainsFunc(paths, func(p path) bool { return p.operands[i] != paths[0].operands[i] })
		if differs && !slices.Contains(differing, name) {
			differing = append(differing, name)
		}
	}
	if differing == nil {
		return // the operands are the same on every path, so MFP lost the constant at an earlier step
	}
	verb := "differ"
	if len(differing) == 1 {
		verb = "differs"
	}
	idiom := isOneOfSeveralBytes(s.f.Source, x, g.step)
	if r.Skips(idiom) {
		return
	}
	d := r.Add("constloss", node)
	d.Idiom = idiom
	d.Say("%s is always %s, although %s %s by path (%s)",
		source.Text(&ast.BinaryExpr{X: x, Op: g.step.Token(), Y: y}), g.value.Brief(g.step.Shape),
		report.List(differing, "and"), verb, describePaths(d, paths, g.step.Token()))
}

// isOneOfSeveralBytes reports whether step is a shift such as x >> 8 in a function that also extracts other bytes of x,
// and so is written to encode any value of its type.
func isOneOfSeveralBytes(fn *source.Func, x ast.Expr, step *valueflow.Value) bool {
	terms := varflow.NewTerms(varflow.GraphAt(fn, x.Pos()))
	return step.Token() == token.SHR && source.Any(fn.Body, func(n ast.Node) bool {
		var other ast.Expr
		switch n := n.(type) {
		case *ast.BinaryExpr:
			if n.Op == token.SHR || n.Op == token.AND {
				other = n.X
			}
		case *ast.CallExpr:
			if fn.Pkg.IsConversion(n) {
				other = n.Args[0]
			}
		}
		return other != nil && other != x && terms.Alike(x, other)
	})
}

// A path is one combination of constant operands, with the place where the last of them gets its value.
type path struct {
	operands []string
	origin   ast.Node
}

// maxPaths is how many paths a message lists.
const maxPaths = 4

// describePaths lists the operands of op on the first few paths, and cites their origins in d.
func describePaths(d report.Draft, paths []path, op token.Token) string {
	var list []string
	for _, p := range paths[:min(len(paths), maxPaths)] {
		operation := strings.Join(p.operands, " "+op.String()+" ")
		list = append(list, operation+" from "+d.Cite("one path gets its operands here", p.origin))
	}
	if len(paths) > maxPaths {
		list = append(list, fmt.Sprintf("and %d more", len(paths)-maxPaths))
	}
	return strings.Join(list, ", ")
}

// pathsTo returns the distinct values that the subjects have on the paths to g, in the source order of their origins.
// It solves the slice of g again, now tracking where each constant comes from.
func (s *solver) pathsTo(g pathConstant, subjects []evidence.Subject) (paths []path) {
	d := constants.Domain{Traced: true}
	// Equal constants with different origins now make different states, so more states are allowed.
	solution := s.run(d, g.slice, &monotone.Budget{StatesPerNode: 4 * statesPerBlock, Steps: stepsPerFunction})
	if solution == nil {
		// Tracking origins has exceeded the budget, so use the earlier run, which has none.
		d.Traced = false
		solution = s.runs[fmt.Sprint(g.slice.values)]
	}
	eachState(d, solution, g.block, g.step, func(e constants.Env) {
		var p path
		for _, subject := range subjects {
			c := e.Get(subject.Value).Value
			p.operands = append(p.operands, c.Brief(subject.Value.Shape))
			origin := s.originOf(c, subject)
			if p.origin == nil || subject.Value.Op != valueflow.Const && origin.Pos() > p.origin.Pos() {
				p.origin = origin
			}
		}
		if !slices.ContainsFunc(paths, func(other path) bool { return slices.Equal(other.operands, p.operands) }) {
			paths = append(paths, p)
		}
	})
	slices.SortStableFunc(paths, func(a, b path) int { return cmp.Compare(a.origin.Pos(), b.origin.Pos()) })
	return paths
}

// originOf returns where subject gets the constant c. Failing that, it returns the declaration of its variable, or the
// start of the function.
func (s *solver) originOf(c constants.Datum, subject evidence.Subject) ast.Node {
	if c.Origin != nil {
		nodes := evidence.Origins(s.f, c.Origin)
		if nodes != nil {
			return nodes[0]
		}
	}
	v := s.f.Source.Pkg.RootVariable(subject.Expr)
	if v != nil {
		return report.NameOf(v)
	}
	return report.At(s.f.Node.Pos())
}

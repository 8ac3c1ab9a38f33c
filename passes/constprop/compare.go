package constprop

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/suite/view"
)

// This file makes the table in which explain compares three solvers. MFP joins the states that enter a block, and then
// applies the block. Kam and Ullman's Algorithm 2 applies the block to each incoming edge, and then joins. MOP keeps
// all paths apart, for as long as its budget lasts.

// A contest holds the result of each of the three solvers for one step.
type contest struct {
	step                 *valueflow.Value
	mfp, algorithm2, mop constants.Fact
	exhausted            bool // MOP's budget ran out, so mop is only what Algorithm 2 found
}

// contests runs all three solvers on every foldable step that is reached.
func (s *solver) contests() (all []contest) {
	p := valueflow.Problem(s.f, constants.Domain{}, nil)
	second := monotone.Algorithm2(p)
	whole, exact := monotone.MOP(p, &monotone.Budget{StatesPerNode: statesPerBlock, Steps: stepsPerFunction})
	// results returns the fact that a solution gives each foldable step, indexed by the ID of the step.
	results := func(solution *monotone.Solution[constants.State]) []constants.Fact {
		byID := make([]constants.Fact, len(s.f.Values))
		valueflow.Walk(s.f, constants.Domain{}, solution, func(v *valueflow.Value, e constants.Env) {
			if constants.IsFoldable(v) {
				byID[v.ID], _ = constants.Domain{}.Join(byID[v.ID], constants.Domain{}.Result(v, e))
			}
		})
		return byID
	}
	byMFP := results(monotone.MFP(p))
	byAlgorithm2 := results(second)
	byMOP := results(whole)
	for _, index := range s.f.Flow.Order() {
		for _, v := range s.f.Blocks[index].Values {
			if byMFP[v.ID].Level == monotone.NoValue {
				continue
			}
			c := contest{step: v, mfp: byMFP[v.ID], algorithm2: byAlgorithm2[v.ID], mop: byMOP[v.ID]}
			if !exact {
				// The MOP solution is partial, so fall back on Algorithm 2. The answer stays open only if that finds no
				// constant and MOP has not yet seen two paths differ.
				c.exhausted = c.mop != constants.Unknown && c.algorithm2 == constants.Unknown
				c.mop = c.algorithm2
			}
			// The slice for this one step may still fit the budget.
			if c.exhausted && s.budget.Steps > 0 && s.isClosed(v) {
				sl := s.sliceOf(v.Args...)
				s.addCorrelated(sl, v.Block)
				solution := s.pathwise(sl)
				if solution != nil {
					result := func(e constants.Env) constants.Fact { return constants.Domain{}.Result(v, e) }
					c.mop = joined(solution, v.Block, v, result)
					c.exhausted = false
				}
			}
			all = append(all, c)
		}
	}
	return all
}

// compareSolvers returns a row with the results of the three solvers for each expression that one of them proves
// constant, or that MOP might have with a larger budget. node is fn or one of its literals.
func compareSolvers(fn *source.Func, node ast.Node) (rows []view.Comparison) {
	all := facts.Of(fn)
	//mfplint:ignore boundspath node is fn or one of its literals, and each has its proofs
	s := newSolver(all[slices.IndexFunc(all, func(p *facts.Proofs) bool { return p.Func.Node == node })])
	for _, c := range s.contests() {
		e := c.step.Node
		if assign, ok := s.f.Operation(c.step).(*ast.AssignStmt); ok {
			e = &ast.BinaryExpr{X: assign.Lhs[0], OpPos: assign.TokPos, Op: c.step.Token(), Y: assign.Rhs[0]}
		}
		mayBeConstant := c.mop.Level == monotone.OneValue || c.exhausted && s.isClosed(c.step)
		if e == nil || !mayBeConstant {
			continue
		}
		text := func(known constants.Fact) string {
			if known.Level == monotone.NoValue {
				return view.Unreachable
			} else if known == constants.Unknown {
				return "not constant"
			}
			return known.Value.Brief(c.step.Shape)
		}
		row := view.Comparison{Expr: e, MFP: text(c.mfp), Algorithm2: text(c.algorithm2), MOP: text(c.mop)}
		if c.exhausted {
			row.MOP = "budget ran out"
		} else if c.mfp == constants.Unknown {
			row.Differs = true
			row.LostAt = s.lostAt(c.step)
		}
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(a, b view.Comparison) int { return int(a.Expr.Pos() - b.Expr.Pos()) })
	return rows
}

// lostAt returns the lines of the joins at which MFP gives up on something that v is computed from.
func (s *solver) lostAt(v *valueflow.Value) (lines []int) {
	watched := valueflow.FuncAt(s.f.Source, v.Pos)
	mfp := monotone.MFP(valueflow.Problem(s.f, constants.Domain{}, nil))
	for id := range s.sliceOf(v.Args...).values.All() {
		phi := s.f.Values[id]
		if phi.Op == valueflow.Phi {
			entering := mfp.In(phi.Block.Index)
			_, known := entering.Get(id)
			if !known {
				lines = append(lines, s.f.Source.Pkg.Line(watched.Start(phi.Block.Index)))
			}
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

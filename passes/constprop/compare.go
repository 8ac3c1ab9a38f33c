package constprop

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/explain/view"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A contest is what each solver makes of one step.
type contest struct {
	step                 *valueflow.Value
	mfp, algorithm2, mop fact
	exhausted            bool // MOP's budget ran out, so mop is only what Algorithm 2 found
}

// contests runs all three solvers on every foldable step that is reached.
func (s *solver) contests() (all []contest) {
	p := valueflow.Problem(s.f, domain{}, nil)
	second := monotone.Algorithm2(p)
	whole, exact := monotone.MOP(p, &monotone.Budget{StatesPerNode: statesPerBlock, Steps: stepsPerFunction})
	results := func(solution *monotone.Solution[state]) []fact {
		facts := make([]fact, len(s.f.Values))
		valueflow.Walk(s.f, domain{}, solution, func(v *valueflow.Value, e env) {
			if isFoldable(v) {
				facts[v.ID], _ = domain{}.Join(facts[v.ID], domain{}.result(v, e))
			}
		}, nil)
		return facts
	}
	seconds, wholes := results(second), results(whole)
	for _, index := range s.f.Flow.Order() {
		for _, v := range s.f.Blocks[index].Values {
			if s.results[v.ID].Level == monotone.NoValue {
				continue
			}
			c := contest{step: v, mfp: s.results[v.ID], algorithm2: seconds[v.ID], mop: wholes[v.ID]}
			if !exact {
				// Paths that have been seen to differ settle it, and a smaller problem may fit the budget.
				c.exhausted = c.mop != unknown && c.algorithm2 == unknown
				c.mop = c.algorithm2
			}
			if c.exhausted && s.budget.Steps > 0 && s.isClosed(v) {
				sl := s.sliceOf(v.Args...)
				s.correlated(sl, v.Block)
				if solution := s.pathwise(sl); solution != nil {
					c.mop, c.exhausted = joined(solution, v.Block, v, func(e env) fact { return domain{}.result(v, e) }), false
				}
			}
			all = append(all, c)
		}
	}
	return all
}

// compareSolvers sets the solvers side by side on the expressions that one of them proves constant.
func compareSolvers(fn *source.Func, node ast.Node) (rows []view.Comparison) {
	funcs := valueflow.Funcs(fn)
	s := solve(funcs[slices.IndexFunc(funcs, func(f *valueflow.Func) bool { return f.Node == node })])
	for _, c := range s.contests() {
		e := c.step.Node
		if assign, ok := s.f.Operation(c.step).(*ast.AssignStmt); ok {
			e = &ast.BinaryExpr{X: assign.Lhs[0], OpPos: assign.TokPos, Op: c.step.Token(), Y: assign.Rhs[0]}
		}
		mayBeConstant := c.mop.Level == monotone.OneValue || c.exhausted && s.isClosed(c.step)
		if e == nil || !mayBeConstant {
			continue
		}
		text := func(known fact) string {
			if known.Level == monotone.NoValue {
				return view.Unreachable
			} else if known == unknown {
				return "not constant"
			}
			return known.Value.brief(c.step.Shape)
		}
		row := view.Comparison{Expr: e, MFP: text(c.mfp), Algorithm2: text(c.algorithm2), MOP: text(c.mop)}
		if c.exhausted {
			row.MOP = "budget ran out"
		} else if c.mfp == unknown {
			row.Differs, row.LostAt = true, s.lostAt(c.step)
		}
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(a, b view.Comparison) int { return int(a.Expr.Pos() - b.Expr.Pos()) })
	return rows
}

// lostAt returns the lines of the joins at which MFP gives up on something that v is computed from.
func (s *solver) lostAt(v *valueflow.Value) (lines []int) {
	watched := valueflow.FuncAt(s.f.Source, v.Pos)
	for id := range s.sliceOf(v.Args...).values.All() {
		if phi := s.f.Values[id]; phi.Op == valueflow.Phi {
			entering := s.mfp.In(phi.Block.Index)
			if _, known := entering.Get(id); !known {
				lines = append(lines, s.f.Source.Pkg.Line(watched.Start(phi.Block.Index)))
			}
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

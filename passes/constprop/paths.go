package constprop

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file finds the constants that the fixed point of the shared proofs, MFP, loses at a join:
//
//	a, b := 2, 3
//	if flip {
//		a, b = 3, 2
//	}
//	return a + b // MFP knows neither a nor b here, but each path gives 5
//
// It computes MOP, the solution over all paths, which keeps the states of different paths apart. That is costly, so
// each run tracks only the few values that one step or condition depends on. A step is foldable if package constants
// can compute it from constant operands.

// The budget for all the path-wise runs on one function.
const (
	statesPerBlock   = 32
	stepsPerFunction = 100_000
)

const outOfBudget source.Limit = "following constants path by path ran out of its budget"

// A solver refines the proofs for one function path by path, on demand.
type solver struct {
	f      *valueflow.Func
	proofs *facts.Proofs

	open         monotone.Bits                           // the values that depend on something other than constants
	enumerations map[*valueflow.Value][]*valueflow.Block // the joins whose edges each equate it to a constant
	budget       monotone.Budget
	runs         map[string]*monotone.Solution[constants.State] // by the values of the slice; nil if the budget ran out
}

func newSolver(p *facts.Proofs) *solver {
	budget := monotone.Budget{StatesPerNode: statesPerBlock, Steps: stepsPerFunction}
	return &solver{f: p.Func, proofs: p, budget: budget}
}

// isClosed reports whether v is computed from constants alone, and is not a loop counter. Only such a value can be
// constant on each of finitely many paths.
func (s *solver) isClosed(v *valueflow.Value) bool {
	if v.Op == valueflow.Const {
		return v.Constant() != nil
	}
	if v.Op != valueflow.Phi && !constants.IsFoldable(v) {
		return false
	}
	if s.open == nil {
		s.findOpen()
	}
	return !s.open.Has(v.ID)
}

// findOpen computes s.open as a least fixed point. A value is open if one of its operands is not closed, or is the
// value itself plus a constant.
func (s *solver) findOpen() {
	s.open = monotone.NewBits(len(s.f.Values))
	for changed := true; changed; {
		changed = false
		mark := func(v *valueflow.Value) {
			opens := func(arg *valueflow.Value) bool {
				x, _, steps := arg.Offset()
				return !s.isClosed(arg) || steps && x == v
			}
			if !s.open.Has(v.ID) && slices.ContainsFunc(v.Args, opens) {
				s.open.Add(v.ID)
				changed = true
			}
		}
		for _, index := range s.f.Flow.Order() {
			for _, phi := range s.f.Blocks[index].Phis {
				mark(phi)
			}
			for _, v := range s.f.Blocks[index].Values {
				if constants.IsFoldable(v) {
					mark(v)
				}
			}
		}
	}
}

// A slice is a backward program slice: the values that one path-wise run keeps track of.
type slice struct {
	values monotone.Bits
	joins  []*valueflow.Block // where its phis are
}

// sliceOf returns the roots and the values that they are computed from, through phis and foldable steps. It charges the
// budget for each.
func (s *solver) sliceOf(roots ...*valueflow.Value) slice {
	sl := slice{values: monotone.NewBits(len(s.f.Values))}
	for stack := slices.Clone(roots); len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if v.Op == valueflow.Const || sl.values.Has(v.ID) {
			continue
		}
		sl.values.Add(v.ID)
		s.budget.Steps--
		if v.Op == valueflow.Phi {
			sl.joins = append(sl.joins, v.Block)
		}
		if v.Op == valueflow.Phi || constants.IsFoldable(v) {
			stack = append(stack, v.Args...)
		}
	}
	return sl
}

// operandsOf returns what must be tracked to decide cond. Leaving a comparison
// itself out lets the cases of a switch share one run.
func operandsOf(cond *valueflow.Value) []*valueflow.Value {
	if cond.IsComparison() {
		return cond.Args
	}
	return []*valueflow.Value{cond}
}

// addCorrelated adds to sl the conditions that guard block and are correlated with sl: they are set at the same joins
// as its values, or decide how those are set. It reports whether sl has grown. A run that tracks them drops the paths
// that cannot get to block.
func (s *solver) addCorrelated(sl slice, block *valueflow.Block) (found bool) {
	const nearest = 8 // how many guards to examine
	seen := 0
	for guard := range s.f.Guards(block) {
		seen++
		if seen > nearest {
			break
		}
		cond := guard.Block.Branch.Cond
		other := s.sliceOf(operandsOf(cond)...)
		isJoinOfSlice := func(b *valueflow.Block) bool { return slices.Contains(sl.joins, b) }
		related := s.isClosed(cond) && slices.ContainsFunc(other.joins, isJoinOfSlice)
		if !related && !cond.IsComparison() && cond.Op != valueflow.Phi {
			other = slice{values: monotone.NewBits(len(s.f.Values))}
			related = s.selects(cond, sl)
			if related {
				other.values.Add(cond.ID)
			}
		}
		if related {
			_, grew := monotone.May{}.Join(sl.values, other.values)
			found = found || grew
		}
	}
	return found
}

// selects reports whether a branch on cond chooses between the operands of a phi in sl.
func (s *solver) selects(cond *valueflow.Value, sl slice) bool {
	return cond.Op != valueflow.Const && slices.ContainsFunc(sl.joins, func(join *valueflow.Block) bool {
		branch := s.f.Dominator(join).Branch
		return branch != nil && branch.Cond == cond
	})
}

// pathwise returns the MOP solution for sl, or nil if the budget runs out. Equal slices share one run.
func (s *solver) pathwise(sl slice) *monotone.Solution[constants.State] {
	key := fmt.Sprint(sl.values)
	solution, known := s.runs[key]
	// The budget also pays for the work around a run: making the key, and setting up a state for each block.
	s.budget.Steps -= len(sl.values)
	if !known && s.budget.Steps > 0 {
		s.budget.Steps -= len(s.f.Blocks) / 8
		solution = s.run(constants.Domain{}, sl, &s.budget)
		if s.runs == nil {
			s.runs = map[string]*monotone.Solution[constants.State]{}
		}
		s.runs[key] = solution
	}
	return solution
}

// run computes the MOP solution for sl in the domain d. If budget runs out, it records that and returns nil.
func (s *solver) run(d constants.Domain, sl slice, budget *monotone.Budget) *monotone.Solution[constants.State] {
	// What MFP has ruled out with values outside the slice stays ruled out.
	p := valueflow.Problem(s.f, d, sl.values)
	edge := p.Edge
	p.Edge = func(e monotone.Edge, st constants.State) (constants.State, bool) {
		if s.proofs.IsDead(e) {
			return st, false
		}
		return edge(e, st)
	}
	solution, exact := monotone.MOP(p, budget)
	if exact {
		return solution
	}
	s.f.Source.Exceed(outOfBudget)
	return nil
}

// eachState calls visit for each state that solution has before the step v of block or, if v is nil, at the end of
// block.
func eachState(
	d constants.Domain, solution *monotone.Solution[constants.State],
	block *valueflow.Block, v *valueflow.Value, visit func(constants.Env),
) {
	if v == nil {
		solution.Replay(block.Index, nil, func(st constants.State) { visit(valueflow.NewEnv(d, &st)) })
		return
	}
	solution.Replay(block.Index, func(step int, st constants.State) {
		if block.Values[step] == v {
			visit(valueflow.NewEnv(d, &st))
		}
	}, nil)
}

// joined returns the join of value over the states that eachState visits.
func joined(
	solution *monotone.Solution[constants.State],
	block *valueflow.Block, v *valueflow.Value, value func(constants.Env) constants.Fact,
) (all constants.Fact) {
	eachState(constants.Domain{}, solution, block, v, func(e constants.Env) {
		all, _ = constants.Domain{}.Join(all, value(e))
	})
	return all
}

// A pathConstant is a step or condition that has the same constant value on every path, although MFP cannot show it.
type pathConstant struct {
	block *valueflow.Block
	step  *valueflow.Value // nil for the condition of block
	value constants.Datum
	slice slice
}

// pathConstants returns the conditions and, if steps is set, the steps that only the path-wise solver proves constant.
// It runs that solver only where it could do better than MFP.
func (s *solver) pathConstants(steps bool) (found []pathConstant) {
	try := func(g pathConstant, value func(constants.Env) constants.Fact) {
		solution := s.pathwise(g.slice)
		if solution != nil {
			all := joined(solution, g.block, g.step, value)
			if all.Level == monotone.OneValue {
				g.value = all.Value
				found = append(found, g)
			}
		}
	}
	decided := map[*valueflow.Block]bool{}
	for _, d := range s.proofs.Decisions {
		decided[d.Block] = decided[d.Block] || d.Step == nil
	}
	for _, index := range s.f.Flow.Order() {
		block := s.f.Blocks[index]
		if !s.proofs.Reached(index) || s.budget.Steps <= 0 {
			continue
		}
		for _, v := range block.Values {
			if steps && s.budget.Steps > 0 && s.mayBePathConstant(v) {
				g := pathConstant{block: block, step: v, slice: s.sliceOf(v.Args...)}
				s.addCorrelated(g.slice, block)
				try(g, func(e constants.Env) constants.Fact { return constants.Domain{}.Result(v, e) })
			}
		}
		b := block.Branch
		switch {
		case b == nil || b.Expr == nil || decided[block]:
		case !s.isClosed(b.Cond):
			x := comparedWithConstant(b.Cond)
			if x != nil && s.isEnumerated(x, block) {
				g := pathConstant{block: block, slice: slice{values: monotone.NewBits(len(s.f.Values))}}
				g.slice.values.Add(x.ID)
				try(g, func(e constants.Env) constants.Fact { return truthOf(b.Cond, e) })
			}
		default:
			g := pathConstant{block: block, slice: s.sliceOf(operandsOf(b.Cond)...)}
			isCorrelated := s.addCorrelated(g.slice, block)
			// A flag that merely passes through phis is a distributive problem, on which MFP is already exact,
			// unless the flag is correlated with a guard.
			if isCorrelated || s.computes(g.slice) || b.Cond.IsComparison() {
				try(g, func(e constants.Env) constants.Fact { return truthOf(b.Cond, e) })
			}
		}
	}
	return found
}

// comparedWithConstant returns x if cond is x == c or x != c for a constant c, and otherwise nil.
func comparedWithConstant(cond *valueflow.Value) *valueflow.Value {
	if source.IsEquality(cond.Token()) && cond.Args[1].Op == valueflow.Const && cond.Args[1].Constant() != nil {
		return cond.Args[0]
	}
	return nil
}

// isEnumerated reports whether block lies behind a join of edges that have each
// found x equal to a constant, as in the body of case 1, 2.
func (s *solver) isEnumerated(x *valueflow.Value, block *valueflow.Block) bool {
	if s.enumerations == nil {
		s.enumerations = map[*valueflow.Value][]*valueflow.Block{}
		for _, join := range s.f.Blocks {
			v := s.enumerated(join)
			if v != nil {
				s.enumerations[v] = append(s.enumerations[v], join)
			}
		}
	}
	dominates := func(join *valueflow.Block) bool { return s.f.Dominates(join, block) }
	return slices.ContainsFunc(s.enumerations[x], dominates)
}

// enumerated returns x if join has several incoming edges and each has found x equal to a constant, and otherwise nil.
func (s *solver) enumerated(join *valueflow.Block) (x *valueflow.Value) {
	in := s.f.Flow.In(join.Index)
	for _, e := range in {
		branch := s.f.Blocks[e.From].Branch
		if len(in) < 2 || branch == nil {
			return nil
		}
		compared := comparedWithConstant(branch.Cond)
		foundEqual := compared != nil && (branch.Cond.Token() == token.EQL) == (e.Index == 0)
		if !foundEqual || x != nil && compared != x {
			return nil
		}
		x = compared
	}
	return x
}

// computes reports whether sl contains a foldable step, and not only phis and their inputs.
func (s *solver) computes(sl slice) bool {
	for id := range sl.values.All() {
		if constants.IsFoldable(s.f.Values[id]) {
			return true
		}
	}
	return false
}

// truthOf returns what e knows of cond. A comparison is evaluated from its operands, since operandsOf leaves it out of
// the slice.
func truthOf(cond *valueflow.Value, e constants.Env) constants.Fact {
	if cond.IsComparison() {
		return constants.Domain{}.Result(cond, e)
	}
	return e.Get(cond)
}

// mayBePathConstant reports whether v is arithmetic that MFP has not folded, and that could map differing operands to
// one result. x + 1 cannot.
func (s *solver) mayBePathConstant(v *valueflow.Value) bool {
	if v.Op != valueflow.Binary || v.IsComparison() || !s.proofs.IsUnfolded(v) {
		return false
	}
	_, _, oneToOne := v.Offset()
	return !oneToOne && s.isClosed(v)
}

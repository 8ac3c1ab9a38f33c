package facts

import (
	"go/ast"
	"slices"
	"sync/atomic"

	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/facts/nilness"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file solves the product for a function, and lists what the solution proves: conditions that go one way, steps
// that always fail, and loops that never run. The passes choose from those lists and word them.

// Of returns the proofs for fn, followed by the proofs for its literals. They are made once, for all the passes.
func Of(fn *source.Func) []*Proofs { return proofs.Get(fn) }

var proofs = source.NewMemo(func(fn *source.Func) (all []*Proofs) {
	solveEach(valueflow.Funcs(fn), false, func(p *Proofs, _ *monotone.Solution[State]) { all = append(all, p) })
	return all
})

// Watched solves each form that [valueflow.Watched] returns for fn, and calls visit with the result. Every domain
// follows all that it can, whether or not a check asks for it.
func Watched(fn *source.Func, visit func(*Proofs, *monotone.Solution[State])) {
	solveEach(valueflow.Watched(fn), true, visit)
}

// Proofs is what holds of one function, for both widths of int.
type Proofs struct {
	*Product
	Func *valueflow.Func

	Decisions []Decision
	Failures  []Site // the steps that always panic or block
	Idle      []Site // the range loops whose operand is nil or empty
	NilUses   []Site // the uses of errors that are nil; they have no Env

	reached    monotone.Bits          // the blocks that some execution may get to
	unfolded   monotone.Bits          // the IDs of the values for which IsUnfolded holds
	deadEdges  map[monotone.Edge]bool // the edges out of reached branches that no execution takes
	usedRanges bool                   // ranges decided something, which may not hold for a 32-bit int

	outer  map[*valueflow.Graph]*Proofs // the proofs of all the forms of the declaration, including the enclosing ones
	budget atomic.Int64                 // spent of groundsBudget; generated code may have thousands of findings
}

// A Site is a step, or the branch that ends a block, with the facts before it.
type Site struct {
	Block *valueflow.Block
	Step  *valueflow.Value // nil for the branch
	Env   Env
}

// A Decision is a condition in the source that always has one value. It is the condition of a branch, or a comparison
// whose value goes elsewhere.
type Decision struct {
	Site
	Cond  *valueflow.Value
	Expr  ast.Expr
	Holds bool
}

// Reached reports whether any execution may get to a block.
func (p *Proofs) Reached(block int) bool { return p.reached.Has(block) }

// IsDead reports whether no execution takes an edge out of a branch that is reached.
func (p *Proofs) IsDead(e monotone.Edge) bool { return p.deadEdges[e] }

// IsUnfolded reports whether the binary step v is reached, and is not known to be a constant.
func (p *Proofs) IsUnfolded(v *valueflow.Value) bool { return p.unfolded.Has(v.ID) }

// solveEach solves a function and then its closures, which start from what is known of the variables they capture. If
// everything is set, ranges and dynamic types are followed even where nothing asks for them.
func solveEach(funcs []*valueflow.Func, everything bool, visit func(*Proofs, *monotone.Solution[State])) {
	captured := map[*valueflow.Value]nilness.Set{}
	byFunc := map[*valueflow.Graph]*Proofs{}
	for _, f := range funcs {
		product := &Product{
			Graph:   f.Graph,
			Nilness: nilness.NewDomain(f.Graph, captured, everything),
			Ranges:  ranges.Wide,
		}
		product.withRanges = everything || slices.ContainsFunc(f.Values, asksRanges)
		p, solution := product.prove(captured)
		if p.usedRanges {
			// Solve for a 32-bit int too, and give up what that does not confirm until nothing is left to give up.
			narrow := *product
			narrow.Ranges = ranges.Narrow
			confirmed, _ := narrow.prove(nil)
			product = product.relaxed()
			for {
				opened := p.openUnconfirmed(confirmed, product)
				if !opened {
					break
				}
				p, solution = product.prove(captured)
			}
		}
		p.Func = f
		p.outer = byFunc
		byFunc[f.Graph] = p
		visit(p, solution)
	}
}

// openUnconfirmed opens, in next, each branch and step that p has decided and that other reaches but does not decide
// alike. Once open, a branch can go either way and a step proves nothing. It reports whether it opened anything new.
func (p *Proofs) openUnconfirmed(other *Proofs, next *Product) bool {
	before := len(next.openBranches) + len(next.openSteps)
	for edge := range p.deadEdges {
		if !other.deadEdges[edge] && other.Reached(edge.From) {
			block := p.Graph.Blocks[edge.From]
			next.openBranches[block] = true
			if block.Branch.Cond.IsComparison() {
				next.openSteps[block.Branch.Cond] = true
			}
		}
	}
	type outcome struct {
		step  *valueflow.Value
		holds bool
	}
	// outcomes returns what is proved of each step. Branches, which were handled above, map to false.
	outcomes := func(of *Proofs) map[outcome]bool {
		all := map[outcome]bool{}
		for _, d := range of.Decisions {
			all[outcome{d.Step, d.Holds}] = d.Step != nil
		}
		for _, site := range slices.Concat(of.Failures, of.Idle) {
			all[outcome{step: site.Step}] = true
		}
		return all
	}
	confirmed := outcomes(other)
	for o, isStep := range outcomes(p) {
		if isStep && !confirmed[o] && other.Reached(o.step.Block.Index) {
			next.openSteps[o.step] = true
		}
	}
	return len(next.openBranches)+len(next.openSteps) > before
}

// prove solves the problem and reads off what it decides. Unless captured is nil, it records there the nil-ness of each
// value that a closure captures.
func (p *Product) prove(captured map[*valueflow.Value]nilness.Set) (*Proofs, *monotone.Solution[State]) {
	f := p.Graph
	solution := monotone.MFP(p.Problem())
	found := &Proofs{Product: p, reached: monotone.NewBits(len(f.Blocks)), unfolded: monotone.NewBits(len(f.Values))}
	var current, scratch State
	var block *valueflow.Block
	env := p.Env(&current)
	scratchEnv := p.Env(&scratch)
	fresh := func() Env {
		scratch = lattice{}.Copy(scratch, current)
		return scratchEnv
	}
	step := func(i int, s State) {
		current = s
		if v := block.Values[i]; v.Op == valueflow.Capture && captured != nil {
			captured[v] = env.Nilness.Get(v.Args[0]).First
		} else if !p.openSteps[v] {
			found.examineStep(v, env, fresh)
		}
	}
	end := func(s State) {
		current = s
		if block.Branch != nil && !p.openBranches[block] {
			found.examineBranch(block, env, fresh)
		}
	}
	for _, index := range f.Flow.Order() {
		block = f.Blocks[index]
		if solution.Reached(index) {
			found.reached.Add(index)
			solution.Replay(index, step, end)
		}
	}
	return found, solution
}

// examineStep records what the facts e, which hold before the step v, prove about v. fresh returns a copy of e that may
// be changed.
func (p *Proofs) examineStep(v *valueflow.Value, e Env, fresh func() Env) {
	site := func() Site { return Site{v.Block, v, p.snapshot(e)} }
	switch {
	case p.Fails(v, e):
		p.Failures = append(p.Failures, site())
		p.usedRanges = p.usedRanges || !p.Nilness.Fails(v, e.Nilness)
	case v.Op == valueflow.Use && e.Nilness.Get(v.Args[0]).First == nilness.Nil:
		p.NilUses = append(p.NilUses, Site{Block: v.Block, Step: v})
	case v.Op == valueflow.Ranged && isIdle(v.Args[0], e):
		p.Idle = append(p.Idle, site())
		p.usedRanges = p.usedRanges || p.withRanges
	case v.IsComparison() && !isBranchedOn(v):
		holds, known := p.outcomeOf(v, fresh())
		if known {
			p.decide(Decision{site(), v, spelling(v), holds})
		}
	case v.Op == valueflow.Binary && (constants.Domain{}).Result(v, e.Constants) == constants.Unknown:
		p.unfolded.Add(v.ID)
	}
}

// isIdle reports whether operand is known to be empty or nil, so that a range over it has no rounds.
func isIdle(operand *valueflow.Value, e Env) bool {
	if ranges.IsMeasured(operand) && ranges.Of(operand, e.Ranges).Hi.Sign() <= 0 {
		return true
	}
	return operand.Nilable() && e.Nilness.Get(operand).First == nilness.Nil
}

// isBranchedOn reports whether the comparison v is spelled as the condition of its block, so that examineBranch reports
// it. In ok := a < b; if ok {…} it is not.
func isBranchedOn(v *valueflow.Value) bool {
	return v.IsCondition() && (v.Block.Branch.Expr == v.Node || spelling(v) == nil)
}

// spelling returns the comparison that v is in the source, or nil.
func spelling(v *valueflow.Value) ast.Expr {
	if e, ok := v.Node.(*ast.BinaryExpr); ok && e.OpPos == v.Pos {
		return e
	}
	return nil
}

// outcomeOf returns the value of the comparison v, if that is known. It may change e.
func (p *Product) outcomeOf(v *valueflow.Value, e Env) (holds, known bool) {
	if ok := p.Eval(v, e); !ok {
		return false, false
	}
	return e.Truth(v)
}

// examineBranch records the edges out of block that the facts e rule out. fresh is as for examineStep.
func (p *Proofs) examineBranch(block *valueflow.Block, e Env, fresh func() Env) {
	var feasible [2]bool
	for i, taught := range block.Branch.Teaches {
		feasible[i] = p.Assume(taught, fresh())
		if !feasible[i] {
			if p.deadEdges == nil {
				p.deadEdges = map[monotone.Edge]bool{}
			}
			p.deadEdges[p.Graph.Flow.Out(block.Index)[i]] = true
		}
	}
	if feasible != [2]bool{true, true} {
		p.noteRanges(block.Branch.Cond, e)
	}
	if feasible[0] != feasible[1] {
		p.decide(Decision{Site{Block: block, Env: p.snapshot(e)}, block.Branch.Cond, block.Branch.Expr, feasible[0]})
	}
}

// decide records d, if its condition is in the source.
func (p *Proofs) decide(d Decision) {
	p.noteRanges(d.Cond, d.Env)
	if d.Expr != nil {
		p.Decisions = append(p.Decisions, d)
	}
}

// noteRanges sets p.usedRanges if ranges may be what decided cond.
func (p *Proofs) noteRanges(cond *valueflow.Value, e Env) {
	comparesMeasures := cond.IsComparison() && ranges.IsMeasured(cond.Args[0])
	if p.withRanges && comparesMeasures && !comparesConstants(cond, e) {
		p.usedRanges = true
	}
}

// Readings calls visit for each expression in fn that is reached, with its value and the facts there.
func Readings(fn *source.Func, visit func(p *Proofs, e ast.Expr, v *valueflow.Value, at Env)) {
	Watched(fn, func(p *Proofs, solution *monotone.Solution[State]) {
		for _, index := range p.Graph.Flow.Order() {
			solution.Replay(index, func(i int, s State) {
				if watch := p.Graph.Blocks[index].Values[i]; watch.Op == valueflow.Watch && len(watch.Args) == 1 {
					visit(p, watch.Node, watch.Args[0], p.Env(&s))
				}
			}, nil)
		}
	})
}

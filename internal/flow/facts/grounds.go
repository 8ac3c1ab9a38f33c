package facts

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Grounds are the earlier tests and uses that a proof needs. If there are none,
// it follows from how its values were made.
//
// They are found by trial: the function is solved again with one candidate after
// another muted, and those stay without which the proof fails. So a message
// cannot cite something that only stands near.
type Grounds struct {
	Proofs *Proofs
	Tests  []*valueflow.Block // whose branches teach something; the nearest is last
	Uses   []*valueflow.Value // steps that would have failed otherwise; likewise

	// Incomplete is set if the budget ran out, so that the grounds are not known.
	Incomplete bool

	// Env is what is known from these grounds alone, which may be less than at the site.
	Env Env
}

const (
	mostCandidates = 24
	groundsBudget  = 1_000_000 // values solved again, in one function
)

// Learned reports whether the proof may need any earlier test or use.
func (g Grounds) Learned() bool { return g.Incomplete || len(g.Tests)+len(g.Uses) > 0 }

// GroundsOf returns those of a decision.
func (p *Proofs) GroundsOf(d Decision) Grounds {
	return p.grounds(d.Site, []*valueflow.Value{d.Cond}, func(q *Product, e Env) bool { return q.upholds(d, e) })
}

// upholds reports whether e decides d, and changes e.
func (p *Product) upholds(d Decision, e Env) bool {
	if d.Step != nil {
		_, known := p.outcomeOf(d.Step, e)
		return known
	}
	refuted := 0
	if d.Holds {
		refuted = 1
	}
	return !p.Assume(d.Block.Branch.Teaches[refuted], e)
}

// GroundsAt returns those of one of the failures, idle loops or nil uses.
func (p *Proofs) GroundsAt(site Site) Grounds {
	return p.grounds(site, site.Step.Args, func(q *Product, e Env) bool {
		if site.Step.Is(valueflow.Ranged, valueflow.Use) {
			return isIdle(site.Step.Args[0], e)
		}
		return q.Fails(site.Step, e)
	})
}

// Inherited returns the grounds, in the enclosing function, for the nil-ness that the inherited value v starts with.
func (g Grounds) Inherited(v *valueflow.Value) Grounds {
	step, f := v.Capture()
	known := g.Proofs.Nilness.Default(v).First
	return g.Proofs.outer[f].grounds(Site{Block: step.Block, Step: step}, step.Args, func(_ *Product, e Env) bool {
		return e.Nilness.Get(step.Args[0]).First == known
	})
}

// About returns those of the grounds that say something about v.
func (g Grounds) About(v *valueflow.Value) Grounds {
	concerns := g.Proofs.concerning(v)
	g.Tests = slices.DeleteFunc(slices.Clone(g.Tests), func(b *valueflow.Block) bool { return !concerns.branch(b) })
	g.Uses = slices.DeleteFunc(slices.Clone(g.Uses), func(step *valueflow.Value) bool { return !concerns.step(step) })
	return g
}

// RestsOnDeadEnd reports whether d is decided only because execution never gets
// past a step that always fails, or out of another loop. That is then the fault.
func (p *Proofs) RestsOnDeadEnd(d Decision) bool {
	q := p.relaxed()
	before := len(q.openSteps) + len(q.openBranches)
	for _, site := range p.Failures {
		q.openSteps[site.Step] = true
	}
	for _, other := range p.Decisions {
		isOtherBranch := other.Step == nil && other.Block != d.Block
		if isOtherBranch && other.Holds && p.headsLoop(other.Block) {
			q.openBranches[other.Block] = true
		}
	}
	if len(q.openSteps)+len(q.openBranches) == before || !p.spend() {
		return false
	}
	return !q.holdsAt(d.Site, func(q *Product, e Env) bool { return q.upholds(d, e) })
}

func (p *Proofs) headsLoop(block *valueflow.Block) bool {
	return slices.ContainsFunc(p.Graph.Flow.In(block.Index), p.Graph.Flow.Retreats)
}

// spend pays for one more solution, and reports whether the budget allows it.
func (p *Proofs) spend() bool {
	allows := p.budget.Add(int64(len(p.Graph.Values))) <= groundsBudget
	if !allows {
		p.Graph.Source.Exceed(groundsOutOfBudget)
	}
	return allows
}

const groundsOutOfBudget source.Limit = "the search for what a proof rests on ran out of its budget"

// holdsAt solves the problem, and tries a claim on the facts at site.
func (p *Product) holdsAt(site Site, claim func(*Product, Env) bool) bool {
	solution := monotone.MFP(p.Problem())
	index := site.Block.Index
	var s State
	if site.Step == nil {
		s = solution.Out(index)
	} else {
		s = solution.At(index, slices.Index(site.Block.Values, site.Step))
	}
	return s.IsBottom() || claim(p, p.Env(&s))
}

func (p *Proofs) grounds(site Site, operands []*valueflow.Value, holds func(*Product, Env) bool) Grounds {
	g := Grounds{Proofs: p, Env: site.Env}
	q := p.relaxed()
	unknown := Grounds{Proofs: p, Env: site.Env, Incomplete: true}
	if !p.spend() {
		return unknown
	}
	claim := func(q *Product, e Env) bool {
		before := p.snapshot(e)
		held := holds(q, e)
		if held {
			g.Env = before
		}
		return held
	}
	q.dead = p.deadEdges
	candidates := p.candidates(site, p.concerning(operands...))
	mute := func(c Site, muted bool) {
		if c.Step == nil {
			q.mutedBranches[c.Block] = muted
		} else {
			q.mutedSteps[c.Step] = muted
		}
	}
	for _, c := range candidates {
		mute(c, true)
	}
	if len(candidates) == 0 || q.holdsAt(site, claim) {
		return g
	}
	// Only the nearest get a trial. The farthest of those goes first, so that a near one is kept where either would do.
	candidates = candidates[max(len(candidates)-mostCandidates, 0):]
	clear(q.mutedBranches)
	clear(q.mutedSteps)
	for _, c := range candidates {
		if !p.spend() {
			return unknown
		}
		mute(c, true)
		if q.holdsAt(site, claim) {
			continue
		}
		mute(c, false)
		if c.Step == nil {
			g.Tests = append(g.Tests, c.Block)
		} else {
			g.Uses = append(g.Uses, c.Step)
		}
	}
	g.Incomplete = !g.Learned()
	return g
}

// candidates returns the tests and uses that can come before site and concern its operands, in the order of the flow.
func (p *Proofs) candidates(site Site, concerns concern) (all []Site) {
	f := p.Graph
	before := f.Flow.Search(site.Block.Index, monotone.Backward, func(e monotone.Edge) bool { return p.Reached(e.From) && !p.IsDead(e) })
	for _, index := range f.Flow.Order() {
		block := f.Blocks[index]
		if !before.Has(index) && block != site.Block {
			continue
		}
		for _, v := range block.Values {
			if v == site.Step && !before.Has(index) {
				break
			}
			if v.Op == valueflow.Survived && v.Args[0] != site.Step && concerns.step(v.Args[0]) {
				all = append(all, Site{Block: block, Step: v.Args[0]})
			}
		}
		if block != site.Block && concerns.branch(block) {
			all = append(all, Site{Block: block})
		}
	}
	return all
}

// A concern is the values that some others are computed from.
type concern map[*valueflow.Value]bool

func (p *Proofs) concerning(operands ...*valueflow.Value) concern {
	const most = 200
	values := concern{}
	for queue := slices.Clone(operands); len(queue) > 0 && len(values) < most; queue = queue[1:] {
		if v := queue[0]; v != nil && v.Op != valueflow.Const && !values[v] {
			values[v], queue = true, append(append(queue, v.Args...), p.Graph.Repeat(v).Value)
		}
	}
	return values
}

// includes reports whether a fact about v can be one about the concern.
func (c concern) includes(v *valueflow.Value) bool {
	for v != nil && !c[v] {
		if x, _, isOffset := v.Offset(); isOffset {
			v = x
		} else if v.Is(valueflow.Len, valueflow.Convert, valueflow.Slice) {
			v = v.Args[0]
		} else {
			return false
		}
	}
	return v != nil
}

func (c concern) step(v *valueflow.Value) bool { return slices.ContainsFunc(v.Args, c.includes) }

func (c concern) branch(block *valueflow.Block) bool {
	if block.Branch == nil || block.Branch.Expr == nil {
		return false
	}
	taught := slices.Concat(block.Branch.Teaches[:]...)
	return slices.ContainsFunc(taught, func(fact valueflow.Fact) bool { return c.includes(fact.X) || c.includes(fact.Y) })
}

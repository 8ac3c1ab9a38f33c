package facts

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Grounds are the earlier tests and uses that a proof needs. If there are none, the proof follows from how its values
// were made.
//
// They are found by elimination: the function is solved again with one candidate after another muted, so that it
// teaches nothing, and a candidate is kept if the proof fails without it. So a message cannot cite a test that merely
// stands nearby. Here the grounds of the last condition are the use *p, and not the test of n:
//
//	if n > 0 { x := *p; if p == nil { … } }
type Grounds struct {
	Proofs *Proofs
	Tests  []*valueflow.Block // the blocks whose branches the proof needs; the nearest is last
	Uses   []*valueflow.Value // the steps that it needs not to have panicked; the nearest is last

	// Incomplete is set if the budget ran out, so that the grounds are not known.
	Incomplete bool

	// Env is what is known from these grounds alone, which may be less than at the site.
	Env Env
}

const (
	mostCandidates = 24        // how many candidates are tested one by one
	groundsBudget  = 1_000_000 // values solved again, in one function
)

// Learned reports whether the proof may need any earlier test or use.
func (g Grounds) Learned() bool { return g.Incomplete || len(g.Tests)+len(g.Uses) > 0 }

// GroundsOf returns the grounds of a decision.
func (p *Proofs) GroundsOf(d Decision) Grounds {
	return p.grounds(d.Site, []*valueflow.Value{d.Cond}, func(q *Product, e Env) bool { return q.upholds(d, e) })
}

// upholds reports whether the facts in e decide d. It may change e.
func (p *Product) upholds(d Decision, e Env) bool {
	if d.Step != nil {
		_, known := p.outcomeOf(d.Step, e)
		return known
	}
	refuted := 0 // the edge that d rules out: 0 is taken if the condition holds, and 1 if not
	if d.Holds {
		refuted = 1
	}
	return !p.Assume(d.Block.Branch.Teaches[refuted], e)
}

// GroundsAt returns the grounds of a site in p.Failures, p.Idle or p.NilUses.
func (p *Proofs) GroundsAt(site Site) Grounds {
	return p.grounds(site, site.Step.Args, func(q *Product, e Env) bool {
		if site.Step.Is(valueflow.Ranged, valueflow.Use) {
			return isIdle(site.Step.Args[0], e)
		}
		return q.Fails(site.Step, e)
	})
}

// Inherited returns the grounds, in the enclosing function, for the nil-ness that v starts with. v must be an Inherited
// value: what a closure finds in a variable that it captures.
func (g Grounds) Inherited(v *valueflow.Value) Grounds {
	step, f := v.Capture()
	known := g.Proofs.Nilness.Default(v).First
	holds := func(_ *Product, e Env) bool { return e.Nilness.Get(step.Args[0]).First == known }
	return g.Proofs.outer[f].grounds(Site{Block: step.Block, Step: step}, step.Args, holds)
}

// About returns g with only the tests and uses that say something about v.
func (g Grounds) About(v *valueflow.Value) Grounds {
	inputs := g.Proofs.inputsOf(v)
	g.Tests = slices.DeleteFunc(slices.Clone(g.Tests), func(b *valueflow.Block) bool { return !inputs.testedBy(b) })
	g.Uses = slices.DeleteFunc(slices.Clone(g.Uses), func(step *valueflow.Value) bool { return !inputs.usedBy(step) })
	return g
}

// RestsOnDeadEnd reports whether d is decided only because execution never gets past a step that always fails, or out
// of another loop. The fault then lies in that step or loop, and not in d. It reports false if the budget has run out.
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
	if len(q.openSteps)+len(q.openBranches) == before {
		return false
	}
	if ok := p.spend(); !ok {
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

// holdsAt solves the problem of p, and reports whether claim holds of the facts at site, or site is not reached.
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

// grounds finds the tests and uses without which holds is false at site. operands are the values that it is about.
func (p *Proofs) grounds(site Site, operands []*valueflow.Value, holds func(*Product, Env) bool) Grounds {
	g := Grounds{Proofs: p, Env: site.Env}
	q := p.relaxed()
	unknown := Grounds{Proofs: p, Env: site.Env, Incomplete: true}
	if ok := p.spend(); !ok {
		return unknown
	}
	// claim is like holds, and keeps in g.Env the facts with which the proof last succeeded.
	claim := func(q *Product, e Env) bool {
		before := p.snapshot(e)
		held := holds(q, e)
		if held {
			g.Env = before
		}
		return held
	}
	q.dead = p.deadEdges // muting a branch must not bring dead code to life
	candidates := p.candidates(site, p.inputsOf(operands...))
	mute := func(c Site, muted bool) {
		if c.Step == nil {
			q.mutedBranches[c.Block] = muted
		} else {
			q.mutedSteps[c.Step] = muted
		}
	}
	// First mute all the candidates at once, in case the proof needs none.
	for _, c := range candidates {
		mute(c, true)
	}
	if len(candidates) == 0 {
		return g
	}
	if ok := q.holdsAt(site, claim); ok {
		return g
	}
	// Only the nearest candidates are tested one by one. The farthest of those goes first, so that a near one is kept
	// where either would do.
	candidates = candidates[max(len(candidates)-mostCandidates, 0):]
	clear(q.mutedBranches)
	clear(q.mutedSteps)
	for _, c := range candidates {
		if ok := p.spend(); !ok {
			return unknown
		}
		mute(c, true)
		if ok := q.holdsAt(site, claim); ok {
			continue // the proof does not need c, which stays muted
		}
		mute(c, false)
		if c.Step == nil {
			g.Tests = append(g.Tests, c.Block)
		} else {
			g.Uses = append(g.Uses, c.Step)
		}
	}
	// The proof needs some candidate. If none was kept, it is among those that were too far away to be tested.
	g.Incomplete = !g.Learned()
	return g
}

// candidates returns the tests and uses of inputs that can come before site, in the order of the flow.
func (p *Proofs) candidates(site Site, inputs inputSet) (all []Site) {
	f := p.Graph
	isLive := func(e monotone.Edge) bool { return p.Reached(e.From) && !p.IsDead(e) }
	before := f.Flow.Search(site.Block.Index, monotone.Backward, isLive)
	for _, index := range f.Flow.Order() {
		block := f.Blocks[index]
		if !before.Has(index) && block != site.Block {
			continue
		}
		for _, v := range block.Values {
			if v == site.Step && !before.Has(index) {
				break // the rest of the block comes before site only in a loop
			}
			if v.Op == valueflow.Survived && v.Args[0] != site.Step && inputs.usedBy(v.Args[0]) {
				all = append(all, Site{Block: block, Step: v.Args[0]})
			}
		}
		if block != site.Block && inputs.testedBy(block) {
			all = append(all, Site{Block: block})
		}
	}
	return all
}

// An inputSet holds some values, and the values that they are computed from.
type inputSet map[*valueflow.Value]bool

// inputsOf returns the operands and, transitively, their own operands and the comparisons that they repeat.
// It leaves out constants, and stops at a fixed size to bound the work.
func (p *Proofs) inputsOf(operands ...*valueflow.Value) inputSet {
	const most = 200
	values := inputSet{}
	for queue := slices.Clone(operands); len(queue) > 0 && len(values) < most; queue = queue[1:] {
		if v := queue[0]; v != nil && v.Op != valueflow.Const && !values[v] {
			values[v] = true
			queue = append(queue, v.Args...)
			queue = append(queue, p.Graph.Repeat(v).Value)
		}
	}
	return values
}

// includes reports whether a fact about v can say something about a value in s: v is in s, or is derived from a
// value in s by offsets, lengths, conversions and slicing.
func (s inputSet) includes(v *valueflow.Value) bool {
	for v != nil && !s[v] {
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

// usedBy reports whether s includes an operand of the step v.
func (s inputSet) usedBy(v *valueflow.Value) bool { return slices.ContainsFunc(v.Args, s.includes) }

// testedBy reports whether block ends in a condition in the source that teaches something about a value in s.
func (s inputSet) testedBy(block *valueflow.Block) bool {
	if block.Branch == nil || block.Branch.Expr == nil {
		return false
	}
	taught := slices.Concat(block.Branch.Teaches[:]...)
	return slices.ContainsFunc(taught, func(fact valueflow.Fact) bool {
		return s.includes(fact.X) || s.includes(fact.Y)
	})
}

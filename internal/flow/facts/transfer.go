package facts

import (
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/facts/nilness"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file is where the domains hear of one another: each step and branch is applied in all of them, and then what one
// knows of a value is reconciled with the others. For example, a nil slice has length 0, and a longer one is not nil.

// Eval applies the step v in every domain, and reports whether any execution gets past it.
func (p *Product) Eval(v *valueflow.Value, e Env) bool {
	if v.Op.HasResult() {
		if ok := p.reconcileOperands(e, v.Args...); !ok {
			return false
		}
	}
	passes := constants.Domain{}.Eval(v, e.Constants) && p.Nilness.Eval(v, e.Nilness)
	if passes && p.withRanges {
		passes = p.Ranges.Eval(v, e.Ranges)
	}
	if !passes {
		return false
	}
	if truth, known := p.repeated(v, e); known {
		return p.settle(v, truth, e)
	}
	return p.reconcile(v, e)
}

// repeated returns the value of a comparison that has been made before, or whose operands are one value.
func (p *Product) repeated(v *valueflow.Value, e Env) (truth, known bool) {
	if v.Op != valueflow.Binary || v.Class != valueflow.Bool {
		return false, false
	}
	if v.ComparesWithItself() {
		return v.Token() == token.EQL || v.Token() == token.LEQ || v.Token() == token.GEQ, true
	}
	if earlier := p.Graph.Repeat(v); earlier.Value != nil {
		truth, known = e.Truth(earlier.Value)
		return truth != earlier.Negated, known
	}
	return false, false
}

// Assume applies what an edge teaches in every domain, and reports whether that can be so.
func (p *Product) Assume(taught []valueflow.Fact, e Env) bool {
	for _, fact := range taught {
		holds := constants.Domain{}.Assume(fact, e.Constants) && p.Nilness.Assume(fact, e.Nilness)
		if holds && p.withRanges {
			holds = p.Ranges.Assume(fact, e.Ranges)
		}
		if !holds {
			return false
		}
	}
	return true
}

// reconcileOperands reconciles the length and the nil-ness of each operand that is a slice, just before a step needs
// them. It reports whether they are consistent.
func (p *Product) reconcileOperands(e Env, operands ...*valueflow.Value) bool {
	return !p.withRanges || !slices.ContainsFunc(operands, func(v *valueflow.Value) bool {
		return v != nil && v.Class == valueflow.SliceClass && !p.reconcile(v, e)
	})
}

// reconcile tells each domain what the others know of v, and reports whether they can all be right.
func (p *Product) reconcile(v *valueflow.Value, e Env) bool {
	switch {
	case v.Class == valueflow.Bool:
		if truth, known := p.truthInAny(v, e); known {
			return p.settle(v, truth, e)
		}
	case !p.withRanges:
	case v.Class == valueflow.SliceClass && e.Nilness.Get(v).First == nilness.Nil:
		return ranges.Refine(v, monotone.Interval{}, e.Ranges)
	case v.Class == valueflow.SliceClass:
		return ranges.Of(v, e.Ranges).Lo.Sign() <= 0 || nilness.Restrict(v, nilness.NonNil, e.Nilness)
	case v.Class == valueflow.Integer:
		// A constant is the same for both widths of int. One that does not fit the narrow int is not passed on, since
		// its range there would be empty, and the code would seem dead.
		c := e.Constants.Get(v)
		if measure := c.Value.Measure(v.Shape); c.Level == monotone.OneValue && p.Ranges.Limit(v).Has(measure) {
			return ranges.Refine(v, monotone.Point(measure), e.Ranges)
		}
	}
	return true
}

// truthInAny returns the value of the boolean v, if any domain knows it.
func (p *Product) truthInAny(v *valueflow.Value, e Env) (truth, known bool) {
	truth, known = e.Truth(v)
	if known {
		return truth, true
	}
	if set := e.Nilness.Get(v).First; set != nilness.Either {
		return set == nilness.NonNil, true
	}
	bounds := e.Ranges.Get(v)
	return bounds.Lo.Sign() > 0, bounds.IsPoint()
}

// settle gives the boolean v a value in every domain, and reports whether they all allow that value.
func (p *Product) settle(v *valueflow.Value, truth bool, e Env) bool {
	return p.Assume([]valueflow.Fact{valueflow.Is(v, truth)}, e)
}

// Fails reports whether the step v always panics or blocks.
func (p *Product) Fails(v *valueflow.Value, e Env) bool {
	failure, _, _ := ranges.FailureOf(v, e.Ranges)
	return p.withRanges && failure != ranges.Passes || p.Nilness.Fails(v, e.Nilness)
}

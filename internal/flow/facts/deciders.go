package facts

import (
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// The By methods say which domains can account for a decision, and so which passes may report it.

// ByNilness reports whether nil-ness or dynamic types decide d.
func (p *Proofs) ByNilness(d Decision) bool { return p.Nilness.Decides(d.Cond, d.Env.Nilness) }

// ByRanges reports whether the ranges of its operands decide d.
func (p *Proofs) ByRanges(d Decision) bool {
	if !d.Cond.IsComparison() || d.Cond.Args[0].Class == valueflow.Bool || d.Cond.ComparesWithItself() {
		return false
	}
	return p.withRanges && !ranges.MayHold(d.Cond.Args[0], d.Refuted(), d.Cond.Args[1], d.Env.Ranges)
}

// ByRepetition reports whether d repeats a comparison whose outcome is known, or compares a value with itself.
func (p *Proofs) ByRepetition(d Decision) bool {
	_, known := p.repeated(d.Cond, d.Env)
	return known
}

// ByConstants reports whether d compares constants, or is a boolean that nothing else accounts for.
func (p *Proofs) ByConstants(d Decision) bool {
	if d.Cond.IsComparison() && comparesConstants(d.Cond, d.Env) {
		return true
	}
	_, known := d.Env.Truth(d.Cond)
	byOther := p.ByNilness(d) || p.ByRanges(d) || p.ByRepetition(d)
	return known && !byOther
}

// comparesConstants reports whether constant folding alone gives the comparison v a value.
func comparesConstants(v *valueflow.Value, e Env) bool {
	return constants.Domain{}.Result(v, e.Constants) != constants.Unknown
}

// Refuted returns the comparison of the operands of d that never holds, NaN apart.
func (d Decision) Refuted() token.Token {
	if d.Holds {
		return valueflow.Negate(d.Cond.Token())
	}
	return d.Cond.Token()
}

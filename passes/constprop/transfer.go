package constprop

import (
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

func isFoldable(v *valueflow.Value) bool {
	switch v.Op {
	case valueflow.Binary, valueflow.Unary, valueflow.Convert, valueflow.Len, valueflow.Min, valueflow.Max:
		return true
	}
	return false
}

// result returns the value of the step v.
func (d domain) result(v *valueflow.Value, e env) fact {
	var operands [2]datum
	for i, arg := range v.Args {
		known := e.Get(arg)
		if known.Level != monotone.OneValue {
			return unknown
		}
		operands[i] = known.Value
	}
	if c, ok := fold(v, operands[0], operands[1]); ok {
		return d.made(c, v)
	}
	return unknown
}

// Eval is monotone but not distributive: 2+3 and 3+2 are equal, while the sum
// of the joined operands is unknown.
func (d domain) Eval(v *valueflow.Value, e env) bool {
	if isFoldable(v) {
		e.Set(v, d.result(v, e))
	}
	return true
}

func (d domain) Assume(f valueflow.Fact, e env) bool {
	if f.Y == nil {
		return true
	}
	learner, x, y := f.X, e.Get(f.X), e.Get(f.Y)
	if x.Level == monotone.OneValue && y.Level == monotone.OneValue {
		return compare(x.Value, f.Op, y.Value, f.X.Shape)
	}
	if x.Level == monotone.OneValue {
		learner, y = f.Y, x
	}
	switch {
	case y.Level != monotone.OneValue:
	case f.Op == token.NEQ && learner.Class == valueflow.Bool:
		e.Set(learner, d.made(boolean(y.Value.bits == 0), f.Test))
	case f.Op != token.EQL:
	case learner.Class == valueflow.Float && y.Value.float() == 0: // either zero
	case !compare(y.Value, token.EQL, y.Value, learner.Shape): // nothing equals NaN
		return false
	default:
		e.Set(learner, d.made(y.Value, f.Test))
	}
	return true
}

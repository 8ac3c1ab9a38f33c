package constants

import (
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// IsFoldable reports whether v is a constant if its operands are.
func IsFoldable(v *valueflow.Value) bool {
	switch v.Op {
	case valueflow.Binary, valueflow.Unary, valueflow.Convert, valueflow.Len, valueflow.Min, valueflow.Max:
		return true
	}
	return false
}

// Result returns the value of the step v, or Unknown. v must satisfy [IsFoldable].
func (d Domain) Result(v *valueflow.Value, e Env) Fact {
	var operands [2]Datum
	for i, arg := range v.Args {
		known := e.Get(arg)
		if known.Level != monotone.OneValue {
			return Unknown
		}
		operands[i] = known.Value
	}
	if c, ok := fold(v, operands[0], operands[1]); ok {
		return d.made(c, v)
	}
	return Unknown
}

// Eval sets the value of the step v if it folds. It always reports that execution goes on, since panics are left to the
// other domains. It is monotone but not distributive: 2+3 and 3+2 are equal, while the sum of the joined operands is
// unknown.
func (d Domain) Eval(v *valueflow.Value, e Env) bool {
	if IsFoldable(v) {
		e.Set(v, d.Result(v, e))
	}
	return true
}

// Assume learns from f, such as x == 3, and reports whether f can hold.
func (d Domain) Assume(f valueflow.Fact, e Env) bool {
	if f.Y == nil { // a type test
		return true
	}
	// If just one side is a constant, the other side learns from it. Below, y is that constant.
	learner, x, y := f.X, e.Get(f.X), e.Get(f.Y)
	if x.Level == monotone.OneValue && y.Level == monotone.OneValue {
		return compare(x.Value, f.Op, y.Value, f.X.Shape)
	}
	if x.Level == monotone.OneValue {
		learner = f.Y
		y = x
	}
	switch {
	case y.Level != monotone.OneValue:
	case f.Op == token.NEQ && learner.Class == valueflow.Bool:
		e.Set(learner, d.made(Boolean(y.Value.bits == 0), f.Test))
	case f.Op != token.EQL:
	case learner.Class == valueflow.Float && y.Value.float() == 0: // it may be +0 or -0
	case !compare(y.Value, token.EQL, y.Value, learner.Shape): // nothing equals NaN
		return false
	default:
		e.Set(learner, d.made(y.Value, f.Test))
	}
	return true
}

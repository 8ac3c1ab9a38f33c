package constants

import (
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file has the transfer functions of the domain. Two types here are named Fact: a [Fact] is an element of the
// lattice, what is known of one value, and a [valueflow.Fact] is a relation that a branch teaches, such as x == 3.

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
	var operands [2]Datum // two suffice, since valueflow lowers min(a, b, c) to min(min(a, b), c), and max likewise
	for i, arg := range v.Args {
		known := e.Get(arg)
		// To map bottom to Unknown would not be monotone, but no operand is at bottom: a value starts at its Default,
		// and code that nothing reaches is not evaluated. So this level is the top, and so is the result.
		if known.Level != monotone.OneValue {
			return Unknown
		}
		operands[i] = known.Value
	}
	if c, ok := fold(v, operands[0], operands[1]); ok {
		return d.withOrigin(c, v)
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

// Assume updates e with what a branch has taught, such as x == 3, and reports whether that can hold.
func (d Domain) Assume(taught valueflow.Fact, e Env) bool {
	if taught.Y == nil { // a type test
		return true
	}
	// If just one side is a constant, the other side learns from it. Below, y is that constant.
	learner, x, y := taught.X, e.Get(taught.X), e.Get(taught.Y)
	if x.Level == monotone.OneValue && y.Level == monotone.OneValue {
		return compare(x.Value, taught.Op, y.Value, taught.X.Shape)
	}
	if x.Level == monotone.OneValue {
		learner = taught.Y
		y = x
	}
	switch {
	case y.Level != monotone.OneValue:
	case taught.Op == token.NEQ && learner.Class == valueflow.Bool: // b != true means that b is false
		e.Set(learner, d.withOrigin(Boolean(y.Value.bits == 0), taught.Test))
	case taught.Op != token.EQL:
	case learner.Class == valueflow.Float && y.Value.float() == 0: // it may be +0 or -0
	case !compare(y.Value, token.EQL, y.Value, learner.Shape): // nothing equals NaN
		return false
	default:
		e.Set(learner, d.withOrigin(y.Value, taught.Test))
	}
	return true
}

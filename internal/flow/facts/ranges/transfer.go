package ranges

import (
	"go/token"
	"math/bits"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Eval bounds the result of the step v, and reports whether any execution gets past v. It is monotone but not
// distributive, as intervals forget which operands go together.
func (d Domain) Eval(v *valueflow.Value, e Env) bool {
	if v.Op == valueflow.Survived {
		return d.survive(v.Args[0], e)
	}
	if !v.Op.HasResult() && !v.Is(valueflow.Index, valueflow.ToArray) {
		return true
	}
	// A step that always panics has no result.
	if failure, _, _ := FailureOf(v, e); failure != Passes {
		return false
	}
	if !IsMeasured(v) {
		return true
	}
	known, limit := d.result(v, e), d.Limit(v)
	switch {
	case known.Empty():
		return false
	case IsSequence(v): // a length cannot wrap
		known.Interval = known.Meet(limit)
	case !known.Within(d.Safe(v)): // it may have wrapped
		known = Fact{Interval: limit}
	}
	e.Set(v, known)
	return !known.Empty()
}

// at returns the fact of a value whose measure is that of x plus distance.
func at(x *valueflow.Value, distance monotone.Interval, e Env) Fact {
	known := Fact{Interval: Of(x, e).Add(distance)}
	if x.Op != valueflow.Const && IsMeasured(x) {
		known.Base = x
		known.Distance = distance
	}
	return known
}

// result computes v without regard to overflow.
func (d Domain) result(v *valueflow.Value, e Env) Fact {
	if x, k, ok := v.Offset(); ok {
		return at(x, monotone.Between(k, k), e)
	}
	switch v.Op {
	case valueflow.Len, valueflow.MakeSlice:
		return at(v.Args[0], monotone.Interval{}, e)
	case valueflow.Convert:
		if v.Args[0].Class == valueflow.Integer {
			return at(v.Args[0], monotone.Interval{}, e)
		}
	case valueflow.Append:
		return at(v.Args[0], Of(v.Args[1], e), e)
	case valueflow.Slice:
		// The length of s[low:high] is high - low. The operands are s, low and high, and a bound that is left out is
		// nil.
		end := v.Args[0]
		if v.Args[2] != nil {
			end = v.Args[2]
		}
		if v.Args[1] == nil {
			return at(end, monotone.Interval{}, e)
		}
		low := Of(v.Args[1], e)
		low.Lo = low.Lo.Max(zero)
		known := at(end, low.Neg(), e)
		known.Interval = known.Meet(Difference(end, v.Args[1], e))
		return known
	case valueflow.Call:
		return d.promised(v, e)
	case valueflow.Unary:
		return Fact{Interval: d.unary(v, Of(v.Args[0], e))}
	case valueflow.Min, valueflow.Max:
		if v.Class == valueflow.Integer {
			pick := monotone.Bound.Min
			if v.Op == valueflow.Max {
				pick = monotone.Bound.Max
			}
			return Fact{Interval: Of(v.Args[0], e).Corners(Of(v.Args[1], e), pick)}
		}
	case valueflow.Binary:
		return Fact{Interval: d.binary(v, e)}
	}
	return d.Default(v)
}

// promised returns what the model of the call v says about its result.
func (d Domain) promised(v *valueflow.Value, e Env) Fact {
	known := d.Default(v)
	switch {
	case v.Class != valueflow.Integer:
	case v.Model().Has(model.Position) && IsSequence(v.Args[0]):
		known.Interval = monotone.Interval{Lo: one.Neg(), Hi: Of(v.Args[0], e).Hi}
		// Only an empty string is found at the very end, so the position of anything else is below the length.
		if sought := v.Args[1]; !IsSequence(sought) || Of(sought, e).Lo.Sign() > 0 {
			known.Hi = known.Hi.Sub(one)
		}
	case v.Model().Has(model.NonNegative):
		known.Lo = zero
	case v.Model().Has(model.Sign):
		known.Interval = monotone.Between(-1, 1)
	}
	return known
}

// unary returns the range of v, which is -x, !x or ^x, without regard to overflow.
func (d Domain) unary(v *valueflow.Value, x monotone.Interval) monotone.Interval {
	switch {
	case v.Token() == token.SUB:
		return x.Neg()
	case v.Token() == token.NOT:
		return monotone.Point(one).Sub(x)
	case v.Unsigned:
		return monotone.Point(d.Limit(v).Hi).Sub(x)
	}
	return x.Neg().Sub(monotone.Point(one))
}

// binary returns the range of the binary step v without regard to overflow, or the limit of its type if it knows no
// better.
func (d Domain) binary(v *valueflow.Value, e Env) monotone.Interval {
	left, right := v.Args[0], v.Args[1]
	if v.IsComparison() {
		truth := monotone.Interval{Hi: one}
		if !MayHold(left, v.Token(), right, e) {
			truth.Hi = zero
		} else if !MayHold(left, valueflow.Negate(v.Token()), right, e) {
			truth.Lo = one
		}
		return truth
	}
	x, y := Of(left, e), Of(right, e)
	if x.Empty() || y.Empty() {
		return monotone.Intervals{}.Bottom()
	}
	natural := x.Lo.Sign() >= 0 && y.Lo.Sign() >= 0
	switch v.Token() {
	case token.ADD:
		return x.Add(y)
	case token.SUB:
		return Difference(left, right, e)
	case token.MUL:
		return x.Corners(y, monotone.Bound.Mul)
	case token.QUO:
		y = y.Without(zero)
		if y.Lo.Sign() > 0 {
			return x.Corners(y, monotone.Bound.Quo)
		}
	case token.REM:
		most := y.Hi.Max(y.Lo.Neg()).Sub(one) // a remainder is smaller than the divisor, and has the sign of x
		return x.Hull(monotone.Interval{}).Meet(monotone.Interval{Lo: most.Neg(), Hi: most})
	case token.AND:
		result := d.Limit(v)
		for _, operand := range []monotone.Interval{x, y} {
			if operand.Lo.Sign() >= 0 {
				result = result.Meet(monotone.Interval{Hi: operand.Hi})
			}
		}
		return result
	case token.AND_NOT:
		if x.Lo.Sign() >= 0 {
			return monotone.Interval{Hi: x.Hi}
		}
	case token.OR, token.XOR:
		if natural { // the result has no more bits than the larger operand
			result := monotone.Interval{Hi: monotone.Unsigned(1<<bits.Len64(x.Hi.Max(y.Hi).Magnitude()) - 1)}
			if v.Token() == token.OR {
				result.Lo = x.Lo.Max(y.Lo)
			}
			return result
		}
	case token.SHR:
		y.Lo = y.Lo.Max(zero)
		return x.Corners(y, func(n, count monotone.Bound) monotone.Bound { return n.Shr(count.Magnitude()) })
	case token.SHL:
		y.Lo = y.Lo.Max(zero)
		if y.Hi.Less(monotone.Signed(64)) {
			shift := func(n, count monotone.Bound) monotone.Bound {
				return n.Mul(monotone.Unsigned(1 << count.Magnitude()))
			}
			return x.Corners(y, shift)
		}
	}
	return d.Limit(v)
}

// A Failure is why a step must panic. Below, x and y are the operands that [FailureOf] returns.
type Failure uint8

const (
	Passes       Failure = iota // the step may succeed
	Negative                    // x is negative
	IsZero                      // the divisor x is zero
	AtOrPast                    // x is at or past the end of y
	Past                        // x is above y
	PastCapacity                // x is above the capacity y
)

// FailureOf returns why v panics on all the values that its operands can have, with the operands at fault. It returns
// Passes if v may succeed.
func FailureOf(v *valueflow.Value, e Env) (_ Failure, x, y *valueflow.Value) {
	isNegative := func(n *valueflow.Value) bool { return n != nil && Of(n, e).Hi.Sign() < 0 }
	exceeds := func(a, b *valueflow.Value) bool { return a != nil && b != nil && Difference(a, b, e).Lo.Sign() > 0 }
	switch v.Op {
	case valueflow.Index:
		if isNegative(v.Args[1]) {
			return Negative, v.Args[1], nil
		} else if Difference(v.Args[1], v.Args[0], e).Lo.Sign() >= 0 || Of(v.Args[0], e).Hi == zero {
			return AtOrPast, v.Args[1], v.Args[0]
		}
	case valueflow.Slice:
		whole := v.Args[0]
		low, high := v.Args[1], v.Args[2]
		switch {
		case isNegative(low):
			return Negative, low, nil
		case isNegative(high):
			return Negative, high, nil
		case exceeds(low, high):
			return Past, low, high
		case high == nil && exceeds(low, whole):
			return Past, low, whole
		case !hasCapacity(whole) && exceeds(high, whole):
			return Past, high, whole
		case whole.Op == valueflow.MakeSlice && exceeds(high, whole.Args[1]):
			return PastCapacity, high, whole.Args[1]
		}
	case valueflow.ToArray:
		if exceeds(v.Args[1], v.Args[0]) {
			return Past, v.Args[1], v.Args[0]
		}
	case valueflow.MakeSlice:
		for _, size := range v.Args {
			if isNegative(size) {
				return Negative, size, nil
			}
		}
		if exceeds(v.Args[0], v.Args[1]) {
			return Past, v.Args[0], v.Args[1]
		}
	case valueflow.Binary:
		if v.Class == valueflow.Integer && v.IsDivision() && Of(v.Args[1], e) == (monotone.Interval{}) {
			return IsZero, v.Args[1], nil
		} else if v.IsShift() && isNegative(v.Args[1]) {
			return Negative, v.Args[1], nil
		}
	}
	return Passes, nil, nil
}

// hasCapacity reports whether a sequence can be sliced beyond its length: it is no string, array or nil.
func hasCapacity(v *valueflow.Value) bool {
	return v.Class == valueflow.SliceClass && !v.Is(valueflow.Fresh, valueflow.Const)
}

// survive learns what must be so if v has not panicked.
func (d Domain) survive(v *valueflow.Value, e Env) bool {
	atLeast := func(x *valueflow.Value, least monotone.Bound) bool {
		return x == nil || Refine(x, monotone.Interval{Lo: least, Hi: d.Limit(x).Hi}, e)
	}
	switch v.Op {
	case valueflow.Index:
		whole, i := v.Args[0], v.Args[1]
		return atLeast(i, zero) && atLeast(whole, Of(i, e).Lo.Max(zero).Add(one))
	case valueflow.Slice:
		whole := v.Args[0]
		low := v.Args[1]
		high := v.Args[2]
		feasible := atLeast(low, zero) && atLeast(high, zero)
		if !feasible {
			return false
		} else if high == nil && low != nil {
			return atLeast(whole, Of(low, e).Lo)
		} else if high != nil && !hasCapacity(whole) {
			return atLeast(whole, Of(high, e).Lo)
		}
	case valueflow.ToArray:
		return atLeast(v.Args[0], Of(v.Args[1], e).Lo)
	case valueflow.MakeSlice:
		return atLeast(v.Args[0], zero)
	case valueflow.Binary:
		if v.Class == valueflow.Integer && v.IsDivision() {
			return Refine(v.Args[1], Of(v.Args[1], e).Without(zero), e)
		}
	}
	return true
}

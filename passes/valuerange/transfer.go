package valuerange

import (
	"go/token"
	"math/bits"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Eval is monotone but not distributive, as intervals forget which operands go together.
func (d domain) Eval(v *valueflow.Value, e env) bool {
	if v.Op == valueflow.Survived {
		return d.survive(v.Args[0], e)
	}
	if !v.Op.HasResult() && v.Op != valueflow.Index {
		return true
	}
	if failure, _, _ := failureOf(v, e); failure != passes {
		return false
	}
	if !isMeasured(v) {
		return true
	}
	known, limit := d.result(v, e), d.limit(v)
	switch {
	case known.Empty():
		return false
	case isSequence(v): // a length cannot wrap
		known.interval = known.Meet(limit)
	case !known.Within(limit):
		known = fact{interval: limit}
	}
	e.Set(v, known)
	return !known.Empty()
}

// at returns the fact of a value whose measure is that of x plus distance.
func at(x *valueflow.Value, distance interval, e env) fact {
	known := fact{interval: rangeOf(x, e).Add(distance)}
	if x.Op != valueflow.Const && isMeasured(x) {
		known.base, known.distance = x, distance
	}
	return known
}

// result computes v without regard to overflow.
func (d domain) result(v *valueflow.Value, e env) fact {
	if x, k, ok := v.Offset(); ok {
		return at(x, monotone.Between(k, k), e)
	}
	switch v.Op {
	case valueflow.Len, valueflow.MakeSlice:
		return at(v.Args[0], interval{}, e)
	case valueflow.Convert:
		if v.Args[0].Class == valueflow.Integer {
			return at(v.Args[0], interval{}, e)
		}
	case valueflow.Append:
		return at(v.Args[0], rangeOf(v.Args[1], e), e)
	case valueflow.Slice:
		end := v.Args[0]
		if v.Args[2] != nil {
			end = v.Args[2]
		}
		if v.Args[1] == nil {
			return at(end, interval{}, e)
		}
		low := rangeOf(v.Args[1], e)
		low.Lo = low.Lo.Max(zero)
		known := at(end, low.Neg(), e)
		known.interval = known.Meet(difference(end, v.Args[1], e))
		return known
	case valueflow.Call:
		return d.promised(v, e)
	case valueflow.Unary:
		return fact{interval: d.unary(v, rangeOf(v.Args[0], e))}
	case valueflow.Min, valueflow.Max:
		if v.Class == valueflow.Integer {
			pick := monotone.Bound.Min
			if v.Op == valueflow.Max {
				pick = monotone.Bound.Max
			}
			return fact{interval: rangeOf(v.Args[0], e).Corners(rangeOf(v.Args[1], e), pick)}
		}
	case valueflow.Binary:
		return fact{interval: d.binary(v, e)}
	}
	return d.Default(v)
}

func (d domain) promised(v *valueflow.Value, e env) fact {
	known := d.Default(v)
	switch {
	case v.Class != valueflow.Integer:
	case v.Contract().Has(contract.Position) && isSequence(v.Args[0]):
		known.interval = interval{Lo: one.Neg(), Hi: rangeOf(v.Args[0], e).Hi}
	case v.Contract().Has(contract.NonNegative):
		known.Lo = zero
	case v.Contract().Has(contract.Sign):
		known.interval = monotone.Between(-1, 1)
	}
	return known
}

func (d domain) unary(v *valueflow.Value, x interval) interval {
	switch {
	case v.Token() == token.SUB:
		return x.Neg()
	case v.Token() == token.NOT:
		return monotone.Point(one).Sub(x)
	case v.Unsigned:
		return monotone.Point(d.limit(v).Hi).Sub(x)
	}
	return x.Neg().Sub(monotone.Point(one))
}

func (d domain) binary(v *valueflow.Value, e env) interval {
	left, right := v.Args[0], v.Args[1]
	if v.IsComparison() {
		truth := interval{Hi: one}
		if !mayHold(left, v.Token(), right, e) {
			truth.Hi = zero
		} else if !mayHold(left, valueflow.Negate(v.Token()), right, e) {
			truth.Lo = one
		}
		return truth
	}
	x, y := rangeOf(left, e), rangeOf(right, e)
	if x.Empty() || y.Empty() {
		return monotone.Intervals{}.Bottom()
	}
	natural := x.Lo.Sign() >= 0 && y.Lo.Sign() >= 0
	switch v.Token() {
	case token.ADD:
		return x.Add(y)
	case token.SUB:
		return difference(left, right, e)
	case token.MUL:
		return x.Corners(y, monotone.Bound.Mul)
	case token.QUO:
		if y = y.Without(zero); y.Lo.Sign() > 0 {
			return x.Corners(y, monotone.Bound.Quo)
		}
	case token.REM:
		most := y.Hi.Max(y.Lo.Neg()).Sub(one)
		return x.Hull(interval{}).Meet(interval{Lo: most.Neg(), Hi: most})
	case token.AND:
		result := d.limit(v)
		for _, operand := range []interval{x, y} {
			if operand.Lo.Sign() >= 0 {
				result = result.Meet(interval{Hi: operand.Hi})
			}
		}
		return result
	case token.AND_NOT:
		if x.Lo.Sign() >= 0 {
			return interval{Hi: x.Hi}
		}
	case token.OR, token.XOR:
		if natural {
			result := interval{Hi: monotone.Unsigned(1<<bits.Len64(x.Hi.Max(y.Hi).Magnitude()) - 1)}
			if v.Token() == token.OR {
				result.Lo = x.Lo.Max(y.Lo)
			}
			return result
		}
	case token.SHR:
		y.Lo = y.Lo.Max(zero)
		return x.Corners(y, func(n, count monotone.Bound) monotone.Bound { return n.Shr(count.Magnitude()) })
	case token.SHL:
		if y.Lo = y.Lo.Max(zero); y.Hi.Less(monotone.Signed(64)) {
			return x.Corners(y, func(n, count monotone.Bound) monotone.Bound { return n.Mul(monotone.Unsigned(1 << count.Magnitude())) })
		}
	}
	return d.limit(v)
}

// A failure is why a step must panic.
type failure uint8

const (
	passes   failure = iota
	negative         // x is
	isZero           // x is
	atOrPast         // x is at or past the end of y
	past             // x is above y
)

// failureOf reports whether v panics on all the values that its operands can have, and on which.
func failureOf(v *valueflow.Value, e env) (_ failure, x, y *valueflow.Value) {
	isNegative := func(n *valueflow.Value) bool { return n != nil && rangeOf(n, e).Hi.Sign() < 0 }
	exceeds := func(a, b *valueflow.Value) bool { return a != nil && b != nil && difference(a, b, e).Lo.Sign() > 0 }
	switch v.Op {
	case valueflow.Index:
		if isNegative(v.Args[1]) {
			return negative, v.Args[1], nil
		} else if difference(v.Args[1], v.Args[0], e).Lo.Sign() >= 0 || rangeOf(v.Args[0], e).Hi == zero {
			return atOrPast, v.Args[1], v.Args[0]
		}
	case valueflow.Slice:
		switch whole, low, high := v.Args[0], v.Args[1], v.Args[2]; {
		case isNegative(low):
			return negative, low, nil
		case isNegative(high):
			return negative, high, nil
		case exceeds(low, high):
			return past, low, high
		case high == nil && exceeds(low, whole):
			return past, low, whole
		case !hasCapacity(whole) && exceeds(high, whole):
			return past, high, whole
		}
	case valueflow.MakeSlice:
		for _, size := range v.Args {
			if isNegative(size) {
				return negative, size, nil
			}
		}
		if exceeds(v.Args[0], v.Args[1]) {
			return past, v.Args[0], v.Args[1]
		}
	case valueflow.Binary:
		if v.Class == valueflow.Integer && v.IsDivision() && rangeOf(v.Args[1], e) == (interval{}) {
			return isZero, v.Args[1], nil
		} else if v.IsShift() && isNegative(v.Args[1]) {
			return negative, v.Args[1], nil
		}
	}
	return passes, nil, nil
}

// hasCapacity reports whether a sequence can be sliced beyond its length: it is no string, array or nil.
func hasCapacity(v *valueflow.Value) bool {
	return v.Class == valueflow.SliceClass && v.Op != valueflow.Fresh && v.Op != valueflow.Const
}

// survive learns what must be so if v has not panicked.
func (d domain) survive(v *valueflow.Value, e env) bool {
	atLeast := func(x *valueflow.Value, least monotone.Bound) bool {
		return x == nil || refine(x, interval{Lo: least, Hi: d.limit(x).Hi}, e)
	}
	switch v.Op {
	case valueflow.Index:
		whole, i := v.Args[0], v.Args[1]
		return atLeast(i, zero) && atLeast(whole, rangeOf(i, e).Lo.Max(zero).Add(one))
	case valueflow.Slice:
		whole, low, high := v.Args[0], v.Args[1], v.Args[2]
		if !atLeast(low, zero) || !atLeast(high, zero) {
			return false
		} else if high == nil && low != nil {
			return atLeast(whole, rangeOf(low, e).Lo)
		} else if high != nil && !hasCapacity(whole) {
			return atLeast(whole, rangeOf(high, e).Lo)
		}
	case valueflow.MakeSlice:
		return atLeast(v.Args[0], zero)
	case valueflow.Binary:
		if v.Class == valueflow.Integer && v.IsDivision() {
			return refine(v.Args[1], rangeOf(v.Args[1], e).Without(zero), e)
		}
	}
	return true
}

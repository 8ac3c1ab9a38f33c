package monotone

import (
	"cmp"
	"math/bits"
	"strconv"
)

// A Bound is a 128-bit integer: wide enough that sums and differences of
// int64 and uint64 values are exact.
type Bound struct {
	high int64 // the value is high × 2⁶⁴ + low, in two's complement
	low  uint64
}

func Signed(n int64) Bound    { return Bound{n >> 63, uint64(n)} }
func Unsigned(n uint64) Bound { return Bound{0, n} }

func (a Bound) Compare(b Bound) int {
	if a.high != b.high {
		return cmp.Compare(a.high, b.high)
	}
	return cmp.Compare(a.low, b.low)
}

func (a Bound) Less(b Bound) bool { return a.high < b.high || a.high == b.high && a.low < b.low }
func (a Bound) Sign() int         { return a.Compare(Bound{}) }
func (a Bound) Neg() Bound        { return Bound{}.Sub(a) }

func (a Bound) Min(b Bound) Bound {
	if b.Less(a) {
		return b
	}
	return a
}

func (a Bound) Max(b Bound) Bound {
	if a.Less(b) {
		return b
	}
	return a
}

func (a Bound) Add(b Bound) Bound {
	low, carry := bits.Add64(a.low, b.low, 0)
	return Bound{a.high + b.high + int64(carry), low}
}

func (a Bound) Sub(b Bound) Bound {
	low, borrow := bits.Sub64(a.low, b.low, 0)
	return Bound{a.high - b.high - int64(borrow), low}
}

// Magnitude returns |a|, which must be below 2⁶⁴. So must the magnitudes of the operands of Mul, Quo, Shr and String.
func (a Bound) Magnitude() uint64 {
	if a.high < 0 {
		return -a.low
	}
	return a.low
}

// Mul returns a×b, cut down to about ±2⁶⁶ if it is larger: still outside every
// integer type.
func (a Bound) Mul(b Bound) Bound {
	high, low := bits.Mul64(a.Magnitude(), b.Magnitude())
	return Bound{int64(min(high, 4)), low}.withSign(a.Sign() * b.Sign()) // 4 × 2⁶⁴ is 2⁶⁶
}

// Quo returns a/b, rounded towards zero. b must not be zero.
func (a Bound) Quo(b Bound) Bound {
	return Unsigned(a.Magnitude() / b.Magnitude()).withSign(a.Sign() * b.Sign())
}

// Shr returns a/2ⁿ, rounded down.
func (a Bound) Shr(n uint64) Bound {
	if a.high < 0 {
		return Bound{-1, ^(^a.low >> n)}
	}
	return Unsigned(a.low >> n)
}

// withSign returns -a if sign is negative, and otherwise a.
func (a Bound) withSign(sign int) Bound {
	if sign < 0 {
		return a.Neg()
	}
	return a
}

func (a Bound) String() string {
	digits := strconv.FormatUint(a.Magnitude(), 10)
	if a.high < 0 {
		return "-" + digits
	}
	return digits
}

package ranges

import (
	"go/constant"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file learns from a comparison. It bounds the measure of each side, which is its value or else its length, and
// relates the two: after i < len(s), the base of i is s, and the distance i - len(s) is at most -1. See [Fact].

// Satisfying returns the part of d, the range of x - y, in which x op y holds.
func Satisfying(op token.Token, d monotone.Interval) monotone.Interval {
	switch op {
	case token.EQL:
		return d.Meet(monotone.Interval{})
	case token.NEQ:
		return d.Without(zero)
	case token.LSS:
		d.Hi = d.Hi.Min(one.Neg())
	case token.LEQ:
		d.Hi = d.Hi.Min(zero)
	case token.GTR:
		d.Lo = d.Lo.Max(one)
	case token.GEQ:
		d.Lo = d.Lo.Max(zero)
	}
	return d
}

// bindsMeasures reports whether x op y implies the same of their measures. For strings it seldom does: "b" > "aa", and
// unequal strings may be equally long. Only == and a comparison with "" say something of the lengths.
func bindsMeasures(x *valueflow.Value, op token.Token, y *valueflow.Value) bool {
	isEmpty := func(v *valueflow.Value) bool {
		return v.Op == valueflow.Const && v.Class == valueflow.String && constant.StringVal(v.Constant()) == ""
	}
	if !IsMeasured(x) || !IsMeasured(y) {
		return false
	}
	againstEmpty := isEmpty(x) || isEmpty(y)
	return !IsSequence(x) || op == token.EQL || againstEmpty
}

// MayHold reports whether x op y can be true.
func MayHold(x *valueflow.Value, op token.Token, y *valueflow.Value, e Env) bool {
	maskedOut := op == token.EQL && IsMaskedOut(x, y)
	return !bindsMeasures(x, op, y) || !maskedOut && !Satisfying(op, Difference(x, y, e)).Empty()
}

// IsMaskedOut reports whether x is n & mask, and the constant y has a bit that the mask lacks. Then x == y is never
// true, as in n&4 == 1.
func IsMaskedOut(x, y *valueflow.Value) bool {
	if x.Op != valueflow.Binary || x.Token() != token.AND || y.Op != valueflow.Const {
		return false
	}
	return slices.ContainsFunc(x.Args, func(mask *valueflow.Value) bool {
		if mask.Op != valueflow.Const {
			return false
		}
		return constant.Sign(constant.BinaryOp(y.Constant(), token.AND_NOT, mask.Constant())) != 0
	})
}

// Assume learns from the comparison f, and reports whether f can hold.
func (d Domain) Assume(f valueflow.Fact, e Env) bool {
	if f.Y == nil || !bindsMeasures(f.X, f.Op, f.Y) {
		return true
	}
	distance := Satisfying(f.Op, Difference(f.X, f.Y, e))
	if distance.Empty() || f.Op == token.EQL && IsMaskedOut(f.X, f.Y) {
		return false
	}
	x, y := Of(f.X, e), Of(f.Y, e)
	feasible := Refine(f.X, y.Add(distance), e) && Refine(f.Y, x.Sub(distance), e)
	if !feasible {
		return false
	}
	if f.X.Op != valueflow.Const && f.Y.Op != valueflow.Const && f.X.Class != valueflow.Bool {
		relate(f.X, f.Y, f.Op, e)
	}
	return true
}

// Refine learns that v lies in bounds, and passes that on to the bases at a fixed distance from v. It reports whether v
// can lie there.
func Refine(v *valueflow.Value, bounds monotone.Interval, e Env) bool {
	for i := 0; i < longestChain && v != nil && IsMeasured(v); i++ {
		known := e.Get(v)
		if !known.Within(bounds) {
			known.Interval = known.Meet(bounds)
			if known.Empty() {
				return false
			}
			e.Set(v, known)
		}
		if !known.Distance.IsPoint() {
			break
		}
		v = known.Base
		bounds = bounds.Sub(known.Distance)
	}
	return true
}

// isDerived reports whether v gets its base from how it is computed. That base is never replaced.
func isDerived(v *valueflow.Value) bool {
	switch v.Op {
	case valueflow.Len, valueflow.Slice, valueflow.MakeSlice, valueflow.Append:
		return true
	case valueflow.Convert:
		return v.Args[0].Class == valueflow.Integer
	}
	_, _, isOffset := v.Offset()
	return isOffset
}

// anchor follows lengths, conversions and constant offsets from v to the root underneath. If none of them may have
// wrapped, exact is true and the measure of v is that of root plus offset.
func anchor(v *valueflow.Value, e Env) (root *valueflow.Value, offset monotone.Interval, exact bool) {
	exact = true
	for range longestChain {
		x, _, isOffset := v.Offset()
		if IsSequence(v) || !isDerived(v) {
			break
		} else if !isOffset {
			x = v.Args[0]
		}
		if v.Op != valueflow.Len {
			known := e.Get(v)
			offset = offset.Add(known.Distance)
			exact = exact && known.Base == x && known.Distance.IsPoint()
		}
		v = x
	}
	return v, offset, exact
}

// isBetterHolder reports whether a relation between v and other is better kept in the fact about v. It prefers a value
// that is not derived, then a number to a sequence, then the later value.
func isBetterHolder(v, other *valueflow.Value) bool {
	switch {
	case isDerived(v) || isDerived(other):
		return !isDerived(v)
	case IsSequence(v) != IsSequence(other):
		return IsSequence(other)
	}
	return v.ID >= other.ID
}

// relate records x op y as a distance between the roots of x and y. A value has one base, so this replaces an older
// relation. Which root holds the relation does not depend on the state, which keeps the transfer function monotone.
func relate(x, y *valueflow.Value, op token.Token, e Env) {
	holder, toX, exactX := anchor(x, e)
	base, toY, exactY := anchor(y, e)
	const far = 1 << 62                                                        // times 16 is 2⁶⁶
	unbounded := monotone.Point(monotone.Signed(far).Mul(monotone.Signed(16))) // beyond any difference of two integers
	distance := Satisfying(op, unbounded.Hull(unbounded.Neg())).Sub(toX).Add(toY)
	hole := toY.Sub(toX).Lo // the value of holder - base at which x == y
	if !isBetterHolder(holder, base) {
		holder, base = base, holder
		distance = distance.Neg()
		hole = hole.Neg()
	}
	varies := func(v *valueflow.Value) bool { return IsMeasured(v) && v.Op != valueflow.Const }
	canRelate := holder != base && varies(holder) && varies(base)
	if !canRelate || isDerived(holder) {
		return
	}
	known := e.Get(holder)
	exact := exactX && exactY
	switch {
	case op == token.NEQ && exact && known.Base == base:
		known.Distance = known.Distance.Without(hole)
	case op == token.NEQ:
		return
	case !exact: // an offset may have wrapped, so the new relation is unknown; it still replaces the old one
		known.Base = nil
		known.Distance = monotone.Interval{}
	case known.Base == base:
		known.Distance = known.Distance.Meet(distance)
	default:
		known.Base = base
		known.Distance = distance
	}
	e.Set(holder, known)
}

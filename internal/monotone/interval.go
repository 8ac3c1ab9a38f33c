package monotone

import "slices"

// An Interval is the integers from Lo to Hi, and is empty if Hi < Lo.
type Interval struct{ Lo, Hi Bound }

func Point(b Bound) Interval        { return Interval{b, b} }
func Between(lo, hi int64) Interval { return Interval{Signed(lo), Signed(hi)} }

func (a Interval) Empty() bool            { return a.Hi.Less(a.Lo) }
func (a Interval) IsPoint() bool          { return a.Lo == a.Hi }
func (a Interval) Has(b Bound) bool       { return !b.Less(a.Lo) && !a.Hi.Less(b) }
func (a Interval) Within(b Interval) bool { return b.Has(a.Lo) && b.Has(a.Hi) }

// Meet is the intersection, and Hull the least interval that holds both. Only Meet allows an empty operand.

func (a Interval) Meet(b Interval) Interval { return Interval{a.Lo.Max(b.Lo), a.Hi.Min(b.Hi)} }
func (a Interval) Hull(b Interval) Interval { return Interval{a.Lo.Min(b.Lo), a.Hi.Max(b.Hi)} }
func (a Interval) Add(b Interval) Interval  { return Interval{a.Lo.Add(b.Lo), a.Hi.Add(b.Hi)} }
func (a Interval) Sub(b Interval) Interval  { return Interval{a.Lo.Sub(b.Hi), a.Hi.Sub(b.Lo)} }
func (a Interval) Neg() Interval            { return Interval{a.Hi.Neg(), a.Lo.Neg()} }

// Corners returns the range of op over a and b, for an op that is monotone in
// each operand there.
func (a Interval) Corners(b Interval, op func(x, y Bound) Bound) Interval {
	return Point(op(a.Lo, b.Lo)).Hull(Point(op(a.Lo, b.Hi))).Hull(Point(op(a.Hi, b.Lo))).Hull(Point(op(a.Hi, b.Hi)))
}

// Without removes b from a if b is one of its ends. An interval cannot express a hole.
func (a Interval) Without(b Bound) Interval {
	if a.Lo == b {
		a.Lo = b.Add(Signed(1))
	} else if a.Hi == b {
		a.Hi = b.Sub(Signed(1))
	}
	return a
}

// Widen returns grown, with each bound that lies outside a moved outwards to the nearest of the sorted thresholds, or
// else to the limit. Thresholds keep a variable that takes a few constant values from being widened to its whole type.
func (a Interval) Widen(grown, limit Interval, thresholds []Bound) Interval {
	if grown.Lo.Less(a.Lo) {
		i, found := slices.BinarySearchFunc(thresholds, grown.Lo, Bound.Compare)
		if !found {
			grown.Lo = limit.Lo
			if i > 0 {
				grown.Lo = thresholds[i-1].Max(limit.Lo)
			}
		}
	}
	if a.Hi.Less(grown.Hi) {
		i, _ := slices.BinarySearchFunc(thresholds, grown.Hi, Bound.Compare)
		grown.Hi = limit.Hi
		if i < len(thresholds) {
			grown.Hi = thresholds[i].Min(limit.Hi)
		}
	}
	return grown
}

// Intervals is the lattice of intervals, ordered by inclusion.
type Intervals struct{}

func (Intervals) Bottom() Interval              { return Between(1, 0) } // empty
func (Intervals) Copy(_, src Interval) Interval { return src }

func (Intervals) Join(dst, src Interval) (Interval, bool) {
	switch {
	case src.Empty():
		return dst, false
	case dst.Empty():
		return src, true
	}
	hull := dst.Hull(src)
	return hull, hull != dst
}

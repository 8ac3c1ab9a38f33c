package valuerange

// The analysis is Cousot and Cousot's interval analysis, with one difference
// constraint for each value. Intervals have very long ascending chains, so it
// ends only because loop heads are widened: see widen.go.

import (
	"cmp"
	"go/constant"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

type interval = monotone.Interval

// A fact bounds the measure of a value: an integer itself, a boolean as 0 or 1,
// or the length of a string or slice.
type fact struct {
	interval
	base     *valueflow.Value // if set, this measure minus that of base lies in distance
	distance interval
}

type (
	env   = valueflow.Env[fact]
	state = valueflow.State[fact]
)

var zero, one = monotone.Signed(0), monotone.Signed(1)

// A domain is the lattice for one width of int.
type domain struct{ word uint8 }

var wide, narrow = domain{64}, domain{32}

func (domain) Bottom() fact          { return fact{interval: monotone.Intervals{}.Bottom()} }
func (domain) Copy(_, src fact) fact { return src }

func (domain) Join(dst, src fact) (fact, bool) {
	if src.Empty() {
		return dst, false
	} else if dst.Empty() {
		return src, true
	}
	joined := fact{interval: dst.Hull(src.interval)}
	if dst.base != nil && dst.base == src.base {
		joined.base, joined.distance = dst.base, dst.distance.Hull(src.distance)
	}
	return joined, joined != dst
}

func isMeasured(v *valueflow.Value) bool {
	return v.Class == valueflow.Integer || v.Class == valueflow.Bool || isSequence(v)
}

func isSequence(v *valueflow.Value) bool {
	return v.Class == valueflow.String || v.Class == valueflow.SliceClass
}

// limit is the range that the type of v allows.
func (d domain) limit(v *valueflow.Value) interval {
	switch bits := cmp.Or(v.Bits, d.word); {
	case v.Class == valueflow.Bool:
		return interval{Hi: one}
	case isSequence(v) || v.Op == valueflow.Len || v.Op == valueflow.Count:
		return interval{Hi: monotone.Unsigned(1<<(d.word-1) - 1)}
	case v.Class != valueflow.Integer: // perhaps an integer of unknown type
		return interval{Lo: monotone.Signed(-1 << 63), Hi: monotone.Unsigned(1<<64 - 1)}
	case v.Unsigned:
		return interval{Hi: monotone.Unsigned(1<<bits - 1)}
	default:
		return monotone.Between(-1<<(bits-1), 1<<(bits-1)-1)
	}
}

func (d domain) Default(v *valueflow.Value) fact {
	limit := d.limit(v)
	var measure monotone.Bound
	switch {
	case !isMeasured(v), v.Op != valueflow.Const && !v.IsArray():
		return fact{interval: limit}
	case v.Constant() == nil:
	case v.Class == valueflow.Bool:
		if constant.BoolVal(v.Constant()) {
			measure = one
		}
	case v.Class == valueflow.String:
		measure = monotone.Signed(int64(len(constant.StringVal(v.Constant()))))
	default:
		n, exact := constant.Int64Val(v.Constant())
		if measure = monotone.Signed(n); !exact {
			u, _ := constant.Uint64Val(v.Constant())
			measure = monotone.Unsigned(u)
		}
	}
	if !limit.Has(measure) { // the code compiles only where int is wider
		return fact{interval: limit}
	}
	return fact{interval: monotone.Point(measure)}
}

// longestChain bounds how many bases are followed, since they may form a cycle.
const longestChain = 4

// rangeOf returns the range of v, tightened by what is known of its bases.
func rangeOf(v *valueflow.Value, e env) interval {
	known := e.Get(v)
	result, distance := known.interval, interval{}
	for i := 0; i < longestChain && known.base != nil; i++ {
		distance = distance.Add(known.distance)
		known = e.Get(known.base)
		result = result.Meet(known.Add(distance))
	}
	return result
}

// difference returns the range of x - y.
func difference(x, y *valueflow.Value, e env) interval {
	result := rangeOf(x, e).Sub(rangeOf(y, e))
	if x.Op == valueflow.Const || y.Op == valueflow.Const {
		return result
	}
	var fromX interval
	for i := 0; i <= longestChain && x != nil; i++ {
		var fromY interval
		for j, at := 0, y; j <= longestChain && at != nil; j++ {
			if at == x {
				result = result.Meet(fromX.Sub(fromY))
			}
			known := e.Get(at)
			at, fromY = known.base, fromY.Add(known.distance)
		}
		known := e.Get(x)
		x, fromX = known.base, fromX.Add(known.distance)
	}
	return result
}

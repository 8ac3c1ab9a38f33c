// Package ranges is the domain of bounds on integers and lengths.
package ranges

// The analysis is Cousot and Cousot's interval analysis, with one difference
// constraint for each value. Intervals have very long ascending chains, so it
// ends only because loop heads are widened: see widen.go.

import (
	"cmp"
	"go/constant"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Fact bounds the measure of a value: an integer itself, a boolean as 0 or 1,
// or the length of a string or slice.
type Fact struct {
	monotone.Interval
	Base     *valueflow.Value // if set, this measure minus that of Base lies in Distance
	Distance monotone.Interval
}

type (
	Env   = valueflow.Env[Fact]
	State = valueflow.State[Fact]
)

var zero, one = monotone.Signed(0), monotone.Signed(1)

// A Domain is the lattice for one width of int.
type Domain struct {
	word uint8 // the width of int, in bits
}

// Wide and Narrow are the domains for a 64-bit and a 32-bit int. A proof must hold in both.
var Wide, Narrow = Domain{64}, Domain{32}

func (Domain) Bottom() Fact          { return Fact{Interval: monotone.Intervals{}.Bottom()} }
func (Domain) Copy(_, src Fact) Fact { return src }

func (Domain) Join(dst, src Fact) (Fact, bool) {
	if src.Empty() {
		return dst, false
	} else if dst.Empty() {
		return src, true
	}
	joined := Fact{Interval: dst.Hull(src.Interval)}
	if dst.Base != nil && dst.Base == src.Base {
		joined.Base = dst.Base
		joined.Distance = dst.Distance.Hull(src.Distance)
	}
	return joined, joined != dst
}

// IsMeasured reports whether the domain has facts about v.
func IsMeasured(v *valueflow.Value) bool {
	return v.Class == valueflow.Integer || v.Class == valueflow.Bool || IsSequence(v)
}

// IsSequence reports whether the measure of v is its length.
func IsSequence(v *valueflow.Value) bool {
	return v.Class == valueflow.String || v.Class == valueflow.SliceClass
}

// Limit is the range that the type of v allows.
func (d Domain) Limit(v *valueflow.Value) monotone.Interval {
	switch bits := cmp.Or(v.Bits, d.word); {
	case v.Class == valueflow.Bool:
		return monotone.Interval{Hi: one}
	case IsSequence(v) || v.Is(valueflow.Len, valueflow.Count):
		return monotone.Interval{Hi: monotone.Unsigned(1<<(d.word-1) - 1)}
	case v.Class != valueflow.Integer: // perhaps an integer of unknown type
		return monotone.Interval{Lo: monotone.Signed(-1 << 63), Hi: monotone.Unsigned(1<<64 - 1)}
	case v.Unsigned:
		return monotone.Interval{Hi: monotone.Unsigned(1<<bits - 1)}
	default:
		return monotone.Between(-1<<(bits-1), 1<<(bits-1)-1)
	}
}

// Safe is the range in which v has the value that arithmetic gives, whatever the type argument.
func (d Domain) Safe(v *valueflow.Value) monotone.Interval {
	if v.Least == 0 {
		return d.Limit(v)
	}
	return d.Limit(&valueflow.Value{Shape: valueflow.Shape{Class: v.Class, Bits: v.Least, Unsigned: v.Unsigned}})
}

// Default returns what is known of v before anything is learned.
func (d Domain) Default(v *valueflow.Value) Fact { return Fact{Interval: d.defaultRange(v)} }

// defaultRange returns the measure of a constant or an array, and otherwise the limit of the type of v.
func (d Domain) defaultRange(v *valueflow.Value) monotone.Interval {
	limit := d.Limit(v)
	var measure monotone.Bound
	switch {
	case !IsMeasured(v), v.Op != valueflow.Const && !v.IsArray():
		return limit
	case v.Constant() == nil: // nil has length 0
	case v.Class == valueflow.Bool:
		if constant.BoolVal(v.Constant()) {
			measure = one
		}
	case v.Class == valueflow.String:
		measure = monotone.Signed(int64(len(constant.StringVal(v.Constant()))))
	default:
		n, exact := constant.Int64Val(v.Constant())
		measure = monotone.Signed(n)
		if !exact {
			u, _ := constant.Uint64Val(v.Constant())
			measure = monotone.Unsigned(u)
		}
	}
	if !limit.Has(measure) { // the code compiles only where int is wider
		return limit
	}
	return monotone.Point(measure)
}

// longestChain bounds how many bases are followed, since they may form a cycle.
const longestChain = 4

// lookup returns the range of v without regard to its base. If v has a base, it also returns the fact about v.
func lookup(v *valueflow.Value, e Env) (own monotone.Interval, based *Fact) {
	switch known := e.Learned(v); {
	case known == nil:
		return e.Domain().(Domain).defaultRange(v), nil
	case known.Base == nil:
		return known.Interval, nil
	default:
		return known.Interval, known
	}
}

// Of returns the range of v, tightened by what is known of its bases.
func Of(v *valueflow.Value, e Env) monotone.Interval {
	result, based := lookup(v, e)
	var own, distance monotone.Interval
	for i := 0; i < longestChain && based != nil; i++ {
		distance = distance.Add(based.Distance)
		own, based = lookup(based.Base, e)
		result = result.Meet(own.Add(distance))
	}
	return result
}

// Difference returns the range of x - y.
func Difference(x, y *valueflow.Value, e Env) monotone.Interval {
	result := Of(x, e).Sub(Of(y, e))
	if x.Op == valueflow.Const || y.Op == valueflow.Const {
		return result
	}
	toBase := func(v *valueflow.Value, distance monotone.Interval) (*valueflow.Value, monotone.Interval) {
		if known := e.Learned(v); known != nil {
			return known.Base, distance.Add(known.Distance)
		}
		return nil, distance
	}
	// Wherever the chains of bases from x and y meet, the two distances to that value bound x - y.
	var fromX monotone.Interval
	for i := 0; i <= longestChain && x != nil; i++ {
		var fromY monotone.Interval
		for j, at := 0, y; j <= longestChain && at != nil; j++ {
			if at == x {
				result = result.Meet(fromX.Sub(fromY))
			}
			at, fromY = toBase(at, fromY)
		}
		x, fromX = toBase(x, fromX)
	}
	return result
}

package constprop

// The analysis is Wegman and Zadeck's conditional constant propagation, run
// densely so that a branch can teach a constant. Each value is in a flat lattice:
//
//	      any value
//	   /   /     \   \
//	…  0   1     2   3  …
//	   \   \     /   /
//	       no value
//
// A value rises at most twice and an edge becomes feasible once, so it ends.

import (
	"go/constant"
	"math"
	"strconv"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A datum is a run-time value, to be read according to its [valueflow.Shape].
type datum struct {
	bits uint64 // 0 or 1; an integer, extended to 64 bits; or a float64
	text string

	// origin is where it was made. It is set only to word a finding, as it keeps more paths apart.
	origin *valueflow.Value
}

type (
	fact  = monotone.FlatValue[datum]
	env   = valueflow.Env[fact]
	state = valueflow.State[fact]
)

var unknown = monotone.Flat[datum]{}.Top()

type domain struct {
	monotone.Flat[datum]
	traced bool // data carry their origins
}

func (d domain) Default(v *valueflow.Value) fact {
	if v.Op != valueflow.Const || v.Constant() == nil {
		return unknown
	}
	var c datum
	switch v.Class {
	case valueflow.Bool:
		c = boolean(constant.BoolVal(v.Constant()))
	case valueflow.String:
		c.text = constant.StringVal(v.Constant())
	case valueflow.Integer:
		n, exact := constant.Int64Val(v.Constant())
		if c.bits = uint64(n); !exact {
			c.bits, _ = constant.Uint64Val(v.Constant())
		}
	case valueflow.Float:
		x, _ := constant.Float64Val(constant.ToFloat(v.Constant()))
		if v.Bits == 32 {
			narrow, _ := constant.Float32Val(constant.ToFloat(v.Constant()))
			x = float64(narrow)
		}
		c = float(x+0, v.Shape) // a constant is never -0
	default:
		return unknown
	}
	return d.made(c, v)
}

func (d domain) made(c datum, at *valueflow.Value) fact {
	if c.origin = nil; d.traced {
		c.origin = at
	}
	return monotone.Exactly(c)
}

func boolean(b bool) datum {
	if b {
		return datum{bits: 1}
	}
	return datum{}
}

// float rounds x to the given shape. All NaNs are one datum; the two zeros are not.
func float(x float64, shape valueflow.Shape) datum {
	if shape.Bits == 32 {
		x = float64(float32(x))
	}
	if math.IsNaN(x) {
		x = math.NaN()
	}
	return datum{bits: math.Float64bits(x)}
}

func (c datum) float() float64 { return math.Float64frombits(c.bits) }

// format writes c as Go source, apart from the floats that have no literal.
func (c datum) format(shape valueflow.Shape) string {
	switch {
	case shape.Class == valueflow.Bool:
		return strconv.FormatBool(c.bits != 0)
	case shape.Class == valueflow.String:
		return strconv.Quote(c.text)
	case shape.Class == valueflow.Float:
		return strconv.FormatFloat(c.float(), 'g', -1, int(shape.Bits))
	case shape.Unsigned:
		return strconv.FormatUint(c.bits, 10)
	}
	return strconv.FormatInt(int64(c.bits), 10)
}

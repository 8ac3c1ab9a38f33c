// Package constants is the domain of values that are one constant.
package constants

// The analysis is Wegman and Zadeck's conditional constant propagation, run
// densely so that a branch can teach a constant. Each value is in a flat lattice:
//
//	      any value
//	   /   /     \   \
//	…  0   1     2   3  …
//	   \   \     /   /
//	       no value
//
// A value rises at most twice and an edge becomes feasible once, so the solving ends.

import (
	"go/constant"
	"math"
	"strconv"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Datum is a run-time value, to be read according to its [valueflow.Shape].
type Datum struct {
	bits uint64 // 0 or 1; an integer, extended to 64 bits; or a float64
	text string // the value of a string

	// Origin is the value that made the datum. It is set only to word a finding, since data with different origins are
	// unequal, which keeps more paths apart.
	Origin *valueflow.Value
}

type (
	// A Fact is what is known of one value: an element of the flat lattice.
	Fact  = monotone.FlatValue[Datum]
	Env   = valueflow.Env[Fact]
	State = valueflow.State[Fact]
)

// Unknown is the fact that says nothing.
var Unknown = monotone.Flat[Datum]{}.Top()

// Domain implements [valueflow.Domain].
type Domain struct {
	monotone.Flat[Datum]
	Traced bool // data carry their origins
}

// Default returns what is known of v before anything is learned: its value if it is a constant, and otherwise nothing.
func (d Domain) Default(v *valueflow.Value) Fact {
	if v.Op != valueflow.Const || v.Constant() == nil {
		return Unknown
	}
	var c Datum
	switch v.Class {
	case valueflow.Bool:
		c = Boolean(constant.BoolVal(v.Constant()))
	case valueflow.String:
		c.text = constant.StringVal(v.Constant())
	case valueflow.Integer:
		n, exact := constant.Int64Val(v.Constant())
		c.bits = uint64(n)
		if !exact {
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
		return Unknown
	}
	return d.withOrigin(c, v)
}

// withOrigin returns the fact that a value is c. origin is the constant, step or test that has made it so, which a
// message can cite; it is kept only if d is traced.
func (d Domain) withOrigin(c Datum, origin *valueflow.Value) Fact {
	c.Origin = nil
	if d.Traced {
		c.Origin = origin
	}
	return monotone.Exactly(c)
}

// Boolean returns b as a datum.
func Boolean(b bool) Datum {
	if b {
		return Datum{bits: 1}
	}
	return Datum{}
}

// IsTrue reads c as a boolean.
func (c Datum) IsTrue() bool { return c.bits != 0 }

// Measure returns the value of c if it is an integer, or its length if it is a string.
func (c Datum) Measure(shape valueflow.Shape) monotone.Bound {
	switch {
	case shape.Class == valueflow.String:
		return monotone.Signed(int64(len(c.text)))
	case shape.Unsigned:
		return monotone.Unsigned(c.bits)
	}
	return monotone.Signed(int64(c.bits))
}

// HasLiteral reports whether Go source can spell c.
func (c Datum) HasLiteral(shape valueflow.Shape) bool {
	const negativeZero = 1 << 63
	return shape.Class != valueflow.Float || isFinite(c.float()) && c.bits != negativeZero
}

// Brief is like Format, but cuts a long string short.
func (c Datum) Brief(shape valueflow.Shape) string {
	const longest = 24
	if runes := []rune(c.text); len(runes) > longest {
		c.text = string(runes[:longest]) + "…"
	}
	return c.Format(shape)
}

// float rounds x to the given shape. All NaNs are one datum; the two zeros are not.
func float(x float64, shape valueflow.Shape) Datum {
	if shape.Bits == 32 {
		x = float64(float32(x))
	}
	if math.IsNaN(x) {
		x = math.NaN()
	}
	return Datum{bits: math.Float64bits(x)}
}

func (c Datum) float() float64 { return math.Float64frombits(c.bits) }

// Format writes c as Go source, apart from the floats that have no literal.
func (c Datum) Format(shape valueflow.Shape) string {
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

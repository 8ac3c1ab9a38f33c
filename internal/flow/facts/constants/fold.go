package constants

import (
	"cmp"
	"go/token"
	"math"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// This file does the arithmetic of the domain. A step is one operation of valueflow's form, and a shape is the kind,
// width and sign of its type.

// longestString keeps a loop that doubles a string from filling the memory.
const longestString = 1 << 10

// fold computes the step v from its operands as compiled Go does; y is ignored if v has only one. It fails if that
// would panic, or if the result depends on the architecture or on a type argument.
func fold(v *valueflow.Value, x, y Datum) (Datum, bool) {
	if !v.IsComparison() && (v.Least != 0 || v.Args[0].Least != 0) {
		return Datum{}, false // a type parameter of several widths, so the result may wrap in only some
	}
	wide, ok := foldAt(64, v, x, y)
	if !ok || !isWord(v) && !isWord(v.Args[0]) {
		return wide, ok
	}
	// The result involves an int, so it counts only if both widths agree on it.
	narrow, ok := foldAt(32, v, x, y)
	return wide, ok && narrow == wide
}

// isWord reports whether v is an int, uint or uintptr, whose width depends on the architecture.
func isWord(v *valueflow.Value) bool { return v.Class == valueflow.Integer && v.Bits == 0 }

// wrap truncates n to the width of shape, and extends it to 64 bits again. word is the width of int.
func wrap(n uint64, shape valueflow.Shape, word uint8) Datum {
	spare := 64 - cmp.Or(shape.Bits, word)
	if shape.Unsigned {
		return Datum{bits: n << spare >> spare}
	}
	return Datum{bits: uint64(int64(n) << spare >> spare)}
}

// foldAt is like fold, for one width of int.
func foldAt(word uint8, v *valueflow.Value, x, y Datum) (Datum, bool) {
	operand := v.Args[0].Shape
	switch {
	case v.Class == valueflow.Other || operand.Class == valueflow.Other:
		return Datum{}, false
	case v.Op == valueflow.Len:
		return Datum{bits: uint64(len(x.text))}, true
	case v.Op == valueflow.Convert:
		return convert(x, operand, v.Shape, word)
	case v.Op == valueflow.Unary:
		return unary(v.Token(), x, operand, word)
	case v.IsComparison():
		return Boolean(compare(x, v.Token(), y, operand)), true
	case v.Is(valueflow.Min, valueflow.Max):
		if operand.Class == valueflow.Float && v.Op == valueflow.Min {
			return float(min(x.float(), y.float()), operand), true
		} else if operand.Class == valueflow.Float {
			return float(max(x.float(), y.float()), operand), true
		} else if compare(x, token.LSS, y, operand) != (v.Op == valueflow.Min) { // y is the one to pick
			x = y
		}
		return Datum{bits: x.bits, text: x.text}, true
	case operand.Class == valueflow.String: // concatenation
		return Datum{text: x.text + y.text}, len(x.text)+len(y.text) <= longestString
	case operand.Class == valueflow.Float:
		return floatArithmetic(x.float(), v.Token(), y.float(), operand)
	}
	n, ok := integerArithmetic(x.bits, v.Token(), y.bits, operand.Unsigned, v.Args[1].Unsigned)
	return wrap(n, operand, word), ok
}

func unary(op token.Token, x Datum, shape valueflow.Shape, word uint8) (Datum, bool) {
	switch {
	case op == token.NOT:
		return Boolean(x.bits == 0), true
	case shape.Class == valueflow.Float:
		return float(-x.float(), shape), true
	case op == token.SUB:
		return wrap(-x.bits, shape, word), true
	}
	return wrap(^x.bits, shape, word), op == token.XOR
}

func compare(x Datum, op token.Token, y Datum, shape valueflow.Shape) bool {
	switch {
	case shape.Class == valueflow.String:
		return ordered(x.text, op, y.text)
	case shape.Class == valueflow.Float:
		return ordered(x.float(), op, y.float())
	case shape.Unsigned:
		return ordered(x.bits, op, y.bits)
	}
	return ordered(int64(x.bits), op, int64(y.bits))
}

func ordered[T cmp.Ordered](x T, op token.Token, y T) bool {
	switch op {
	case token.EQL:
		return x == y
	case token.NEQ:
		return x != y
	case token.LSS:
		return x < y
	case token.LEQ:
		return x <= y
	case token.GTR:
		return x > y
	}
	return x >= y
}

// integerArithmetic computes x op y in 64 bits, or returns false if that panics. unsigned describes x, and
// unsignedCount describes the y of a shift.
func integerArithmetic(x uint64, op token.Token, y uint64, unsigned, unsignedCount bool) (uint64, bool) {
	switch op {
	case token.ADD:
		return x + y, true
	case token.SUB:
		return x - y, true
	case token.MUL:
		return x * y, true
	case token.AND:
		return x & y, true
	case token.OR:
		return x | y, true
	case token.XOR:
		return x ^ y, true
	case token.AND_NOT:
		return x &^ y, true
	case token.SHL, token.SHR:
		switch valid := unsignedCount || int64(y) >= 0; {
		case op == token.SHL:
			return x << y, valid
		case unsigned:
			return x >> y, valid
		default:
			return uint64(int64(x) >> y), valid
		}
	}
	switch {
	case y == 0:
		return 0, false
	case op == token.QUO && unsigned:
		return x / y, true
	case op == token.QUO:
		return uint64(int64(x) / int64(y)), true
	case unsigned:
		return x % y, true
	}
	return uint64(int64(x) % int64(y)), true
}

// floatArithmetic computes x op y, or returns false if the result depends on the architecture. It may compute a float32
// operation in float64, since rounding twice gives the same result there.
func floatArithmetic(x float64, op token.Token, y float64, shape valueflow.Shape) (Datum, bool) {
	switch op {
	case token.ADD:
		return float(x+y, shape), true
	case token.SUB:
		return float(x-y, shape), true
	case token.QUO:
		return float(x/y, shape), true
	}
	// What is left is a product. Some architectures fuse it with a later sum and skip its rounding,
	// so only an exact product is the same everywhere.
	product := float(float64(x*y), shape)
	isOrdinary := func(x float64) bool { return isFinite(x) && x != 0 }
	special := !isOrdinary(x) || !isOrdinary(y)
	// FMA yields the rounding error of the product, unless the product is so small that the error underflows.
	return product, special || math.Abs(product.float()) > 0x1p-900 && math.FMA(x, y, -product.float()) == 0
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// convert converts the number x between shapes, or returns false if the result depends on the architecture.
func convert(x Datum, from, to valueflow.Shape, word uint8) (Datum, bool) {
	switch {
	case from.Class == valueflow.Integer && to.Class == valueflow.Integer:
		return wrap(x.bits, to, word), true
	case from.Class == valueflow.Float && to.Class == valueflow.Float:
		return float(x.float(), to), true
	case from.Class == valueflow.Float:
		// The result is up to the architecture unless the value fits.
		whole := math.Trunc(x.float())
		if to.Unsigned && whole >= 0 && whole < 0x1p64 {
			return Datum{bits: uint64(whole)}, wrap(uint64(whole), to, word).bits == uint64(whole)
		}
		n := uint64(int64(whole))
		fitsSigned := !to.Unsigned && whole >= -0x1p63 && whole < 0x1p63
		return Datum{bits: n}, fitsSigned && wrap(n, to, word).bits == n
	case to.Bits == 32 && from.Unsigned:
		return float(float64(float32(x.bits)), to), true
	case to.Bits == 32:
		return float(float64(float32(int64(x.bits))), to), true
	case from.Unsigned:
		return float(float64(x.bits), to), true
	}
	return float(float64(int64(x.bits)), to), true
}

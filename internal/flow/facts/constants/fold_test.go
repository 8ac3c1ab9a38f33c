package constants

import (
	"fmt"
	"go/token"
	"math"
	"reflect"
	"strconv"
	"testing"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// These tests compare folding with the operators as the compiler compiles them here.

type (
	integer interface {
		int | int8 | int16 | int32 | int64 | uint | uint8 | uint16 | uint32 | uint64 | uintptr
	}
	number interface{ integer | float32 | float64 }
	basic  interface{ number | string | bool }
)

func shapeOf[T basic]() valueflow.Shape {
	switch t := reflect.TypeFor[T](); t.Kind() {
	case reflect.Bool:
		return valueflow.Shape{Class: valueflow.Bool}
	case reflect.String:
		return valueflow.Shape{Class: valueflow.String}
	case reflect.Float32, reflect.Float64:
		return valueflow.Shape{Class: valueflow.Float, Bits: uint8(t.Bits())}
	case reflect.Int, reflect.Uint, reflect.Uintptr:
		return valueflow.Shape{Class: valueflow.Integer, Unsigned: t.Kind() != reflect.Int}
	default:
		return valueflow.Shape{Class: valueflow.Integer, Bits: uint8(t.Bits()), Unsigned: t.Kind() >= reflect.Uint}
	}
}

func datumOf[T basic](x T) Datum {
	switch v := reflect.ValueOf(x); {
	case v.CanInt():
		return Datum{bits: uint64(v.Int())}
	case v.CanUint():
		return Datum{bits: v.Uint()}
	case v.CanFloat():
		return float(v.Float(), shapeOf[T]())
	case v.Kind() == reflect.Bool:
		return Boolean(v.Bool())
	default:
		return Datum{text: v.String()}
	}
}

func boundaries[T number]() (values []T) {
	if shapeOf[T]().Class == valueflow.Float {
		for _, x := range []float64{
			0, 1, 0.1, 0.5, 3, 127, 128, 255.9, 1 << 24, 1<<24 + 1, 1 << 31, 1 << 53, 1 << 63,
			1e-45, 5e-324, math.MaxFloat32, math.MaxFloat64, math.Inf(1), math.NaN(),
		} {
			values = append(values, T(x), T(-x))
		}
		return values
	}
	for _, shift := range []int{0, 1, 3, 5, 6, 7, 8, 15, 16, 24, 31, 32, 53, 63} {
		n := uint64(1) << shift
		values = append(values, T(n-1), T(n), T(n+1), T(-n))
	}
	return values
}

// agree checks one operation on all pairs. Folding may decline only where mayDecline says so.
func agree[X, Y, R basic](
	t *testing.T, op valueflow.Op, tok token.Token, xs []X, ys []Y, compiled func(X, Y) R, mayDecline func(X, Y) bool,
) {
	left, right := &valueflow.Value{Shape: shapeOf[X]()}, &valueflow.Value{Shape: shapeOf[Y]()}
	v := valueflow.NewOperation(op, tok, shapeOf[R](), left, right)
	run := func(x X, y Y) (result R, returned bool) {
		defer func() { _ = recover() }()
		return compiled(x, y), true
	}
	for _, x := range xs {
		for _, y := range ys {
			want, returned := run(x, y)
			got, folded := foldAt(strconv.IntSize, v, datumOf(x), datumOf(y))
			wrong := folded && (!returned || got != datumOf(want))
			excused := mayDecline != nil && mayDecline(x, y)
			missed := !folded && returned && !excused
			if wrong || missed {
				t.Errorf("op %d %v on %T(%[3]v), %T(%[4]v): folded %t to %s, but Go gives %s",
					op, tok, x, y, folded, got.Format(v.Shape), fmt.Sprint(want, returned))
				return
			}
		}
	}
}

func agreeOrdered[T number | string](t *testing.T, xs []T) {
	for tok, f := range map[token.Token]func(x, y T) bool{
		token.EQL: func(x, y T) bool { return x == y }, token.NEQ: func(x, y T) bool { return x != y },
		token.LSS: func(x, y T) bool { return x < y }, token.LEQ: func(x, y T) bool { return x <= y },
		token.GTR: func(x, y T) bool { return x > y }, token.GEQ: func(x, y T) bool { return x >= y },
	} {
		agree(t, valueflow.Binary, tok, xs, xs, f, nil)
	}
	agree(t, valueflow.Binary, token.ADD, xs, xs, func(x, y T) T { return x + y }, nil)
	agree(t, valueflow.Min, 0, xs, xs, func(x, y T) T { return min(x, y) }, nil)
	agree(t, valueflow.Max, 0, xs, xs, func(x, y T) T { return max(x, y) }, nil)
}

func agreeConversion[From, To number](t *testing.T) {
	to := shapeOf[To]()
	convert := func(x From, _ bool) To { return To(x) }
	agree(t, valueflow.Convert, 0, boundaries[From](), []bool{false}, convert, func(x From, _ bool) bool {
		outside := float64(To(x)) != math.Trunc(float64(x)) || math.Abs(float64(x)) >= 1<<63
		return shapeOf[From]().Class == valueflow.Float && to.Class == valueflow.Integer && outside
	})
}

func agreeNumber[T number](t *testing.T) {
	xs := boundaries[T]()
	agreeOrdered(t, xs)
	agree(t, valueflow.Unary, token.SUB, xs, xs[:1], func(x, _ T) T { return -x }, nil)
	agree(t, valueflow.Binary, token.SUB, xs, xs, func(x, y T) T { return x - y }, nil)
	agree(t, valueflow.Binary, token.QUO, xs, xs, func(x, y T) T { return x / y }, nil)
	agree(t, valueflow.Binary, token.MUL, xs, xs, func(x, y T) T { return x * y }, func(x, y T) bool {
		small := func(n T) bool { return float64(n) == math.Trunc(float64(n)) && math.Abs(float64(n)) < 256 }
		return shapeOf[T]().Class == valueflow.Float && !(small(x) && small(y))
	})
	for _, convert := range []func(*testing.T){
		agreeConversion[T, int], agreeConversion[T, int8], agreeConversion[T, int16],
		agreeConversion[T, int32], agreeConversion[T, int64],
		agreeConversion[T, uint], agreeConversion[T, uint8], agreeConversion[T, uint16],
		agreeConversion[T, uint32], agreeConversion[T, uint64],
		agreeConversion[T, uintptr], agreeConversion[T, float32], agreeConversion[T, float64],
	} {
		convert(t)
	}
}

func agreeShifts[T, Count integer](t *testing.T) {
	values, counts := boundaries[T](), boundaries[Count]()
	agree(t, valueflow.Binary, token.SHL, values, counts, func(x T, n Count) T { return x << n }, nil)
	agree(t, valueflow.Binary, token.SHR, values, counts, func(x T, n Count) T { return x >> n }, nil)
}

func agreeInteger[T integer](t *testing.T) {
	agreeNumber[T](t)
	agreeShifts[T, int8](t)
	agreeShifts[T, uint64](t)
	xs := boundaries[T]()
	agree(t, valueflow.Unary, token.XOR, xs, xs[:1], func(x, _ T) T { return ^x }, nil)
	for tok, f := range map[token.Token]func(x, y T) T{
		token.REM: func(x, y T) T { return x % y },
		token.AND: func(x, y T) T { return x & y }, token.OR: func(x, y T) T { return x | y },
		token.XOR: func(x, y T) T { return x ^ y }, token.AND_NOT: func(x, y T) T { return x &^ y },
	} {
		agree(t, valueflow.Binary, tok, xs, xs, f, nil)
	}
}

func TestFoldingAgreesWithCompiledGo(t *testing.T) {
	for _, test := range []func(*testing.T){
		agreeInteger[int], agreeInteger[int8], agreeInteger[int16], agreeInteger[int32], agreeInteger[int64],
		agreeInteger[uint], agreeInteger[uint8], agreeInteger[uint16], agreeInteger[uint32],
		agreeInteger[uint64], agreeInteger[uintptr],
		agreeNumber[float32], agreeNumber[float64],
	} {
		test(t)
	}
	texts := []string{"", "a", "ab", "b", "\xff", "é"}
	truths := []bool{false, true}
	agreeOrdered(t, texts)
	agree(t, valueflow.Len, 0, texts, truths, func(s string, _ bool) int { return len(s) }, nil)
	agree(t, valueflow.Unary, token.NOT, truths, truths, func(x, _ bool) bool { return !x }, nil)
	agree(t, valueflow.Binary, token.EQL, truths, truths, func(x, y bool) bool { return x == y }, nil)
	agree(t, valueflow.Binary, token.NEQ, truths, truths, func(x, y bool) bool { return x != y }, nil)
}

func TestWordsFoldOnlyWhereBothWidthsAgree(t *testing.T) {
	word := &valueflow.Value{Shape: shapeOf[int]()}
	sum := valueflow.NewOperation(valueflow.Binary, token.ADD, word.Shape, word, word)
	if _, ok := fold(sum, datumOf(math.MaxInt32), datumOf(1)); ok {
		t.Error("MaxInt32 + 1 was folded as an int")
	}
	if got, ok := fold(sum, datumOf(math.MaxInt32), datumOf(-1)); !ok || got != datumOf(math.MaxInt32-1) {
		t.Errorf("MaxInt32 - 1 gives %v, %t", got, ok)
	}
}

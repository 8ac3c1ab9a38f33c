//go:build unix

// Package probe holds the assertions that the oracle plants. It is copied into
// the program under test, and imports so little that most of the standard
// library can import it. Each assertion takes the number of its claim, id, and
// passes its operand through.
package probe

import (
	"syscall"
	"unsafe"
)

// The states of a claim. It starts at zero, for not yet reached, and only rises.
const (
	Executed     = 1
	Contradicted = 2
)

var (
	// State holds the state of each claim, by its number.
	State [1 << 21]uint8

	// Scrambling makes dead stores store something else, and turns the other assertions off.
	Scrambling = env("MFPLINT_SCRAMBLE") != ""

	// Only, unless it is negative, is the number of the only store that is scrambled.
	Only = -1

	// Calm says that this run has no panic when nothing is scrambled. Only a program that can repeat a run knows that,
	// so in others it stays false.
	Calm bool

	// Recovered is set when a function with a dropped error stops a panic.
	Recovered bool

	// log names a file that gets a line for each change of state, for programs that cannot report State. The oracle
	// sets it by replacing the text of this declaration.
	log = ""
)

func env(name string) string {
	value, _ := syscall.Getenv(name)
	return value
}

// record raises the state of a claim, and logs the change if there is a log.
func record(id int, state uint8) {
	if State[id] >= state {
		return
	}
	State[id] = state
	if log == "" {
		return
	}
	// The line holds the state and then id. It is formatted by hand, since this package cannot import strconv.
	line := []byte("0 0000000\n")
	line[0] += state
	for i := len(line) - 2; id > 0; i, id = i-1, id/10 {
		line[i] += byte(id % 10)
	}
	if fd, err := syscall.Open(log, syscall.O_WRONLY|syscall.O_APPEND|syscall.O_CLOEXEC, 0); err == nil {
		_, _ = syscall.Write(fd, line)
		_ = syscall.Close(fd)
	}
}

// Assert records whether a claim holds.
func Assert(id int, holds bool) {
	switch {
	case Scrambling:
	case holds:
		record(id, Executed)
	default:
		record(id, Contradicted)
	}
}

// Passing records whether the claim holds, and returns v.
func Passing[T any](id int, v T, holds bool) T {
	Assert(id, holds)
	return v
}

// Equal asserts that v equals want.
func Equal[T comparable](id int, v, want T) T { return Passing(id, v, v == want) }

// Float is like Equal, but tells 0 from -0, whose reciprocals are +Inf and -Inf.
func Float[T ~float32 | ~float64](id int, v, want T) T {
	return Passing(id, v, v == want && 1/v == 1/want)
}

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// Range asserts that lo <= v <= hi.
func Range[T integer](id int, v, lo, hi T) T { return Passing(id, v, lo <= v && v <= hi) }

// Int is Range for the commonest type. Generic calls are slow to compile.
func Int(id, v, lo, hi int) int { return Range(id, v, lo, hi) }

// Len asserts that lo <= len(v) <= hi.
func Len[S ~[]E, E any](id int, v S, lo, hi int) S {
	return Passing(id, v, lo <= len(v) && len(v) <= hi)
}

// StringLen is Len for strings.
func StringLen[S ~string](id int, v S, lo, hi int) S {
	return Passing(id, v, lo <= len(v) && len(v) <= hi)
}

// Unfilled asserts that v starts with n elements whose bytes are all zero.
func Unfilled[S ~[]E, E any](id int, v S, n int) S {
	if len(v) < n {
		return Passing(id, v, false)
	}
	var bits byte
	for _, b := range unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(v))), uintptr(n)*unsafe.Sizeof(v[0])) {
		bits |= b
	}
	return Passing(id, v, bits == 0)
}

// Nil asserts that (v == nil) == want. It relies on a value of any type that has a nil being nil exactly when its first
// word is.
func Nil[T any](id int, v T, want bool) T {
	return Passing(id, v, (*(*unsafe.Pointer)(unsafe.Pointer(&v)) == nil) == want)
}

// Satisfies asserts that test(v) is true.
func Satisfies[T any](id int, v T, test func(T) bool) T { return Passing(id, v, test(v)) }

// Then returns v. Its second argument is an assertion that must follow the call which gives v.
func Then[T, U any](v T, _ U) T { return v }

// Other returns v or, when the store with the number id is being scrambled, another value. For a type that [Change]
// does not know, that is the zero value.
func Other[T any](id int, v T) (other T) {
	chosen := Only < 0 || Only == id
	if !Scrambling || !chosen {
		return v
	}
	record(id, Executed)
	if ok := Change(&v); ok {
		return v
	}
	return other
}

// OtherIfCalm is like Other, but scrambles only if [Calm] is set. It is for a store whose value may be seen after a
// panic.
func OtherIfCalm[T any](id int, v T) T {
	if !Calm {
		return v
	}
	return Other(id, v)
}

// Recover returns v, the result of recover, and sets [Recovered] if there was a panic.
func Recover(v interface{}) interface{} {
	if v != nil {
		Recovered = true
	}
	return v
}

// Change gives the variable that p points to another value, and reports whether it knew how. A program that may import
// reflect can replace it with a more general function.
var Change = func(p any) bool {
	switch p := p.(type) {
	case *bool:
		*p = !*p
	case *string:
		*p += "?"
	case *error:
		if *p == nil {
			*p = syscall.EINVAL
		} else {
			*p = nil
		}
	case *int, *int8, *int16, *int32, *int64, *uint, *uint8, *uint16, *uint32, *uint64:
		*(*[2]*byte)(unsafe.Pointer(&p))[1] ^= 1 // flips a bit of the integer, which p's second word points to
	case *float64:
		*p = 1.5 - *p
	default:
		return false
	}
	return true
}

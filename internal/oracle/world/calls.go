package world

// This file holds helpers that generated functions call. Many let them write a variable in the middle of an expression.

// Put stores through a pointer. It has a result so that it can be an operand.
func Put[T any](p *T, v T) int {
	*p = v
	return 1
}

// Swap stores through a pointer, and returns what was there.
func Swap[T any](p *T, v T) (old T) {
	old = *p
	*p = v
	return old
}

// Call calls f at once.
func Call[T any](f func() T) T { return f() }

// Second returns its second argument.
func Second[A, B any](_ A, b B) B { return b }

// Sum is variadic.
func Sum(terms ...int) (sum int) {
	for _, n := range terms {
		sum += n
	}
	return sum
}

// Absorb recovers from a panic. Goroutines defer it, since their panics would end the program.
func Absorb() { notePanic(recover()) }

// Panicked says whether the world has stopped a panic since it was made.
var Panicked bool

// notePanic sets Panicked if recovered, the result of recover, shows a panic, and reports whether it does.
func notePanic(recovered any) (panicked bool) {
	if recovered != nil {
		Panicked = true
	}
	return recovered != nil
}

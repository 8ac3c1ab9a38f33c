package world

// This file declares the types of the variables in generated functions. Package generate names their fields and methods
// in its templates, so the two must change together.

// S is the struct that generated functions use most.
type S struct {
	A, B int
	Ok   bool
	Next *S
	Err  error
	In   struct{ A int }
}

// Bump changes its receiver.
func (s *S) Bump() { s.A++ }

// Step changes its receiver, and has a result.
func (s *S) Step() int {
	s.A = s.A + 1
	s.Ok = !s.Ok
	return s.B
}

// Each is an iterator that changes its receiver.
func (s *S) Each(yield func(int) bool) {
	if yield(s.Step()) {
		yield(s.A)
	}
	s.B++
}

// Sum reads a copy of its receiver.
func (s S) Sum() int { return s.A + s.B }

// Plus reads a copy of its receiver, which its argument may have changed.
func (s S) Plus(n int) int { return s.Sum() + n }

// A Stepper hides a pointer.
type Stepper interface{ Step() int }

// A Count is a number whose address a method call takes.
type Count int

// Step changes its receiver.
func (c *Count) Step() int {
	*c++
	return 1
}

// A Bag holds a slice and an array.
type Bag struct {
	N    int
	List []int
	Row  [3]int
}

// Both embeds by value and by pointer.
type Both struct {
	S
	*Bag
}

// A Row is the named array with which generic functions are instantiated.
type Row [3]int

// A Box has a method whose signature depends on its type argument.
type Box[T any] struct{ Value T }

// Put is for type assertions to look for.
func (Box[T]) Put(T) {}

// Fault is an error.
type Fault int

func (Fault) Error() string { return "fault" }

// A Flaw is an error that may wrap another. A nil pointer to one is an error too.
type Flaw struct{ Cause error }

func (*Flaw) Error() string { return "flaw" }

func (f *Flaw) Unwrap() error {
	if f == nil {
		return nil
	}
	return f.Cause
}

// Global is a variable that any call may change.
var Global int

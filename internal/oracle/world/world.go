// Package world is what generated functions run in. It is copied beside them.
// A World supplies their inputs, and digests all that they let it see: it
// mixes that into one hash, so two runs behaved alike if their digests are equal.
package world

import "reflect"

// A World is the environment of one run of one function. Its lists hold the memory that has escaped to it.
type World struct {
	seed   uint64 // the state of the pseudo-random generator
	Digest uint64 // a hash of all that the world has seen

	ints     []*int
	structs  []*S
	slices   [][]int
	others   []reflect.Value // pointers and maps of other types
	sent     []chan int      // the channels that Out has returned
	closures []func()
	poking   bool // Poke is calling the closures, and must not call them recursively
	burnt    int  // the number of calls of Burn
}

// NewWorld returns the world with the given number, which decides all its inputs. It also resets [Global] and
// [Panicked], so only one world can be in use at a time.
func NewWorld(n uint64) *World {
	Global = 0
	Panicked = false
	return &World{seed: n*0x9E3779B97F4A7C15 + 1}
}

// below returns a pseudo-random number in [0, n).
func (w *World) below(n int) int {
	w.seed = w.seed*6364136223846793005 + 1442695040888963407
	return int(w.seed>>33) % n
}

// Int returns an input that is mostly small, and sometimes at the edge of a type. The methods below return inputs of
// the types that they are named for.
func (w *World) Int() int64 {
	edges := [...]int64{-1, -2, 127, -128, 255, 256, 1<<31 - 1, -1 << 31, 1<<32 - 1, 1<<63 - 1, -1 << 63}
	if w.below(5) == 0 {
		return edges[w.below(len(edges))]
	}
	return int64(w.below(4))
}

func (w *World) Bool() bool     { return w.below(2) == 0 }
func (w *World) String() string { return "abab"[:w.below(4)] }

func (w *World) Float() float64 {
	zero := 0.0 // a variable, since no constant is -0, NaN or infinite
	return [...]float64{0, -zero, 1, 0.1, 2.5, zero / zero, 1 / zero}[w.below(7)]
}

func (w *World) Err() error {
	if w.Bool() {
		return [...]error{Fault(0), Fault(1), &Flaw{}, &Flaw{Cause: Fault(1)}, (*Flaw)(nil)}[w.below(5)]
	}
	return nil
}

func (w *World) Any() any { return [...]any{nil, 1, "a", Fault(0), w.Struct(), []int{1}}[w.below(6)] }

func (w *World) Map() map[int]int {
	if w.below(8) == 0 {
		return nil
	}
	return map[int]int{w.below(3): 1}
}

// pick returns nil, or a value in *known so that aliases are common, or else fresh, which it remembers.
func pick[T any](w *World, known *[]T, fresh T) (none T) {
	choice := w.below(10)
	switch {
	case choice == 0:
		return none
	case choice < 6 && len(*known) > 0:
		return (*known)[w.below(len(*known))]
	}
	remember(known, fresh)
	return fresh
}

// remember appends thing to *known unless the list is full. The lists are bounded since kept closures may keep more
// each time that they run.
func remember[T any](known *[]T, thing T) {
	if len(*known) < 8 {
		*known = append(*known, thing)
	}
}

func (w *World) Struct() *S { return pick(w, &w.structs, &S{A: w.below(3), Next: &S{}}) }

func (w *World) Slice() []int {
	return pick(w, &w.slices, []int{0, 1, 2, 3, 4}[:1+w.below(5)])
}

// Pointer often points into a struct or a slice, or to Global, so that values of different types share memory.
func (w *World) Pointer() *int {
	s := w.Struct()
	if s != nil && w.Bool() {
		return [...]*int{&s.A, &s.B, &s.In.A, &Global}[w.below(4)]
	}
	slice := w.Slice()
	if len(slice) > 0 && w.Bool() {
		return &slice[0]
	}
	return pick(w, &w.ints, new(int))
}

// Pair is a call with two results.
func (w *World) Pair() (int, error) { return int(w.Int()), w.Err() }

// Chan returns a channel that is ready to receive from, to send to, or both.
func (w *World) Chan() chan int {
	c := make(chan int, 2)
	for range w.below(3) {
		c <- w.below(3)
	}
	return c
}

// Filled returns a closed channel that may hold values.
func (w *World) Filled() <-chan int {
	c := w.Chan()
	close(c)
	return c
}

// Out sees n, and returns a channel with room for one value, which it sees later.
func (w *World) Out(n int) chan<- int {
	w.mix(n)
	w.sent = append(w.sent, make(chan int, 1))
	return w.sent[len(w.sent)-1]
}

// Seq is an iterator that calls Poke before each iteration and afterwards.
func (w *World) Seq(yield func(int) bool) {
	defer w.Poke()
	for i := range w.below(4) {
		w.Poke()
		if !yield(i) {
			return
		}
	}
}

// Keep lets a pointer, slice, map or closure escape to the world, which reads, changes or calls it in Poke.
func (w *World) Keep(thing any) {
	switch thing := thing.(type) {
	case *int:
		remember(&w.ints, thing)
	case *S:
		remember(&w.structs, thing)
	case []int:
		remember(&w.slices, thing)
	case func():
		remember(&w.closures, thing)
	case func() int:
		remember(&w.closures, func() { w.mix(thing()) })
	default:
		remember(&w.others, reflect.ValueOf(thing))
	}
}

// Do calls f, and does not keep it.
func (w *World) Do(f func()) { f() }

// Stir is Poke with a result.
func (w *World) Stir() int {
	w.Poke()
	return w.below(3)
}

// Poke reads all that has escaped, changes some of it, calls the kept closures, and now and then panics.
func (w *World) Poke() {
	w.Observe()
	change := func(p *int) {
		if p != nil && w.Bool() {
			*p = w.below(4)
		}
	}
	change(&Global)
	for _, p := range w.ints {
		change(p)
	}
	for _, s := range w.structs {
		if s != nil && w.Bool() {
			s.A = w.below(4)
			s.Ok = w.Bool()
			s.Err = w.Err()
			s.Next = w.structs[0]
		}
	}
	for _, s := range w.slices {
		for i := range s {
			change(&s[i])
		}
	}
	for _, v := range w.others {
		if !v.IsNil() && w.Bool() {
			w.change(v)
		}
	}
	if !w.poking {
		w.poking = true
		defer func() { w.poking = false }()
		for _, closure := range w.closures {
			closure()
		}
	}
	if w.below(24) == 0 {
		panic("poked")
	}
}

// Burn panics after 60 calls. It bounds a loop without adding an exit that an analysis could see.
func (w *World) Burn() {
	w.burnt++
	if w.burnt > 60 {
		panic("burnt")
	}
}

// Guard is a deferred call that sometimes recovers.
func (w *World) Guard() {
	if w.Bool() {
		notePanic(recover())
	}
}

// Annotate is a deferred call that reads and sets a variable.
func (w *World) Annotate(err *error) {
	w.See(*err)
	*err = w.Err()
}

// Run calls f, and returns the digest of all that could be seen of it.
func (w *World) Run(f func(*World) (int, error)) (digest uint64) {
	defer func() {
		w.See(notePanic(recover()))
		w.Observe()
		digest = w.Digest
	}()
	n, err := f(w)
	w.See(n)
	w.See(err)
	w.Poke() // the kept closures show what f has left in its variables
	return
}

// Package monotone holds lattices and the solvers of monotone dataflow
// frameworks (Kildall 1973; Kam and Ullman 1977). It knows nothing of Go source.
//
// States are joined upwards from bottom, so a lower state is a more precise
// one. A must-analysis uses the dual powerset.
//
// # Example
//
// An analysis is a [Problem]: a [Graph], a [Lattice] of states, and a transfer function for each step of a node.
// This one finds the live variables of a program with three nodes, of one step each:
//
//	0: x = 1
//	1: y = x; if … goto 1
//	2: return y
//
// A state is a set of variables. Facts flow backward, and each step kills what it writes and generates what it reads:
//
//	x, y := Only(0), Only(1)
//	succs := [][]int{{1}, {1, 2}, {}}
//	effects := []Effect{{Kill: x}, {Kill: y, Gen: x}, {Gen: y}}
//	live := MFP(&Problem[Bits]{
//		Graph:     NewGraph(3, func(n int) int { return len(succs[n]) }, func(n, i int) int { return succs[n][i] }),
//		Direction: Backward,
//		Lattice:   May{Size: 2},
//		Boundary:  NewBits(2), // nothing is live after the return
//		Steps:     func(node int) int { return 1 },
//		Transfer:  GenKill(func(node, step int) Effect { return effects[node] }),
//	})
//
// In and Out follow the flow of facts, not of control. So live.In(1) is {x, y}, the variables that are live after
// node 1, and live.Out(1) is {x}, those that are live before it.
//
// [Problem] says what an analysis must guarantee. [MFP], the maximal fixed point, is the usual solver. Three others
// keep more paths apart, at a higher cost: Kam and Ullman's [Algorithm2], property simulation in [Simulate], and
// [MOP], the meet over all paths.
package monotone

// A Lattice is a join-semilattice over S. Join must be idempotent, commutative
// and associative, with Bottom as its identity.
//
// Join and Copy may reuse the storage of dst, as append does, and never keep
// or change src. The zero S is a valid dst for Copy.
type Lattice[S any] interface {
	Bottom() S
	// Join returns the least upper bound, and whether it differs from dst.
	Join(dst, src S) (S, bool)
	Copy(dst, src S) S
}

// Clone returns a copy of s that shares no storage with it.
func Clone[S any](l Lattice[S], s S) S {
	var fresh S
	return l.Copy(fresh, s)
}

// Below reports whether a ⊑ b.
func Below[S any](l Lattice[S], a, b S) bool {
	_, changed := l.Join(Clone(l, b), a)
	return !changed
}

// Equal reports whether a and b are the same element.
func Equal[S any](l Lattice[S], a, b S) bool {
	return Below(l, a, b) && Below(l, b, a)
}

// TwoPoint is the lattice false ⊑ true.
type TwoPoint struct{}

func (TwoPoint) Bottom() bool                    { return false }
func (TwoPoint) Join(dst, src bool) (bool, bool) { return dst || src, src && !dst }
func (TwoPoint) Copy(_, src bool) bool           { return src }

// A Level is the height of an element of a flat lattice.
type Level uint8

const (
	NoValue  Level = iota // bottom: no execution has brought a value yet
	OneValue              // every execution brings the same value
	AnyValue              // top: the values differ, or are not known
)

// A FlatValue is an element of [Flat]. Value is set only at level OneValue.
type FlatValue[T comparable] struct {
	Level Level
	Value T
}

// Exactly returns the element that stands for v alone.
func Exactly[T comparable](v T) FlatValue[T] { return FlatValue[T]{OneValue, v} }

// Flat is the lattice in which distinct values of T are incomparable.
type Flat[T comparable] struct{}

func (Flat[T]) Bottom() FlatValue[T]                  { return FlatValue[T]{} }
func (Flat[T]) Top() FlatValue[T]                     { return FlatValue[T]{Level: AnyValue} }
func (Flat[T]) Copy(_, src FlatValue[T]) FlatValue[T] { return src }

func (f Flat[T]) Join(dst, src FlatValue[T]) (FlatValue[T], bool) {
	switch {
	case src.Level == NoValue || dst.Level == AnyValue || dst == src:
		return dst, false
	case dst.Level == NoValue:
		return src, true
	}
	return f.Top(), true
}

// A Pair is an element of a [Product].
type Pair[A, B any] struct {
	First  A
	Second B
}

// Product orders pairs by component.
type Product[A, B any] struct {
	First  Lattice[A]
	Second Lattice[B]
}

func (p Product[A, B]) Bottom() Pair[A, B] {
	return Pair[A, B]{p.First.Bottom(), p.Second.Bottom()}
}

func (p Product[A, B]) Join(dst, src Pair[A, B]) (Pair[A, B], bool) {
	first, firstChanged := p.First.Join(dst.First, src.First)
	second, secondChanged := p.Second.Join(dst.Second, src.Second)
	return Pair[A, B]{first, second}, firstChanged || secondChanged
}

func (p Product[A, B]) Copy(dst, src Pair[A, B]) Pair[A, B] {
	return Pair[A, B]{p.First.Copy(dst.First, src.First), p.Second.Copy(dst.Second, src.Second)}
}

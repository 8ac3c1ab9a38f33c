package monotone

import (
	"iter"
	"math/bits"
)

// Bits is a set of small integers, of a size fixed by [NewBits].
type Bits []uint64

// A Span is the half-open run of members [From, To).
type Span struct{ From, To int }

// Only returns the span that holds i alone.
func Only(i int) Span { return Span{i, i + 1} }

// NewBits returns an empty set with room for the members below size.
func NewBits(size int) Bits { return make(Bits, (size+63)/64) }

// Has, Add and Remove need i to be below the size. Member i is bit i&63 of word i>>6.

func (b Bits) Has(i int) bool { return b[i>>6]&(1<<(i&63)) != 0 }
func (b Bits) Add(i int)      { b[i>>6] |= 1 << (i & 63) }
func (b Bits) Remove(i int)   { b[i>>6] &^= 1 << (i & 63) }

// mask selects the members of s that lie in the given word.
func (s Span) mask(word int) uint64 {
	from := max(s.From-word<<6, 0)
	to := min(s.To-word<<6, 64)
	return (1<<to - 1) &^ (1<<from - 1)
}

// AddSpan adds every member of s.
func (b Bits) AddSpan(s Span) {
	for w := s.From >> 6; w<<6 < s.To; w++ {
		b[w] |= s.mask(w)
	}
}

// RemoveSpan removes every member of s.
func (b Bits) RemoveSpan(s Span) {
	for w := s.From >> 6; w<<6 < s.To; w++ {
		b[w] &^= s.mask(w)
	}
}

// HasAny reports whether some member of s is in b.
func (b Bits) HasAny(s Span) bool {
	for w := s.From >> 6; w<<6 < s.To; w++ {
		if b[w]&s.mask(w) != 0 {
			return true
		}
	}
	return false
}

// RemoveAll removes the members of other, which may be nil.
func (b Bits) RemoveAll(other Bits) {
	for w, word := range other {
		b[w] &^= word
	}
}

// Within yields the members of b that lie in s, in increasing order.
func (b Bits) Within(s Span) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w := s.From >> 6; w<<6 < s.To; w++ {
			for word := b[w] & s.mask(w); word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// All yields the members of b in increasing order.
func (b Bits) All() iter.Seq[int] { return b.Within(Span{0, len(b) << 6}) }

// May is the powerset of {0 … Size-1}, joined by union.
type May struct{ Size int }

func (m May) Bottom() Bits          { return NewBits(m.Size) }
func (May) Copy(dst, src Bits) Bits { return append(dst[:0], src...) }

func (May) Join(dst, src Bits) (Bits, bool) {
	var gained uint64
	for w, word := range src {
		gained |= word &^ dst[w]
		dst[w] |= word
	}
	return dst, gained != 0
}

// Must is the dual of [May]: bottom is the full set, and join is intersection.
type Must struct{ Size int }

func (Must) Copy(dst, src Bits) Bits { return append(dst[:0], src...) }

func (m Must) Bottom() Bits {
	full := NewBits(m.Size)
	full.AddSpan(Span{0, m.Size})
	return full
}

func (Must) Join(dst, src Bits) (Bits, bool) {
	var lost uint64
	for w, word := range src {
		lost |= dst[w] &^ word
		dst[w] &= word
	}
	return dst, lost != 0
}

// An Effect removes Kill from a set and then adds Gen.
type Effect struct{ Kill, Gen Span }

// GenKill makes the transfer function of a gen/kill framework, which is
// distributive whatever the effects are.
func GenKill(effect func(node, step int) Effect) Transfer[Bits] {
	return func(node, step int, state Bits) (Bits, bool) {
		e := effect(node, step)
		state.RemoveSpan(e.Kill)
		state.AddSpan(e.Gen)
		return state, true
	}
}

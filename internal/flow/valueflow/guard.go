package valueflow

import (
	"iter"
	"slices"

	"github.com/mfplint/mfplint/internal/monotone"
)

// A Guard is an edge of a branch that every path to some block has taken.
type Guard struct {
	Block *Block // the block that ends in the branch
	Facts []Fact // what the edge teaches
}

// Guards yields the guards of block, nearest first.
func (f *Graph) Guards(block *Block) iter.Seq[Guard] {
	return func(yield func(Guard) bool) {
		for guard, certain := range f.Approaches(block) {
			if certain && !yield(guard) {
				return
			}
		}
	}
}

// Approaches is like [Graph.Guards], and yields each guard as certain. Where every path passes a block that several
// branches lead to, such as the body of if a || b, it also yields each of those edges, as not certain.
func (f *Graph) Approaches(block *Block) iter.Seq2[Guard, bool] {
	isUnguarded := func(e monotone.Edge) bool { return f.Blocks[e.From].Branch == nil || f.Flow.Retreats(e) }
	return func(yield func(guard Guard, certain bool) bool) {
		// Climb the dominator tree, passing over each block that a jump or a retreating edge enters.
		for at := block.Index; at > 0; at = f.dominators()[at] {
			in := f.Flow.In(at)
			if slices.ContainsFunc(in, isUnguarded) {
				continue
			}
			for _, e := range in {
				from := f.Blocks[e.From]
				if !yield(Guard{from, from.Branch.Teaches[e.Index]}, len(in) == 1) {
					return
				}
			}
		}
	}
}

// Dominates reports whether every path from the entry to b passes through a.
func (f *Graph) Dominates(a, b *Block) bool {
	parent := f.dominators()
	at := b.Index
	for at >= 0 && f.Flow.Before(a.Index, at) {
		at = parent[at]
	}
	return at == a.Index
}

// Dominator returns the immediate dominator of b, or nil if there is none.
func (f *Graph) Dominator(b *Block) *Block {
	if parent := f.dominators()[b.Index]; parent >= 0 {
		return f.Blocks[parent]
	}
	return nil
}

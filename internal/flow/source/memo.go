package source

import "sync"

// A Memo keeps one lazily computed value on each owner, which is a *[Package] or a *[Func]. The value is stored in the
// owner, and so is freed with it. A Memo is safe for concurrent use.
type Memo[Owner interface{ kept() *memos }, T any] struct {
	compute func(Owner) T
}

// NewMemo returns a memo of compute.
func NewMemo[Owner interface{ kept() *memos }, T any](compute func(Owner) T) *Memo[Owner, T] {
	return &Memo[Owner, T]{compute}
}

// Get computes the value for owner once. If that panics, the next Get tries again.
func (m *Memo[Owner, T]) Get(owner Owner) T {
	kept := owner.kept()
	kept.mu.Lock()
	var own *cell[Owner, T]
	for _, c := range kept.cells {
		if c, ok := c.(*cell[Owner, T]); ok && c.memo == m {
			own = c
			break
		}
	}
	if own == nil {
		own = &cell[Owner, T]{memo: m}
		kept.cells = append(kept.cells, own)
	}
	kept.mu.Unlock()

	// Compute under the cell's own lock, so that one memo can ask for another of the same owner.
	own.Lock()
	defer own.Unlock()
	if !own.isSet {
		own.value = m.compute(owner)
		own.isSet = true
	}
	return own.value
}

// memos holds the cells of one owner, which are too few for a map to pay.
type memos struct {
	mu    sync.Mutex
	cells []sync.Locker // each is a *cell, with its own type arguments
}

func (m *memos) kept() *memos { return m }

// A cell holds the value of one memo for one owner.
type cell[Owner interface{ kept() *memos }, T any] struct {
	sync.Mutex
	memo  *Memo[Owner, T]
	isSet bool
	value T
}

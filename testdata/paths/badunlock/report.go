// Package badunlock holds unlocks of a mutex that is not held, or is held in the other mode.
package badunlock

import (
	"sync"

	"paths/store"
)

type board struct {
	mu     sync.RWMutex
	scores map[string]int
	final  bool
}

// DefersWrongMode takes the read lock and defers the release of the write lock.
func (b *board) DefersWrongMode(player string) int {
	b.mu.RLock()
	defer b.mu.Unlock() // want `badunlock: this unlocks b\.mu in the other mode: it is read-locked since line 18, on the way out at line 20`
	return b.scores[player]
}

// ReadUnlockAfterUpgrade still releases the read lock after it has changed to the write lock.
func (b *board) ReadUnlockAfterUpgrade(player string) {
	b.mu.RLock()
	if _, ok := b.scores[player]; !ok {
		b.mu.RUnlock()
		b.mu.Lock()
		b.scores[player] = 0
	}
	b.mu.RUnlock() // want `badunlock: this unlocks b\.mu in the other mode: it is locked since line 28`
}

// ExplicitAndDeferred unlocks by hand on one exit, so that the deferred unlock is the second.
func (b *board) ExplicitAndDeferred(player string) error {
	b.mu.Lock()
	defer b.mu.Unlock() // want `badunlock: this unlocks b\.mu, which is already released since line 39, on the way out at line 40`
	if b.final {
		b.mu.Unlock()
		return store.ErrClosed
	}
	b.scores[player]++
	return nil
}

// CalleeAlreadyReleased unlocks after a method of another package has done so.
func CalleeAlreadyReleased(s *store.Shelf, it *store.Item) {
	s.Lock()
	if !s.Closed {
		s.AddAndUnlock(it)
	}
	s.Unlock() // want `badunlock: this unlocks s\.Mutex, which is already released since line 50`
}

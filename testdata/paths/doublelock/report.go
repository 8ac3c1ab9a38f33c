// Package doublelock holds mutexes that are locked while they are already held.
package doublelock

import (
	"sync"

	"paths/store"
)

type ledger struct {
	mu      sync.Mutex
	entries []int
	frozen  bool
}

func (l *ledger) reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries = nil
}

func (l *ledger) archive(save func([]int)) {
	save(l.entries)
	l.reset()
}

type rates struct {
	mu     sync.RWMutex
	byCode map[string]float64
	shared bool
}

func (r *rates) get(code string) float64 {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return r.byCode[code]
}

type account struct {
	book *ledger
	name string
}

// CallsLockingMethod calls a method that takes the mutex which it holds.
func (l *ledger) CallsLockingMethod(amount int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.entries) >= 100 {
		l.reset() // want `doublelock: l\.reset locks l\.mu, which is already locked since line 46 when len\(l\.entries\) >= 100 is true \(line 48\)`
	}
	l.entries = append(l.entries, amount)
}

// TwoCallsDeep reaches the second lock through a method that takes none itself.
func (l *ledger) TwoCallsDeep(save func([]int)) {
	l.mu.Lock()
	l.frozen = true
	l.archive(save) // want `doublelock: l\.archive, through reset, locks l\.mu, which is already locked since line 56`
	l.mu.Unlock()
}

// AcrossPackages holds the shelf while it calls a method that locks it.
func AcrossPackages(s *store.Shelf, it *store.Item) int {
	s.Lock()
	defer s.Unlock()
	s.Items = append(s.Items, it)
	return s.Count() // want `doublelock: s\.Count locks s\.Mutex, which is already locked since line 64`
}

// RecursiveReadLock deadlocks if a writer arrives between its two read locks.
func (r *rates) RecursiveReadLock(from, to string) float64 {
	r.mu.RLock()
	defer r.mu.RUnlock()
	base := r.byCode[from]
	return base / r.get(to) // want `doublelock: r\.get read-locks r\.mu, which is already read-locked since line 72: that deadlocks if a writer comes between`
}

// UpgradesInPlace asks for the write lock while it still holds the read lock.
func (r *rates) UpgradesInPlace(code string) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	if _, ok := r.byCode[code]; !ok {
		r.mu.Lock() // want `doublelock: this locks r\.mu, which is already read-locked since line 80 when ok is false \(line 82\)`
		r.byCode[code] = 1
		r.mu.Unlock()
	}
}

// LockForUnlock has Lock where the early exit meant Unlock.
func (l *ledger) LockForUnlock(amount int) bool {
	l.mu.Lock()
	if l.frozen {
		l.mu.Lock() // want `doublelock: this locks l\.mu, which is already locked since line 91 when l\.frozen is true \(line 92\)`
		return false
	}
	l.entries = append(l.entries, amount)
	l.mu.Unlock()
	return true
}

// ThroughField locks the ledger that a field points to, and calls its locking method.
func (a *account) ThroughField() {
	a.book.mu.Lock()
	defer a.book.mu.Unlock()
	if !a.book.frozen {
		a.book.reset() // want `doublelock: a\.book\.reset locks a\.book\.mu, which is already locked since line 103 when a\.book\.frozen is false \(line 105\)`
	}
}

// HeldOnOnePath calls the locking method also on the path that has taken the lock.
func (r *rates) HeldOnOnePath(code string) float64 {
	if r.shared {
		r.mu.Lock()
		defer r.mu.Unlock()
	}
	return r.get(code) // want `doublelock: r\.get locks r\.mu, which is already locked since line 113`
}

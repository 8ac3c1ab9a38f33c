package driver

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
)

// cores is a semaphore that serves the most urgent waiter first. It also bounds
// memory, since only a unit that holds a core has syntax trees.
type cores struct {
	mu      sync.Mutex
	free    int
	waiting []waiter // by rising urgency
}

// A waiter is a goroutine that is blocked in [cores.acquire].
type waiter struct {
	urgency int64
	turn    chan struct{} // closed when it is given a core
}

// acquire blocks until the caller has a core. A higher urgency is served sooner.
func (c *cores) acquire(urgency int64) {
	c.mu.Lock()
	if c.free > 0 {
		c.free--
		c.mu.Unlock()
		return
	}
	w := waiter{urgency, make(chan struct{})}
	i, _ := slices.BinarySearchFunc(c.waiting, w, func(a, b waiter) int { return cmp.Compare(a.urgency, b.urgency) })
	c.waiting = slices.Insert(c.waiting, i, w)
	c.mu.Unlock()
	<-w.turn
}

// release hands the caller's core to the most urgent waiter, or else frees it.
func (c *cores) release() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if last := len(c.waiting) - 1; last >= 0 {
		close(c.waiting[last].turn)
		c.waiting = c.waiting[:last]
	} else {
		c.free++
	}
}

// tryAcquire takes a core if one is free, which implies that no unit is waiting, and reports whether it did.
func (c *cores) tryAcquire() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.free == 0 {
		return false
	}
	c.free--
	return true
}

// eachUntil is like [cores.each], but starts no more work once ctx is cancelled, and then returns its error.
func (c *cores) eachUntil(ctx context.Context, n int, work func(i int)) error {
	c.each(n, func(i int) {
		if ctx.Err() == nil {
			work(i)
		}
	})
	return ctx.Err()
}

// each calls work(i) for each i in [0, n), on the core that its caller holds and on any that fall idle.
// If work panics, each panics in the caller's goroutine once all the workers have stopped.
func (c *cores) each(n int, work func(i int)) {
	if n == 1 {
		work(0)
		return
	}
	var next atomic.Int64    // the first index that no worker has taken
	var working atomic.Int64 // the number of workers, each of which holds a core
	var panicked atomic.Pointer[string]
	done := make(chan struct{})
	var drain func()
	drain = func() {
		defer func() {
			if cause := recover(); cause != nil {
				panicked.Store(new(fmt.Sprint(cause)))
			}
			remaining := working.Add(-1)
			if remaining == 0 {
				close(done) // the last to finish leaves its core to the caller
			} else {
				c.release()
			}
		}()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			// Cores fall idle at any time, so look for one before each item but the last.
			if i+1 < n {
				if ok := c.tryAcquire(); ok {
					working.Add(1)
					go drain()
				}
			}
			work(i)
		}
	}
	working.Add(1)
	drain()
	<-done
	if panicked.Load() != nil {
		panic(*panicked.Load())
	}
}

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

type waiter struct {
	urgency int64
	turn    chan struct{}
}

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

// tryAcquire takes a core only if no unit is waiting for it.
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

// each does work for each number below n, on the core of its caller and on any that fall idle.
// A panic in the work is one in the caller.
func (c *cores) each(n int, work func(i int)) {
	if n == 1 {
		work(0)
		return
	}
	var next, working atomic.Int64
	var panicked atomic.Pointer[string]
	done := make(chan struct{})
	var drain func()
	drain = func() {
		defer func() {
			if cause := recover(); cause != nil {
				panicked.Store(new(fmt.Sprint(cause)))
			}
			if working.Add(-1) == 0 {
				close(done) // the last to finish leaves its core to the caller
			} else {
				c.release()
			}
		}()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if i+1 < n && c.tryAcquire() {
				working.Add(1)
				go drain()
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

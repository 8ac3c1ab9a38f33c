package driver

import (
	"cmp"
	"os"
	"runtime"
	"slices"
	"sync"
)

// schedule processes all the units on all cores. Of those that can start, the
// one with the most work waiting behind it goes first.
func (r *run) schedule() {
	urgency := map[*unit]int64{}
	for _, u := range slices.Backward(r.units) {
		u.ready = make(chan struct{})
		for _, name := range u.meta.CompiledGoFiles {
			if info, err := os.Stat(name); err == nil {
				urgency[u] += info.Size()
			}
		}
		for _, dep := range u.imports {
			urgency[dep] = max(urgency[dep], urgency[u])
		}
	}

	cores := &cores{free: runtime.GOMAXPROCS(0)}
	var all sync.WaitGroup
	var reporting sync.Mutex
	done := 0
	for _, u := range r.units {
		all.Go(func() {
			for _, dep := range u.imports {
				<-dep.ready
			}
			if u.base != nil && r.followsPaths {
				<-u.base.ready
			}
			cores.acquire(urgency[u])
			cached := r.process(u)
			cores.release()
			if r.Progress != nil {
				reporting.Lock()
				defer reporting.Unlock()
				done++
				r.Progress(Progress{u.meta.ID, cached, done, len(r.units)})
			}
		})
	}
	all.Wait()
}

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

package driver

import (
	"context"
	"os"
	"runtime"
	"slices"
	"sync"

	"github.com/mfplint/mfplint/internal/driver/cache"
)

// schedule processes all the units on all cores. Of those that can start, the
// one with the most work waiting behind it goes first.
func (r *run) schedule(ctx context.Context) {
	// The urgency of a unit is the bytes of source on the heaviest chain of importers that starts with it.
	// Importers come first in this loop, so each has its total before it passes that on.
	urgency := map[*unit]int64{}
	for _, u := range slices.Backward(r.units) {
		u.ready = make(chan struct{})
		u.done = make(chan struct{})
		for _, name := range u.meta.CompiledGoFiles {
			if info, err := os.Stat(name); err == nil {
				urgency[u] += info.Size()
			}
		}
		for _, dep := range u.imports {
			urgency[dep] = max(urgency[dep], urgency[u])
		}
	}

	r.cores.free = runtime.GOMAXPROCS(0)
	var all sync.WaitGroup
	var reporting sync.Mutex
	done := 0
	for _, u := range r.units {
		all.Go(func() {
			for _, dep := range u.imports {
				<-dep.ready
			}
			if u.base != nil {
				<-u.base.done
			}
			r.cores.acquire(urgency[u])
			cached := r.process(ctx, u)
			r.cores.release()
			close(u.done)
			if u.base != nil {
				r.releaseAfterVariant(u.base)
			}
			if r.Progress != nil {
				reporting.Lock()
				defer reporting.Unlock()
				done++
				r.Progress(Progress{
					ID: u.meta.ID, Cached: cached, Done: done, Total: len(r.units),
					Files: u.filesChecked, Functions: int(u.funcsLinted.Load()),
				})
			}
		})
	}
	all.Wait()
}

// releaseAfterVariant lets go of what only the test variant of base needed, which the garbage collector would otherwise
// scan until the run ends.
func (r *run) releaseAfterVariant(base *unit) {
	base.forVariant = nil
	isInCache := base.key != cache.Key{}
	if isInCache && !base.exchangesSummaries {
		base.Exports = nil
		base.key = cache.Key{} // so a later run loads the whole entry again
	}
}

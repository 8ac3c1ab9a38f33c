// Package lockleak holds exits that keep a mutex which the other exits release.
package lockleak

import (
	"context"
	"errors"
	"log"
	"sync"

	"paths/store"
)

var errFull = errors.New("registry is full")

type registry struct {
	mu      sync.Mutex
	names   map[string]int
	stopped bool

	routeMu sync.RWMutex
	routes  map[string]string
}

func (r *registry) lock()   { r.mu.Lock() }
func (r *registry) unlock() { r.mu.Unlock() }

// FailureExit returns the error of the announcement with the mutex held.
func (r *registry) FailureExit(name string, announce func(string) error) error {
	r.mu.Lock()
	if r.stopped {
		r.mu.Unlock()
		return store.ErrClosed
	}
	if err := announce(name); err != nil {
		return err // want `lockleak: this returns with r\.mu still locked since line 29 when r\.stopped is false \(line 30\) and err != nil is true \(line 34\); other paths release it, as at line 38`
	}
	r.names[name]++
	r.mu.Unlock()
	return nil
}

// CancelledInSelect leaves through the cancellation case with the mutex held.
func (r *registry) CancelledInSelect(ctx context.Context, out chan<- int) error {
	r.mu.Lock()
	select {
	case <-ctx.Done():
		return ctx.Err() // want `lockleak: this returns with r\.mu still locked since line 44; other paths release it, as at line 50`
	case out <- len(r.names):
	}
	r.mu.Unlock()
	return nil
}

// ReadLockOnMiss keeps the read lock when the route is unknown.
func (r *registry) ReadLockOnMiss(path string) (string, bool) {
	r.routeMu.RLock()
	target, ok := r.routes[path]
	if !ok {
		return "", false // want `lockleak: this returns with r\.routeMu still read-locked since line 56 when ok is false \(line 58\); other paths release it, as at line 61`
	}
	r.routeMu.RUnlock()
	return target, true
}

// DeferComesTooLate returns once before the unlock is deferred.
func (r *registry) DeferComesTooLate(name string) error {
	r.mu.Lock()
	if len(r.names) >= 64 {
		return errFull // want `lockleak: this returns with r\.mu still locked since line 67 when len\(r\.names\) >= 64 is true \(line 68\); other paths release it, as at line 71`
	}
	defer r.mu.Unlock()
	r.names[name]++
	return nil
}

// EmbeddedMutex keeps the lock that another package's type embeds.
func EmbeddedMutex(s *store.Shelf, name string) error {
	s.Lock()
	it, err := s.Load(name)
	if err != nil {
		return err // want `lockleak: this returns with s\.Mutex still locked since line 78 when err != nil is true \(line 80\); other paths release it, as at line 84`
	}
	it.Size++
	s.Unlock()
	return nil
}

// ThroughWrappers takes and releases the mutex through methods, and skips the release once.
func (r *registry) ThroughWrappers(name string) {
	r.lock()
	if r.stopped {
		log.Printf("ignoring %s after the stop", name)
		return // want `lockleak: this returns with r\.mu still locked since line 90 when r\.stopped is true \(line 91\); other paths release it, as at line 96`
	}
	delete(r.names, name)
	r.unlock()
}

var (
	tallyMu sync.Mutex
	tally   int
)

// InsideGoroutine ends its goroutine with a package-level mutex held.
func InsideGoroutine(amounts <-chan int) {
	go func() {
		for amount := range amounts {
			tallyMu.Lock()
			if tally+amount < 0 {
				return // want `lockleak: this returns with tallyMu still locked since line 108 when tally \+ amount < 0 is true \(line 109\); other paths release it, as at line 113`
			}
			tally += amount
			tallyMu.Unlock()
		}
	}()
}

type journal struct{ mu sync.Mutex }

func (j *journal) releaseIf(done bool) {
	if done {
		j.mu.Unlock()
	}
}

// OtherTypesMutex calls a method that may release a mutex of the same name in another type.
func (r *registry) OtherTypesMutex(j *journal, done bool) {
	r.mu.Lock()
	if r.stopped {
		j.releaseIf(done)
		return // want `lockleak: this returns with r\.mu still locked since line 128 when r\.stopped is true \(line 129\); other paths release it, as at line 133`
	}
	r.mu.Unlock()
}

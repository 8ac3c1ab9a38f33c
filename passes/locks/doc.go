// Package locks reports paths on which a mutex is kept, taken twice or released wrongly.
//
// It follows each sync.Mutex, RWMutex and Locker that a function touches, itself
// or through callees, by property simulation. A mutex is known by its variable and
// fields, so two of one type are never confused. Whatever else may release it, such
// as a goroutine or a closure that is handed on, ends the search.
//
// # doublelock
//
// A mutex is locked again on a path where it is held, here or in a callee that
// locks it on all its paths. A callback counts too, if the function that is given
// it always calls it. The message names the chain of calls.
//
//	l.mu.Lock()
//	defer l.mu.Unlock()
//	l.reset() // l.reset locks l.mu, which is already locked since line 1
//
// A second RLock is reported too, since it deadlocks if a writer comes between.
//
// # badunlock
//
// A mutex is unlocked on a path that has already released it, or holds it in the other mode.
//
//	b.mu.RLock()
//	defer b.mu.Unlock() // it is read-locked since line 1
//
// A function that starts by unlocking is taken to get the mutex from its caller.
// A deferred function literal that unlocks counts like a deferred Unlock.
//
// # lockleak
//
// This exit keeps a mutex that the function has taken, and that its other exits release.
//
//	r.mu.Lock()
//	if err := announce(name); err != nil {
//		return err // this returns with r.mu still locked since line 1
//	}
//	r.mu.Unlock()
//
// A function that keeps the mutex at its last exit, or says so in its name, is
// taken to return locked on purpose. Only -strict reports tests.
package locks

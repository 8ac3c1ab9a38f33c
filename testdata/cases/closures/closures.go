// Package closures holds flow through closures, deferred calls and panics.
package closures

import (
	"context"
	"fmt"
	"iter"
	"os"
	"sync"
	"unsafe"
)

// ReturnBeforeDefer returns an error before the defer statement that could replace it has run.
func ReturnBeforeDefer(open func() (*os.File, error)) (failure error) {
	var f *os.File
	if f, failure = open(); failure != nil {
		failure = fmt.Errorf("open: %w", failure)
		return
	}
	defer func() {
		if err := f.Close(); failure == nil {
			failure = err
		}
	}()
	return
}

// StoreBeforeDefer drops an error before the closure that reads it is deferred.
func StoreBeforeDefer(first, second func() error, record func(error)) {
	err := first() // want `deadstore: err is overwritten at line`
	err = second()
	defer func() { record(err) }()
}

// HarmlessDefers cannot recover, so no panic exposes the first error.
func HarmlessDefers(mu *sync.Mutex, first, second func() error) (err error) {
	_, cancel := context.WithCancel(context.Background())
	defer mu.Unlock()
	defer cancel()
	err = first() // want `deadstore`
	err = second()
	return err
}

// OnlyCallOverwrites replaces the value in a closure that has one call.
func OnlyCallOverwrites(load, reload func() int) int {
	n := load() // want `deadstore`
	refresh := func() { n = reload() }
	refresh()
	return n
}

// SeveralCallsMayKeep calls a closure that need not write.
func SeveralCallsMayKeep(load func() int, stale func() bool) int {
	n := load()
	refresh := func() {
		if stale() {
			n = load()
		}
	}
	refresh()
	refresh()
	return n
}

// SharedScratchError reuses an outer variable in callbacks that each set it before they read it.
func SharedScratchError(it func(func()), create, remove func() error, check func(error)) {
	var err error
	it(func() {
		err = create() // want `deadstore`
		err = remove()
		check(err)
	})
}

// SharedResultError reads the variable after the callback, which may have stopped at the first store.
func SharedResultError(it func(func()), create, remove func() error) error {
	var err error
	it(func() {
		err = create()
		err = remove()
	})
	return err
}

// GoroutineErrorNeverRead stores an error that nothing looks at again.
func GoroutineErrorNeverRead(listen, serve func() error) error {
	err := listen()
	if err != nil {
		return err
	}
	go func() {
		err = serve() // want `deadstore`
	}()
	return nil
}

// UnspecifiedOrder may read n after the closure has set it.
func UnspecifiedOrder() (int, int) {
	n := 0
	set := func() int { n = 2; return 1 }
	return n, set()
}

// UnspecifiedSum is 1 or 3, as the compiler likes.
func UnspecifiedSum(note func()) {
	n := 0
	set := func() int { n = 2; return 1 }
	if n+set() == 3 {
		note()
	}
}

// DeferredInLoop holds the variable of each round until the function returns.
func DeferredInLoop(next func() (int, bool), show func(int)) {
	for {
		n, ok := next()
		if !ok {
			return
		}
		defer func() { show(n) }()
		n = 2 * n
	}
}

// RecoveredInLiteral goes on after a literal that recovers half way.
func RecoveredInLiteral(risky func() int) int {
	n := 1
	func() {
		defer func() { _ = recover() }()
		n = risky()
	}()
	return n
}

// IteratorFinishes lets the iterator run between two tests of a field.
func IteratorFinishes(groups []iter.Seq[int], state *struct{ open, limit int }) bool {
outer:
	for _, group := range groups {
		for range group {
			if state.open > state.limit {
				break outer
			}
		}
		return false
	}
	return len(groups) > 0 && state.open > state.limit
}

// OtherFieldEscapes gives away one field, which does not expose the other.
func OtherFieldEscapes(pair struct{ a, b int }, watch func(*int)) uintptr {
	watch(&pair.a)
	pair.b = 1 // silent here only because this file imports unsafe
	return unsafe.Sizeof(0)
}

// ShadowedUnderAnnotation hides a result whose address only a deferred call has.
func ShadowedUnderAnnotation(wrap func(*error), steps []func() error, warn func(error)) (err error) {
	defer wrap(&err)
	for _, step := range steps {
		if err := step(); err != nil {
			warn(err)
			break
		}
	}
	return err // want `shadowed`
}

// GenericSize does not evaluate its operand, although the size is no constant.
func GenericSize[T any]() uintptr {
	var p *T
	return unsafe.Sizeof(*p)
}

// PingPong has two variables that feed only each other.
func PingPong(rounds int) {
	a, b := 0, 2
	for range rounds {
		a = b + 1 // want `faintvar: a .* and b are used only to update each other`
		b = a * 2
	}
}

// LastResultWins keeps the last value together with its error.
func LastResultWins(names []string, read func(string) (int, error)) (n int, err error) {
	for _, name := range names {
		n, err = read(name)
	}
	return n, err
}

// ReusesNoBuffer passes the outer, empty buffer to the call that declares the inner one.
func ReusesNoBuffer(count int, fill func([]byte) []byte, emit func([]byte)) {
	var buffer []byte
	for range count {
		buffer := fill(buffer[:0])
		emit(buffer)
	}
}

// NotFound says false with a bare return, for which zero is the right offset.
func NotFound(names []string, lookup func(string) (int, bool)) (offset int, ok bool) {
	for _, name := range names {
		if offset, found := lookup(name); found {
			return offset, true
		}
	}
	return
}

// InnerValueIsReturned reaches the outer zero only when there was no inner value.
func InnerValueIsReturned(v any, parse func() (os.Signal, error)) (cause os.Signal) {
	if cause, ok := v.(os.Signal); ok {
		return cause
	}
	if cause, err := parse(); err == nil {
		return cause
	}
	return cause
}

// FreshStructForgotten fills in a struct that it never uses.
func FreshStructForgotten(name string) *os.LinkError {
	first, second := &os.LinkError{}, new(os.LinkError)
	first.Op = name
	second.Op = name // want `lostwrite: second.Op is never read`
	return first
}

// EntryProvesTheMap writes only to a map that has been seen to have an entry.
func EntryProvesTheMap(m map[int]int) {
	if m != nil {
		return
	}
	for k := range m {
		m[k] = 1
	}
	if n, ok := m[0]; ok {
		m[0] = n + 1
	}
}

// CheckIsPutOff may run the literal before it reads the field.
func CheckIsPutOff(e *os.LinkError) string {
	return e.Op + func() string {
		if e == nil {
			return "nothing"
		}
		return e.Old
	}()
}

// DeferredTooEarly reports success whatever happens.
func DeferredTooEarly(work func() error, finish func(error)) (err error) {
	defer finish(err) // want `nilerror: the deferred call never sees the error that is returned: defer evaluates err here, where it is nil`
	return work()
}

// DeferredInTime reads the result when the function returns, or hands over a failure.
func DeferredInTime(work func() error, finish func(error), annotate func(*error)) (err error) {
	defer func() { finish(err) }()
	defer annotate(&err)
	if err = work(); err != nil {
		defer finish(err)
	}
	return err
}

// Package nilpath holds values that are nil on one path and are dereferenced on it.
package nilpath

import (
	"fmt"
	"io"
	"log"
	"time"

	"paths/store"
)

type options struct {
	retries int
	limit   int
}

// WarnsAndGoesOn notices the missing item and forgets to return.
func WarnsAndGoesOn(it *store.Item) int {
	if it == nil {
		log.Print("no item to measure")
	}
	return it.Size // want `nilpath: it is nil here when it == nil is true \(line 20\)`
}

// StopsUnsetTimer makes the timer only if there is a limit, and always stops it.
func StopsUnsetTimer(limit time.Duration, work, abort func()) {
	var timer *time.Timer
	if limit > 0 {
		timer = time.AfterFunc(limit, abort)
	}
	work()
	timer.Stop() // want `nilpath: timer is still nil here, as at line 28, when limit > 0 is false \(line 29\)`
}

// GuardsOnlyFirstUse allows for nil options in one line and not in the next.
func GuardsOnlyFirstUse(opts *options) (bool, int) {
	retry := opts != nil && opts.retries > 0
	limit := opts.limit // want `nilpath: opts is nil here when opts != nil is false \(line 38\)`
	return retry, limit
}

// CountsMissAndGoesOn writes through the result of a lookup that it knows to have failed.
func CountsMissAndGoesOn(items map[string]*store.Item, name string, misses *int) {
	it, ok := items[name]
	if !ok {
		*misses++
	}
	it.Size++ // want `nilpath: it is nil here when ok is false \(line 46\)`
}

// PassesToCallee hands the item that it found to be nil to a function that always dereferences it.
func PassesToCallee(it *store.Item) int {
	if it != nil {
		log.Printf("posting %s", it.Name)
	}
	return store.Postage(it) // want `nilpath: it is nil here when it != nil is false \(line 54\), and Postage dereferences it`
}

// WritesToUnsetInterface has a destination only in verbose mode, and always writes.
func WritesToUnsetInterface(verbose bool, console io.Writer, text []byte) (int, error) {
	var out io.Writer
	if verbose {
		out = console
	}
	return out.Write(text) // want `nilpath: out is still nil here, as at line 62, when verbose is false \(line 63\)`
}

// TracesBeforeTest reads the item for a trace line before it asks whether there is one.
func TracesBeforeTest(it *store.Item, trace bool) (int, error) {
	if trace {
		log.Printf("measuring %s", it.Name) // want `nilpath: it is dereferenced here before the test at line 74, which is too late if it can be nil, and otherwise needless`
	}
	if it == nil {
		return 0, store.ErrMissing
	}
	return it.Size, nil
}

// FieldTestedThenUsed treats the owner as optional and then as certain.
func FieldTestedThenUsed(it *store.Item) string {
	state := "unclaimed"
	if it.Owner != nil {
		state = "claimed"
	}
	return state + " " + it.Owner.Name // want `nilpath: it\.Owner is nil here when it\.Owner != nil is false \(line 83\)`
}

// RefusesNilOnlyIfStrict lets nil through in lax mode, though not every path from the test dereferences it.
func RefusesNilOnlyIfStrict(it *store.Item, strict bool) (int, error) {
	if it == nil && strict {
		return 0, fmt.Errorf("strict mode: %w", store.ErrMissing)
	}
	return it.Size, nil // optional // want `nilpath: it is nil here when it == nil is true \(line 91\) and strict is false \(line 91\)`
}

// ElementTestedThenAsserted logs between the test of an element and its use.
func ElementTestedThenAsserted(replies []any, id int) string {
	if replies[0] == nil {
		log.Printf("no reply for %d", id)
	}
	return replies[0].(string) // want `nilpath: replies\[0\] is nil here when replies\[0\] == nil is true \(line 99\)`
}

// Package deadstore holds assignments whose value is never read, and look-alikes.
package deadstore

import (
	"fmt"
	"io"
	"iter"
	"log"
	"os"
	"strconv"
	"sync"
	"testing"
	"time"
)

// Level is a verbosity level.
type Level int

// TupleError replaces the error of the first lookup before anything reads it.
func TupleError(price func(string) (int, error), first, second string) (int, error) {
	a, err := price(first) // want `deadstore: err is overwritten at line 22 before it is read`
	b, err := price(second)
	return a + b, err
}

// NamedResultWithoutDefer has no deferred call, so a panic cannot expose the first error.
func NamedResultWithoutDefer(measure func() (int, error), round func(int) (int, error)) (size int, err error) {
	size, err = measure() // want `deadstore: err is overwritten at line 29 before it is read`
	size, err = round(size)
	return size, err
}

// WrappedThenNil wraps the error, then the explicit return replaces it before the deferred call runs.
func WrappedThenNil(mu *sync.Mutex, pending func() (int, error)) (jobs int, err error) {
	mu.Lock()
	defer mu.Unlock()
	jobs, err = pending()
	if err != nil {
		err = fmt.Errorf("pending jobs: %w", err) // want `deadstore: err is never read after this assignment: the function returns something else at line 41`
	}
	return jobs, nil
}

// ConstantDefault starts from a non-zero constant that both branches replace.
func ConstantDefault(private bool) os.FileMode {
	mode := os.FileMode(0o644) // want `deadstore: mode is overwritten at lines 48 and 50 before it is read`
	if private {
		mode = 0o600
	} else {
		mode = 0o664
	}
	return mode
}

// FallbackIgnored chooses a fallback but goes on with the original argument.
func FallbackIgnored(requested, fallback string, connect func(string)) {
	region := requested
	if region == "" {
		region = fallback // want `deadstore: region is never read after this assignment, up to the end of its scope at line 62`
	}
	connect(requested)
}

// OpAssignTooLate extends the statement after it has been run.
func OpAssignTooLate(table string, run func(string)) {
	stmt := "DELETE FROM " + table
	run(stmt)
	stmt += " WHERE expired" // want `deadstore: stmt is never read after this assignment, up to the end of its scope at line 69`
}

// IncrementBeforeReturn counts the bad row on a path that returns without the count.
func IncrementBeforeReturn(rows []string, seen int) (int, bool) {
	for _, row := range rows {
		if row == "" {
			seen++ // want `deadstore: nothing reads the value that seen gets here, up to the end of its scope at line 81`
			return 0, false
		}
		seen += len(row)
	}
	return seen, true
}

// SelectReceive never looks at the second ok, so a closed channel goes unnoticed.
func SelectReceive(normal, urgent <-chan string) string {
	job, ok := <-normal
	if !ok {
		return ""
	}
	select {
	case job, ok = <-urgent: // want `deadstore: ok is never read after this assignment, up to the end of its scope at line 94`
	default:
	}
	return job
}

// InterfaceMethodCalled calls a method on the interface value, which does not take the variable's address.
func InterfaceMethodCalled(apply, undo func() error, warn func(string)) {
	err := apply()
	if err != nil {
		warn(err.Error())
		err = undo() // want `deadstore: err is never read after this assignment, up to the end of its scope at line 103`
	}
}

// ValueMethodCalled calls only value methods, which get a copy of the variable.
func ValueMethodCalled(start time.Time, grace time.Duration, schedule func(int64)) {
	due := start.UTC()
	schedule(due.Unix())
	due = due.Add(grace) // want `deadstore: due is never read after this assignment, up to the end of its scope at line 110`
}

// DeferredArgument passes the outcome by value, so it is fixed at the defer statement.
func DeferredArgument(outcome string, record func(string), work func() bool) {
	defer record(outcome)
	if !work() {
		outcome = "failed" // want `deadstore: outcome is never read after this assignment, up to the end of its scope at line 118`
	}
}

// DeferredWriteToLocal sets a plain local after the result has been copied out.
func DeferredWriteToLocal(w io.WriteCloser, data []byte) error {
	_, err := w.Write(data)
	defer func() {
		if cerr := w.Close(); cerr != nil {
			err = cerr // want `deadstore: err is never read after this deferred assignment: it is not a named result, so the return at line 128 has already taken its value`
		}
	}()
	return err
}

// InvokedLiteral stores an error inside a literal called on the spot, and replaces it right after.
func InvokedLiteral(mu *sync.Mutex, flush, rotate func() error) error {
	var err error
	func() {
		mu.Lock()
		defer mu.Unlock()
		err = flush() // want `deadstore: err is overwritten at line 139 before it is read`
	}()
	err = rotate()
	return err
}

// LocalFuncVariable changes the heading after the last call of the only closure that reads it.
func LocalFuncVariable(heading, footer string, emit func(string)) {
	show := func() { emit(heading) }
	show()
	heading = footer // want `deadstore: nothing reads the value that heading gets here, up to the end of its scope at line 149`
	emit(footer)
}

// ClosureCreatedLater replaces the first value before the escaping closure exists.
func ClosureCreatedLater(base, limit time.Duration) func() time.Duration {
	wait := 2 * base // want `deadstore: wait is overwritten at line 154 before it is read`
	wait = min(base, limit)
	return func() time.Duration { return wait }
}

// InsideEscapingClosure drops an error in a variable that belongs to the closure alone.
func InsideEscapingClosure(prepare, serve func() error) func() error {
	return func() error {
		err := prepare() // want `deadstore: err is overwritten at line 162 before it is read`
		err = serve()
		return err
	}
}

// AddressTakenLater replaces the first value before any pointer to the variable exists.
func AddressTakenLater(builtin, fromEnv func() int, register func(*int)) {
	workers := builtin() // want `deadstore: workers is overwritten at line 170 before it is read`
	workers = fromEnv()
	register(&workers)
}

// RangeFuncBody overwrites an outer variable twice within one run of the loop body.
func RangeFuncBody(names iter.Seq[string], lock, remove func(string) error) error {
	var err error
	for name := range names {
		err = lock(name) // want `deadstore: err is overwritten at line 179 before it is read`
		err = remove(name)
		if err != nil {
			break
		}
	}
	return err
}

// GenericLargest updates the best value and then returns another one.
func GenericLargest[T int | float64](a, b T) T {
	best := a
	if b > best {
		best = b // want `deadstore: best is never read after this assignment, up to the end of its scope at line 194`
	}
	return a
}

// GotoSkipsRead jumps over the only read of the variable.
func GotoSkipsRead(code int, failed bool, send func(int), release func()) {
	if failed {
		code = 500 // want `deadstore: nothing reads the value that code gets here, up to the end of its scope at line 205`
		goto done
	}
	send(code)
done:
	release()
}

// FallthroughOverwrites falls into a case that replaces the value.
func FallthroughOverwrites(kind byte, width int) int {
	switch kind {
	case 'q':
		width = 8 // want `deadstore: width is overwritten at line 214 before it is read`
		fallthrough
	case 'd':
		width = 4
	}
	return width
}

// BeforeLogFatal stores a value on a path that ends the process.
func BeforeLogFatal(port int, err error) int {
	if err != nil {
		port = 8080 // want `deadstore: nothing reads the value that port gets here, up to the end of its scope at line 226`
		log.Fatal(err)
	}
	return port
}

// BeforeTestFatal stores a value on a path that ends the test.
func BeforeTestFatal(t *testing.T, retries int, healthy bool) int {
	if !healthy {
		retries++ // want `deadstore: nothing reads the value that retries gets here, up to the end of its scope at line 235`
		t.Fatal("server is not healthy")
	}
	return retries
}

// ExitSkipsDefers sets a state for a deferred closure that os.Exit never runs.
func ExitSkipsDefers(state string, broken bool, record func(string)) {
	defer func() { record(state) }()
	if broken {
		state = "aborted" // want `deadstore: nothing reads the value that state gets here, up to the end of its scope at line 244`
		os.Exit(1)
	}
}

// UnmarshalText repoints its own copy of the receiver instead of writing through it.
func (l *Level) UnmarshalText(text []byte) error {
	n, err := strconv.Atoi(string(text))
	if err != nil {
		return fmt.Errorf("level stays %d: %w", *l, err)
	}
	parsed := Level(n)
	l = &parsed // want `deadstore: l is never read after this assignment, and the caller does not see it: the parameter at line 247 is a copy`
	return nil
}

// InnerErrorAssigned assigns to the err declared in the case, while the outer one is returned.
func InnerErrorAssigned(verb string, list func() error, key func() (string, error), drop func(string) error) error {
	var err error
	switch verb {
	case "list":
		err = list()
	case "drop":
		name, err := key()
		if err != nil {
			return err
		}
		err = drop(name) // want `deadstore: this sets the err declared at line 264, which hides the one returned at line 270`
	}
	return err
}

// OnlyLengthOfArray needs only the type of the array, since its length is a constant.
func OnlyLengthOfArray(newKey func() [32]byte) int {
	key := newKey()
	return len(key)
}

// CachedValueUnused needs only ok from the lookup: the value is skipped or replaced.
func CachedValueUnused(cache map[int]string, ids []int, resolve func(int) string) {
	for _, id := range ids {
		name, ok := cache[id] // want `deadstore: name is overwritten at line 286 before it is read`
		if ok {
			continue
		}
		name = resolve(id)
		cache[id] = name
	}
}

// AddressHeldByDefer replaces the error in the return statement, before the deferred call can read it.
func AddressHeldByDefer(annotate func(*error), truncated bool) (err error) {
	defer annotate(&err)
	if truncated {
		err = io.ErrUnexpectedEOF // want `deadstore: err is never read after this assignment: the function returns something else at line 297`
	}
	return nil
}

// ReadOnlyAfterSkip reads the value only in code that is switched off for now.
func ReadOnlyAfterSkip(t *testing.T, fixture func() string, check func(string)) {
	want := fixture()
	t.Skip("needs a network")
	check(want)
}

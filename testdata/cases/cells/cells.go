// Package cells holds facts that live in memory, or reach into loop bodies and closures.
package cells

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
)

type node struct {
	next  *node
	items []int
	count int
}

type wrapper struct {
	*node
	io.Reader
}

// StaleInIteratorBody tests an error that was checked before the loop.
func StaleInIteratorBody(open func() error, names iter.Seq[string], remove func(string) error) error {
	err := open()
	if err != nil {
		return err
	}
	for name := range names {
		remove(name)
		if err != nil { // want `nilcond: err != nil is always false`
			return err
		}
	}
	return nil
}

// FlagInIteratorBody reads a flag in the body that nothing sets.
func FlagInIteratorBody(values iter.Seq[int], emit func(int)) {
	skip := false
	for v := range values {
		if skip { // want `constcond`
			continue
		}
		emit(v)
	}
}

// StaleUnderAnnotation tests a result again whose address only a deferred call has.
func StaleUnderAnnotation(wrap func(*error), open, sync func() error) (err error) {
	defer wrap(&err)
	if err = open(); err != nil {
		return err
	}
	sync()
	if err != nil { // want `nilcond`
		return err
	}
	return nil
}

// WriterNotYetMade tests a flag before the closure that sets it exists.
func WriterNotYetMade(work func(), later func(func())) {
	done := false
	work()
	if done { // want `constcond`
		return
	}
	later(func() { done = true })
}

// WriterFromLastRound sees the closure that the previous round handed out.
func WriterFromLastRound(work func(), later func(func())) {
	done := false
	for {
		work()
		if done {
			return
		}
		later(func() { done = true })
	}
}

// ConstantInClosure reads a variable that keeps its first value.
func ConstantInClosure(each func(func(string))) {
	var seen map[string]bool
	each(func(name string) {
		seen[name] = true // want `mustpanic: writing seen\[name\] always panics`
	})
}

// DeferredNilFunction defers a function that only an inner variable has.
func DeferredNilFunction(timed bool, start func() func()) {
	var stop func()
	if timed {
		stop := start()
		_ = stop
	}
	defer stop() // want `mustpanic: stop\(\) always panics`
}

// InnerMapNeverMade writes to the inner map just when it is missing.
func InnerMapNeverMade(index map[string]map[int]bool, key string) {
	if index[key] == nil {
		index[key][0] = true // want `mustpanic`
	}
}

// TwoFieldsDeep follows a path of two pointers.
func TwoFieldsDeep(n *node) int {
	if n.next.next == nil {
		return n.next.next.count // want `mustpanic: n.next.next.count always panics: n.next.next is nil`
	}
	return 0
}

// OtherPointerWrites may set the same field.
func OtherPointerWrites(n, other *node) int {
	if n.next == nil {
		other.next = other
		return n.next.count
	}
	return 0
}

// EmbeddedNil goes through an embedded pointer that the literal left out.
func EmbeddedNil() int {
	w := wrapper{}
	return w.count // want `mustpanic: w.count always panics: a field embedded in w is nil`
}

// SentinelAfterNil compares an error with io.EOF after every failure has returned.
func SentinelAfterNil(read func() error) string {
	err := read()
	if err != nil {
		return "failed"
	}
	if err == io.EOF { // want `nilcond: err == io.EOF is always false: err is nil`
		return "done"
	}
	return "more"
}

// ClassifiedAfterNil asks what kind of error a nil one is.
func ClassifiedAfterNil(stat func() error) string {
	err := stat()
	if err != nil {
		return "failed"
	}
	if os.IsNotExist(err) { // want `nilcond`
		return "missing"
	}
	if errors.Is(err, os.ErrPermission) { // want `nilcond`
		return "forbidden"
	}
	return "present"
}

// CaseAfterItsInterface lists a type after an interface that it implements.
func CaseAfterItsInterface(v any) string {
	switch v.(type) {
	case io.Reader:
		return "reader"
	case io.ReadCloser: // want `nilcond: case io.ReadCloser never matches`
		return "closer"
	}
	return "other"
}

// ProbesForMethod copes with versions of another package that lack a method.
func ProbesForMethod(f *os.File) string {
	if named, ok := any(f).(interface{ Name() string }); ok {
		return named.Name()
	}
	return ""
}

// ExpectedFailure returns the nil error for a failure that it has recognised.
func ExpectedFailure(open, read func() error) error {
	err := open()
	if err != nil {
		return err
	}
	if readErr := read(); readErr != nil {
		if readErr == io.EOF {
			return err
		}
		return readErr
	}
	return nil
}

// UnexpectedFailure returns the nil error for all the other failures.
func UnexpectedFailure(open, read func() error) error {
	err := open()
	if err != nil {
		return err
	}
	if readErr := read(); readErr != nil && readErr != io.EOF {
		return err // want `nilerror`
	}
	return nil
}

// FallbackSucceeds returns the nil error of a fallback.
func FallbackSucceeds(primary, fallback func() (int, error)) (int, error) {
	n, firstErr := primary()
	if firstErr != nil {
		m, err := fallback()
		if err != nil {
			return 0, firstErr
		}
		return m, err
	}
	return n, nil
}

// SaysItIgnores explains its bare return.
func SaysItIgnores(list func() ([]string, error)) (names []string, failure error) {
	names, err := list()
	if err != nil {
		return // ignore I/O errors
	}
	return names[:len(names)/2], nil
}

// InvertedCheck wraps the error just when there is none.
func InvertedCheck(save func() error) error {
	if err := save(); err == nil {
		return fmt.Errorf("save: %w", err) // want `nilerror: err is wrapped by fmt.Errorf here`
	}
	return nil
}

// ReturnsUnassigned compares a counter that nothing raises.
func ReturnsUnassigned(lines []string, emit func(string)) bool {
	matches := 0
	for _, line := range lines {
		emit(line)
	}
	return matches > 0 // want `constcond: matches > 0 is always false`
}

// TestedAfterIndex tests the length only after taking the first element.
func TestedAfterIndex(n *node) int {
	first := n.items[0]
	if len(n.items) == 0 { // want `rangecond: .* would have panicked otherwise`
		return -1
	}
	return first
}

// NextOfLast reads one element ahead in every round.
func NextOfLast(values []int) (rises int) {
	for i := range values {
		if values[i+1] > values[i] { // want `mustpanic: values\[i \+ 1\] panics in the last round`
			rises++
		}
	}
	return rises
}

// CountsDownFromLength starts one past the end.
func CountsDownFromLength(values []int, emit func(int)) {
	for i := len(values); i >= 0; i-- {
		emit(values[i]) // want `mustpanic: values\[i\] always panics: i equals len\(values\) on every path from line 265`
	}
}

// SentinelStopsInTime leaves the loop before the index is too large.
func SentinelStopsInTime(values []int) (sum int) {
	for i := 0; i <= len(values); i++ {
		if i == len(values) {
			break
		}
		sum += values[i]
	}
	return sum
}

// RangeOfThreeValues stays within [1, 7], however often the loop runs.
func RangeOfThreeValues(more, low func() bool, scale int) int {
	x := 1
	for more() {
		if low() {
			x = 4
		} else if low() {
			x = 7
		}
	}
	if scale > 7 && x >= scale { // want `rangecond: x >= scale is always false: x is at most 7`
		return 0
	}
	return x
}

// SetTogether tests one variable under a flag that was set with it.
func SetTogether(wanted bool, use func(int)) {
	opened, handle := false, 0
	if wanted {
		opened, handle = true, 3
	}
	use(handle)
	if opened {
		if handle == 0 { // want `constcond: handle == 0 is always false`
			use(-1)
		}
	}
}

// SetsFlagAgain may set a bit that is set already.
func SetsFlagAgain(first, second bool) (flags uint) {
	if first {
		flags |= 1
	}
	if second {
		flags |= 1
	}
	return flags
}

// FusedProduct has a sum that depends on whether the product is rounded first.
func FusedProduct(note func()) {
	x, y := 0.1, 10.0
	if x*y-1 == 0 {
		note()
	} else {
		note()
	}
}

// ComputedThenBounded spells out a bound that the mask gives.
func ComputedThenBounded(word uint32) bool {
	low := int(word & 7)
	if low >= 0 && low < 4 {
		return true
	}
	return false
}

// ExhaustiveWithReturn ends in the return that the compiler demands.
func ExhaustiveWithReturn(delta int) string {
	if delta < 0 {
		return "down"
	} else if delta >= 0 {
		return "up"
	}
	return ""
}

// OuterErrorInGoroutine sends an error that was nil when the closure captured it for good.
func OuterErrorInGoroutine(listen, serve func() error, failures chan<- error) {
	err := listen()
	if err != nil {
		return
	}
	go func() {
		if serveErr := serve(); serveErr != nil {
			failures <- err // want `nilerror: err is passed on here, but it is nil after the test`
		}
	}()
}

// OuterErrorSetLater may have changed by the time the closure runs.
func OuterErrorSetLater(listen, serve func() error, later func(func() bool)) {
	err := listen()
	if err != nil {
		return
	}
	later(func() bool {
		if err != nil {
			return false
		}
		return true
	})
	err = serve()
}

// FailureOrEmpty returns the nil error for either of two reasons.
func FailureOrEmpty(open func() error, count func() (int, error)) error {
	err := open()
	if err != nil {
		return err
	}
	if n, countErr := count(); countErr != nil || n == 0 {
		return err // want `nilerror`
	}
	return nil
}

// CaseNotInOuterList tests for a value that the enclosing case does not list.
func CaseNotInOuterList(verb string) int {
	switch verb {
	case "GET", "HEAD":
		if verb == "POST" { // want `constcond: .* verb is "GET" .* or "HEAD"`
			return 1
		}
		if verb == "GET" {
			return 2
		} else if verb == "HEAD" {
			return 3
		}
	}
	return 0
}

// BitOutsideMask compares a masked value with another bit.
func BitOutsideMask(flags uint32) bool {
	if flags&4 == 1 { // want `rangecond: .* 1 has a bit that the mask clears`
		return true
	}
	return false
}

// SameSentinelTwice asks the same of an error twice.
func SameSentinelTwice(err error) int {
	if errors.Is(err, io.EOF) {
		return 1
	} else if errors.Is(err, io.EOF) { // want `repeatcond`
		return 2
	}
	return 0
}

type headers struct{ extra map[string]string }

// DefaultIsFilledIn guards a field that the literal happens to set.
func DefaultIsFilledIn(key string) headers {
	h := headers{extra: map[string]string{}}
	if h.extra == nil {
		h.extra = map[string]string{}
	}
	h.extra[key] = ""
	return h
}

// ErrorsAreCollected returns the inner errors in another result.
func ErrorsAreCollected(names []string) (failures []error, err error) {
	for _, name := range names {
		if err := os.Remove(name); err != nil {
			failures = append(failures, err)
		}
	}
	return failures, err
}

// Package missed holds provable faults in less common shapes, and look-alikes.
package missed

import (
	"database/sql"
	"errors"
	"io"
	"io/fs"
	"iter"
	"log"
	"net/http"
	"os"
	"strings"
)

type user struct {
	name    string
	manager *user
}

// Stopper is closed without a result, so no io.Closer is one.
type Stopper interface{ Close() }

// Orientation repeats a whole conjunction where it meant the opposite corner.
func Orientation(x, y, midX, midY int) string {
	if x > midX && y > midY {
		return "north-east"
	} else if x > midX && y > midY { // want `repeatcond: x > midX && y > midY is always false: the test at line 26 already decided it, so the body never runs`
		return "south-west"
	}
	return "elsewhere"
}

// Access repeats a conjunction of flags among the cases of a switch.
func Access(owner, locked, shared bool) string {
	switch {
	case owner && locked:
		return "unlock"
	case shared:
		return "view"
	case owner && locked: // want `repeatcond: owner && locked is always false: the test at line 37 already decided it, so the body never runs`
		return "edit"
	}
	return "none"
}

// Revalidate stores a comparison, acts on it, and then spells it out again.
func Revalidate(tag, cached string, touch func()) string {
	unchanged := tag == cached
	if unchanged {
		return "not modified"
	}
	if tag == cached { // want `repeatcond: tag == cached is always false: the test at line 50 already decided it, so the body never runs`
		touch()
	}
	return "modified"
}

// Rename looks for a change after it has stored the new name.
func Rename(u *user, n string, announce func()) {
	u.name = n
	if u.name != n { // want `repeatcond: u\.name != n is always false: u\.name and n hold the same value after the assignment at line 61, so the body never runs`
		announce()
	}
}

// Reassign saves the old manager only after replacing it.
func Reassign(u, manager *user, announce func()) {
	u.manager = manager
	previous := u.manager
	if previous != manager { // want `repeatcond: previous != manager is always false: previous and manager hold the same value after the assignment at line 70, so the body never runs`
		announce()
	}
}

// Stop asserts an interface whose Close method no io.Closer can have.
func Stop(c io.Closer) {
	c.(Stopper).Close() // want `mustpanic: c\.\(Stopper\) always panics: c has a method Close, which Stopper has with another signature`
}

// Invert writes to a generic map that was never made.
func Invert[M ~map[string]int](names []string) M {
	var position M
	for i, name := range names {
		position[name] = i // want `mustpanic: writing position\[name\] always panics: position is nil from line 83`
	}
	return position
}

// Head reads the first element of a generic slice only when there is none.
func Head[S ~[]E, E any](s S, fallback E) E {
	if len(s) == 0 {
		return s[0] // want `mustpanic: s\[0\] always panics: len\(s\) is 0 after the test at line 92`
	}
	return fallback
}

// Remaining expects a difference to go negative although every type in the set is unsigned.
func Remaining[N ~uint32 | ~uint64](quota, used N) N {
	left := quota - used
	if left < 0 { // want `rangecond: left < 0 is always false: left has type N, which is never negative, so the body never runs`
		return 0
	}
	return left
}

// Announce sends on a channel that was never made.
func Announce(event string) <-chan string {
	var events chan string
	events <- event // want `mustblock: sending on events blocks for ever: events is nil, as nothing assigns it after line 109`
	return events
}

// AwaitReady waits only when there is no channel to wait on.
func AwaitReady(ready <-chan struct{}) {
	if ready == nil {
		<-ready // want `mustblock: <-ready blocks for ever: ready is nil after the test at line 116`
	}
}

// SumResults ranges over a channel that was never made.
func SumResults(start func()) int {
	var results chan int
	start()
	total := 0
	for r := range results { // want `mustblock: the range over results blocks for ever: results is nil, as nothing assigns it after line 123`
		total += r
	}
	return total
}

// Trimmed ranges over its nil result instead of its input.
func Trimmed(lines []string) []string {
	var trimmed []string
	for _, line := range trimmed { // want `rangecond: the body of this loop never runs: trimmed is empty from line 134`
		trimmed = append(trimmed, strings.TrimSpace(line))
	}
	return trimmed
}

// CloneLabels ranges over the map that it has just made.
func CloneLabels(labels map[string]string) map[string]string {
	clone := make(map[string]string, len(labels))
	for key := range clone { // want `rangecond: the body of this loop never runs: clone is empty from line 143`
		clone[key] = labels[key]
	}
	return clone
}

// Checksum reads the elements of an array only when the pointer is nil.
func Checksum(block *[16]byte) (sum byte) {
	if block == nil {
		for _, b := range block { // want `mustpanic: the range over block always panics: block is nil after the test at line 152`
			sum ^= b
		}
	}
	return sum
}

// EachName ranges over a sequence that nothing has assigned.
func EachName(visit func(string)) {
	var names iter.Seq[string]
	for name := range names { // want `mustpanic: the range over names always panics: names is nil, as nothing assigns it after line 162`
		visit(name)
	}
}

// Notify starts the hook only when there is none.
func Notify(hook func()) {
	if hook == nil {
		go hook() // want `mustpanic: hook\(\) always panics: hook is nil after the test at line 170`
	}
}

// HardwareAddress converts four bytes to an array of six.
func HardwareAddress(fill func([]byte)) [6]byte {
	raw := make([]byte, 4)
	fill(raw)
	return [6]byte(raw) // want `mustpanic: \[6\]byte\(raw\) always panics: len\(raw\) is 4 from line 177`
}

// December counts the months from one in a table that counts from zero.
func December(days [12]int) int {
	month := 12
	return days[month] // want `mustpanic: days\[month\] always panics: month is 12 from line 184, and len\(days\) is 12 since its declaration at line 183`
}

// Weekdays runs seven rounds over five slots.
func Weekdays(name func(int) string) []string {
	names := make([]string, 5)
	for day := range 7 {
		names[day] = name(day) // want `mustpanic: names\[day\] panics in the last round of the loop at line 191, where day is past the end`
	}
	return names
}

// Preamble extends a slice past the capacity it was made with.
func Preamble() []byte {
	frame := make([]byte, 0, 8)
	return frame[:12] // want `mustpanic: frame\[:12\] always panics: cap\(frame\) is at most 8 from line 199`
}

// Grant writes into an inner map that the fresh outer map does not have.
func Grant(role, action string) map[string]map[string]bool {
	allowed := map[string]map[string]bool{}
	allowed[role][action] = true // want `mustpanic: writing allowed\[role\]\[action\] always panics: allowed\[role\] is nil from line 205`
	return allowed
}

// FailedPath reads the target on the branch where As has not filled it.
func FailedPath(err error) string {
	var pathErr *fs.PathError
	if !errors.As(err, &pathErr) {
		return pathErr.Path // want `mustpanic: pathErr\.Path always panics: pathErr is nil after the test at line 213`
	}
	return ""
}

// FailedCall reads the result of AsType when there is none.
func FailedCall(err error) string {
	callErr, ok := errors.AsType[*os.SyscallError](err)
	if !ok {
		return "not a system call: " + callErr.Syscall // want `mustpanic: callErr\.Syscall always panics: callErr is nil after the test at line 222`
	}
	return callErr.Syscall
}

// ValueOf adds one to the index before looking for the not-found value.
func ValueOf(pair string) (string, bool) {
	start := strings.Index(pair, "=") + 1
	if start == -1 { // want `rangecond: start == -1 is always false: start is at least 0 from line 230, so the body never runs`
		return "", false
	}
	return pair[start:], true
}

// Short returns whether an unsigned difference is negative.
func Short(have, need uint) bool {
	return have-need < 0 // want `rangecond: have - need < 0 is always false: have - need has type uint, which is never negative`
}

// NotDigit needs a byte to be below and above the digits at once.
func NotDigit(c byte) bool {
	return c < '0' && c > '9' // want `rangecond: c > '9' is always false: c is at most 47 after the test c < '0', so c < '0' && c > '9' is always false`
}

// CheckKind passes on a test that every kind meets.
func CheckKind(k int, rejectIf func(bool)) {
	rejectIf(k != 1 || k != 2) // want `rangecond: k != 2 is always true: k is 1 after the test k != 1, so k != 1 \|\| k != 2 is always true`
}

// Spend guards the purchase with a test that every unsigned difference passes.
func Spend(have, need uint64, buy func()) {
	if have-need >= 0 { // want `rangecond: have - need >= 0 is always true: have - need has type uint64, which is never negative`
		buy()
	}
}

// Changed compares the new tag with itself.
func Changed(before, after string, reload func(string)) {
	if after != after { // want `constcond: after != after is always false: both sides are after, so the body never runs`
		reload(before)
	}
}

// Earlier returns the comparison of one stamp with itself.
func Earlier(a, b int64) bool {
	return a < a // want `constcond: a < a is always false: both sides are a`
}

// Save drops the error of the copy in a function that defers closing the body.
func Save(resp *http.Response, f *os.File) (err error) {
	defer resp.Body.Close()
	_, err = io.Copy(f, resp.Body) // want `deadstore: err is overwritten at line 275 before it is read, unless a panic or Goexit comes between`
	err = f.Sync()
	return err
}

// cleanup removes the scratch file and recovers from nothing.
func cleanup() { _ = os.Remove("scratch.tmp") }

// Build drops the first error in a function that defers a plain cleanup.
func Build(compile, link func() error) (err error) {
	defer cleanup()
	err = compile() // want `deadstore: err is overwritten at line 286 before it is read, unless a panic or Goexit comes between`
	err = link()
	return err
}

// Move drops the error of the debit, which the rollback never gets to see.
func Move(tx *sql.Tx, debit, credit string) (err error) {
	defer func() {
		if err != nil {
			_ = tx.Rollback()
		}
	}()
	_, err = tx.Exec(debit) // want `deadstore: err is overwritten at line 298 before it is read, unless a panic or Goexit comes between`
	_, err = tx.Exec(credit)
	return err
}

// MustFind panics with the nil err when the key is absent.
func MustFind(find func() (string, bool, error)) string {
	value, ok, err := find()
	if err != nil {
		panic(err)
	}
	if !ok {
		panic(err) // want `nilerror: err is passed on here, but it is nil after the test at line 305, so panic gets no error to report`
	}
	return value
}

// PortOf stops the program with the nil err when the setting is not a number.
func PortOf(setting func() (any, error)) int {
	v, err := setting()
	if err != nil {
		log.Fatal(err)
	}
	port, ok := v.(int)
	if !ok {
		log.Fatal(err) // want `nilerror: err is passed on here, but it is nil after the test at line 317, so log\.Fatal gets no error to report`
	}
	return port
}

// Download returns no data and no error for a bad status.
func Download(get func() (*http.Response, error)) ([]byte, error) {
	resp, err := get()
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return nil, err // want `nilerror: err is returned here, but it is nil after the test at line 330, so this branch reports success`
	}
	return io.ReadAll(resp.Body)
}

// Names appends after as many empty names as there are users.
func Names(users []*user) []string {
	names := make([]string, len(users))
	for _, u := range users {
		names = append(names, u.name) // want `makeappend: this appends after the zero elements that names is made with at line 342, which nothing here fills: len\(users\) is its length, not only its capacity`
	}
	return names
}

// Package evidence holds findings whose messages could easily mislead.
package evidence

import (
	"errors"
	"fmt"
	"io"
	"time"
)

type node struct {
	next *node
	size int
}

func UseIsTheProof(n *node, grow func(int)) {
	grow(n.size)
	if n == nil { // want `nilcond: n == nil is always false: n is not nil since line 17 would have panicked otherwise, so the body never runs`
		grow(0)
	}
}

func TestIsTheProof(names []string, extra string, note func()) []string {
	names = append(names, extra)
	if len(names) < 3 {
		return nil
	}
	if len(names) == 2 { // want `rangecond: len\(names\) == 2 is always false: len\(names\) is at least 3 after the test at line 25, so the body never runs`
		note()
	}
	return names
}

func NextRound(items []int, weigh func(int) int) {
	var weight int
	fmt.Println(weight)
	for _, item := range items {
		weight = weigh(item) // want `deadstore: weight is overwritten in the next round before it is read`
	}
}

func ReturnIsNoOverwrite(step func() error) (err error) {
	err = step() // want `deadstore: err is never read after this assignment: the function returns something else at line 44`
	return nil
}

func Negated(m map[string]int, miss func()) {
	_, ok := m["a"]
	if !ok {
		return
	}
	miss()
	if !ok { // want `constcond: !ok is always false: ok is true after the test at line 49, so the body never runs`
		miss()
	}
}

const spare = 0

func DecidingValue(queue []int, drop func()) {
	if len(queue) < spare { // want `rangecond: len\(queue\) < spare is always false: len\(queue\) is a length, which is never negative, and spare is 0, so the body never runs`
		drop()
	}
}

func Duration(wait time.Duration, warn func()) {
	if wait > 80*time.Minute {
		return
	}
	if wait > 2*time.Hour { // want `rangecond: wait > 2 \* time\.Hour is always false: wait is at most 1h20m0s after the test at line 67, so the body never runs`
		warn()
	}
}

func UnnamedResult(c io.Closer) error {
	var err error
	defer func() { err = c.Close() }() // want `deadstore: err is never read after this deferred assignment: it is not a named result, so the return at line 78 has already taken its value`
	return err
}

func OverwrittenByTheCaller(control func(func()) error, set func() error) error {
	var err error
	err = func() error {
		err = set() // want `deadstore: err is overwritten at line 83 before it is read`
		return control(nil)
	}()
	return err
}

func RangedOverBefore(sizes []int, see func(int)) {
	count := len(sizes)
	for i := range count {
		see(i)
	}
	for range sizes {
		count++ // want `faintvar: from here on, count \(line 91\) is used only to update itself: nothing else reads this value`
	}
}

func OneOfTwoWaysIn(open func() error, list func() ([]string, error)) error {
	err := open()
	if err != nil {
		return err
	}
	if xs, listErr := list(); len(xs) > 0 || listErr != nil {
		return err
	}
	return nil
}

func FormattedIsNotWrapped(find func() (bool, error)) error {
	ok, err := find()
	if err != nil {
		return err
	}
	if !ok {
		return fmt.Errorf("not found: %v", err) // want `nilerror: err is formatted by fmt\.Errorf here, but it is nil after the test at line 113`
	}
	return nil
}

func EmptyIsNotNil(load bool, read func() []byte, send func([]byte)) {
	body := []byte("")
	if load {
		body := read()
		fmt.Println(len(body))
	}
	send(body)
}

type tally struct {
	seen          []int
	low, mid, top int
}

func (t tally) Restart() {
	t.seen = append(t.seen[:0], 9) // want `lostwrite: t\.seen is never read after this write, which keeps the new length only in the method's copy of its receiver \(line 136\)`
}

func (t tally) Reset() {
	t.low = 1 // want `lostwrite: t\.low is never read after this write, which changes only the method's copy of its receiver \(line 140\); the same goes for lines 142 and 143`
	t.mid = 2
	t.top = 3
}

func Sentinel(read func() error, stop func()) error {
	err := read()
	if err != nil {
		return err
	}
	if errors.Is(err, io.EOF) || err == io.EOF { // want `nilcond: errors\.Is\(err, io\.EOF\) is always false: err is nil after the test at line 148, so the body never runs`
		stop()
	}
	return nil
}

func Inverted(open func() (*node, error), use func(*node)) error {
	n, err := open()
	if err == nil {
		return err // want `nilerror: err is returned here, but it is nil after the test at line 159, while the code below goes on after a failure: the test looks inverted`
	}
	use(n)
	return nil
}

func TopOfTheType(n uint64, step func()) {
	for ; n <= 1<<64-1; n++ { // want `rangecond: n <= 1 << 64 - 1 is always true: n has type uint64, which holds at most 18446744073709551615, so it never ends the loop`
		step()
	}
}

func UseOnOnePath(n *node, fresh bool, grow func(int)) {
	if fresh {
		n = &node{}
	} else {
		grow(n.size)
	}
	if n == nil { // want `nilcond: n == nil is always false: n is not nil on every path, given the use at line 176, so the body never runs`
		grow(0)
	}
}

func OnlyWhatTheTestGives(n int, zero, one func()) {
	if n > 0 {
		return
	}
	switch n {
	case 0:
		zero()
	case 1: // want `rangecond: case 1 never matches: n is at most 0 after the test at line 184, so the body never runs`
		one()
	}
}

func NoInterfaceAmongItsTypes[N ~int | ~string](n N, missing func()) {
	if any(n) == nil { // want `nilcond: any\(n\) == nil is always false: any\(n\) is not nil by the way it is computed, so the body never runs`
		missing()
	}
}

func OtherFile(load func() int) int {
	n := load() // want `deadstore: n is overwritten at line 11 of grammar\.y before it is read`
//line grammar.y:11
	n = load()
	return n
}

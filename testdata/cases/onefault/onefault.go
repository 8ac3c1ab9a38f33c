// Package onefault holds faults that several checks can see.
package onefault

import "testing"

// InsideDeadBranch has a dead store in code that never runs.
func InsideDeadBranch(load func() int, use func(int)) {
	verbose := false
	if verbose { // want `constcond`
		n := load()
		n = load()
		use(n)
	}
}

// ClosureAfterSkip has a dead store in a closure that is never made.
func ClosureAfterSkip(t *testing.T, load func() int) {
	t.Skip()
	t.Cleanup(func() {
		n := load()
		n = load()
		t.Log(n)
	})
}

// FlagTestedTwice has one forgotten assignment.
func FlagTestedTwice(note func(string)) {
	trace := false
	if trace { // want `constcond`
		note("in")
	}
	note("work")
	if trace {
		note("out")
	}
}

// WrongStep is stuck, and so its condition is also constant.
func WrongStep(j int, use func(int)) {
	for i := 0; i < 10; j++ { // want `stuckloop`
		use(j)
	}
}

// TwoOnOneLine drops a value and an error at once.
func TwoOnOneLine(load func() (int, error)) (int, error) {
	n, err := load() // want `deadstore: err is overwritten`
	n, err = load()
	return n, err
}

// RepeatedNilTest is a repeated test too.
func RepeatedNilTest(p *int) int {
	if p == nil {
		return 0
	}
	if p == nil { // want `nilcond`
		return 1
	}
	return *p
}

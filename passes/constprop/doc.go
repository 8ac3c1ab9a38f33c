// Package constprop reports conditions and expressions that constants decide.
//
// It solves conditional constant propagation forward over integers, booleans,
// strings and floats, with Go's run-time arithmetic. That framework is not
// distributive: the fixed point forgets which constants belong together at a
// join. Where that could matter, the pass also follows the paths one by one,
// under a budget, and is silent if the budget runs out.
//
// # constcond
//
// Constants decide this condition or case, on all paths together or on each one;
// or it compares a value with itself.
//
//	found := false
//	for _, name := range names {
//		if name == want {
//			break
//		}
//	}
//	if found { // found is always false: nothing assigns it after line 1
//
// Nothing is concluded from a value that differs between builds, or from a named
// boolean constant. A variable that is never assigned is reported at its first test.
//
// # constloss
//
// An expression has the same value on every path, although its operands differ
// by path. Either it can be a constant, or one of the paths is wrong.
//
//	a, b := 2, 3
//	if flip {
//		a, b = 3, 2
//	}
//	return a + b // a + b is always 5 (2 + 3 from line 1, 3 + 2 from line 3)
package constprop

// Package valuerange reports conditions and operations that ranges decide.
//
// It solves intervals forward, with widening and narrowing, for integers and for
// the lengths of strings and slices. A value may also be known to lie within some
// distance of one other, as in i < len(s). Overflow wraps, and a verdict must
// hold whether int has 32 or 64 bits.
//
// # rangecond
//
// The ranges of its operands decide this comparison, and some code can therefore never run.
//
//	if load > 70 {
//		return "warning"
//	} else if load > 90 { // always false: load is at most 70 after the test at line 1
//		return "critical"
//	}
//
// A length or unsigned value tested for < 0 is reported even if its branch only
// panics, and so is a loop condition that the type can never make false. So are
// a decided comparison that is returned or passed on, and a range over something
// that is always empty.
//
// # mustpanic
//
// An index, slice, division, shift, conversion to an array or make panics whenever it is reached.
//
//	wide := make([]int64, 0, len(ids))
//	for i, id := range ids {
//		wide[i] = int64(id) // wide is empty
//	}
//
// A loop that has no other exit and must index past the end in its last round, as
// with i <= len(s), is reported too.
package valuerange

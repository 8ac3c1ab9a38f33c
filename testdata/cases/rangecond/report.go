// Package rangecond holds comparisons decided by the ranges of their operands.
package rangecond

import "strings"

// UnsignedDifference expects an unsigned subtraction to go negative.
func UnsignedDifference(quota, used uint64) uint64 {
	left := quota - used
	if left < 0 { // want `rangecond: left < 0 is always false: left has type uint64, which is never negative, so the body never runs`
		return 0
	}
	return left
}

// NegativeLength tests a stored length for being negative.
func NegativeLength(queue []string) string {
	pending := len(queue)
	if pending < 0 { // want `rangecond: pending < 0 is always false: pending is a length, which is never negative, so the body never runs`
		return "idle"
	}
	return "busy"
}

// BothSidesAtOnce needs percent to be below 0 and above 100 together.
func BothSidesAtOnce(percent int) string {
	if percent < 0 && percent > 100 { // want `rangecond: percent > 100 is always false: percent is at most -1 after the test percent < 0, so the body never runs`
		return "invalid"
	}
	return "valid"
}

// DiffersFromOneOfTwo rejects every version, because none equals both 1 and 2.
func DiffersFromOneOfTwo(version int) string {
	if version != 1 || version != 2 { // want `rangecond: version != 2 is always true: version is 1 after the test version != 1, so line 37 never runs`
		return "unsupported"
	}
	return "supported"
}

// ExcludedByEarlierGuard tests for a size that the guard has already refused.
func ExcludedByEarlierGuard(size int, note func(string)) bool {
	if size > 512 {
		return false
	}
	note("accepted")
	if size >= 1024 { // want `rangecond: size >= 1024 is always false: size is at most 512 after the test at line 42, so the body never runs`
		note("chunked")
	}
	return true
}

// RemainderEqualsDivisor waits for a remainder that cannot occur.
func RemainderEqualsDivisor(column int, newline func()) {
	if column%4 == 4 { // want `rangecond: column % 4 == 4 is always false: column % 4 is at most 3 by the way it is computed, so the body never runs`
		newline()
	}
}

// MaskedAboveMask compares four bits with a five-bit bound.
func MaskedAboveMask(header uint32) string {
	if header&0x0f > 15 { // want `rangecond: header & 0x0f > 15 is always false: header & 0x0f is at most 15 by the way it is computed, so the body never runs`
		return "extended"
	}
	return "basic"
}

// WidenedByte compares a widened byte with a value no byte has.
func WidenedByte(b byte) string {
	code := int(b)
	if code > 255 { // want `rangecond: code > 255 is always false: code is at most 255 from line 68, so the body never runs`
		return "wide"
	}
	return "narrow"
}

// UnsignedCountdown never leaves the loop, because i cannot go below zero.
func UnsignedCountdown(n int, visit func(uint)) string {
	for i := uint(n); i >= 0; i-- { // want `rangecond: i >= 0 is always true: i has type uint, which is never negative, so line 81 never runs`
		visit(i)
	}
	return "done"
}

// EveryByteValue never leaves the loop, because b wraps before passing 255.
func EveryByteValue(visit func(byte)) string {
	for b := byte(0); b <= 255; b++ { // want `rangecond: b <= 255 is always true: b has type byte, which holds only 0 to 255, so line 89 never runs`
		visit(b)
	}
	return "done"
}

// IndexEqualsBound looks for the last element one position too late.
func IndexEqualsBound(parts []string, emit func(string)) {
	for i := 0; i < len(parts); i++ {
		emit(parts[i])
		if i == len(parts) { // want `rangecond: i == len\(parts\) is always false: i < len\(parts\) after the test at line 94, so the body never runs`
			emit("\n")
		}
	}
}

// ThresholdsInWrongOrder tests the higher threshold after the lower one.
func ThresholdsInWrongOrder(load int) string {
	if load > 70 {
		return "warning"
	} else if load > 90 { // want `rangecond: load > 90 is always false: load is at most 70 after the test at line 104, so the body never runs`
		return "critical"
	}
	return "normal"
}

// LongerAfterTruncation tests the length after cutting the slice down.
func LongerAfterTruncation(tags []string, emit func(string)) []string {
	if len(tags) > 5 {
		tags = tags[:5]
	}
	if len(tags) > 5 { // want `rangecond: len\(tags\) > 5 is always false: len\(tags\) is at most 5 on every path, given the test at line 114, so the body never runs`
		emit("more tags omitted")
	}
	return tags
}

// IndexBelowMinusOne tests for a result that the search never gives.
func IndexBelowMinusOne(line string) string {
	at := strings.Index(line, "=")
	if at < -1 { // want `rangecond: at < -1 is always false: at is at least -1 from line 125, so the body never runs`
		return ""
	}
	return line[at+1:]
}

// NegativeLengthPanics meant to refuse an empty slice, but its branch only panics.
func NegativeLengthPanics(samples []int) int {
	if len(samples) < 0 { // want `rangecond: len\(samples\) < 0 is always false: len\(samples\) is a length, which is never negative, so the body never runs`
		panic("no samples")
	}
	return samples[0]
}

// Package cases has, in the comment of each function, the conditions that are decided and the lines of what each needs.
package cases

// len(s) > 0 is false given 6
func NilIsEmpty(s []int) bool {
	if s == nil {
		return len(s) > 0
	}
	return false
}

// s == nil is false given 14
func LongIsNotNil(s []int) bool {
	if len(s) > 2 {
		return s == nil
	}
	return false
}

// debug is false; p != nil is false
func DeadCodeAddsNothing(q *int) bool {
	debug := false
	var p *int
	if debug {
		p = q
	}
	return p != nil
}

// b > a is true given 35
func Repeated(a, b float64, other bool) bool {
	if other {
		return true
	}
	if a < b {
		return b > a
	}
	return false
}

// p == nil is false given 43
func UsedBefore(p *int) bool {
	*p = 1
	return p == nil
}

func OnlyForOneWidthOfInt(n int32) bool { return int(n)+1 > int(n) }

func JoinLosesIt(ok bool) bool {
	n := 1
	if ok {
		n = 3
	}
	return n == 2
}

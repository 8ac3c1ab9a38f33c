// Package repeatcond holds conditions decided by an earlier test of the same expression.
package repeatcond

import "strings"

type box struct{ width, height, depth int }

// DuplicateElseIf compares the widths twice and the heights never.
func DuplicateElseIf(item, shelf box) string {
	if item.width > shelf.width {
		return "too wide"
	} else if item.depth > shelf.depth {
		return "too deep"
	} else if item.width > shelf.width { // want `repeatcond: item\.width > shelf\.width is always false: the test at line 10 already decided it, so the body never runs`
		return "too tall"
	}
	return "fits"
}

// DuplicateCase repeats the first case of a tagless switch.
func DuplicateCase(used, soft, hard int) string {
	switch {
	case used > hard:
		return "refuse"
	case used == soft:
		return "notice"
	case used > hard: // want `repeatcond: used > hard is always false: the test at line 23 already decided it, so the body never runs`
		return "warn"
	}
	return "allow"
}

// GuardRepeatedThroughPointers tests the same fields again with no write in between.
func GuardRepeatedThroughPointers(item, shelf *box) int {
	if item.height > shelf.depth {
		return -1
	}
	spare := shelf.width - item.width
	if item.height > shelf.depth { // want `repeatcond: item\.height > shelf\.depth is always false: the test at line 35 already decided it, so the body never runs`
		return -2
	}
	return spare
}

// PureCallRepeated asks twice whether the same string has the same prefix.
func PureCallRepeated(target string) string {
	if strings.HasPrefix(target, "unix:") {
		return "socket"
	}
	if strings.HasPrefix(target, "unix:") { // want `repeatcond: strings\.HasPrefix\(target, "unix:"\) is always false: the test at line 47 already decided it, so the body never runs`
		return "datagram"
	}
	return "network"
}

// MirroredOperands repeats the first test with its operands exchanged.
func MirroredOperands(have, want int) int {
	if have < want {
		return -1
	}
	if want > have { // want `repeatcond: want > have is always false: the test at line 58 already decided it, so the body never runs`
		return 1
	}
	return 0
}

// OppositeInsideBranch tests for inequality where the strings are known to be equal.
func OppositeInsideBranch(owner, caller string, note func(string)) {
	if owner == caller {
		note("own file")
		if owner != caller { // want `repeatcond: owner != caller is always false: the test at line 69 already decided it, so the body never runs`
			note("shared file")
		}
	}
}

// OtherFieldWritten changes only a field that the condition does not read.
func OtherFieldWritten(b *box, limit int) bool {
	if b.width > limit {
		return false
	}
	b.depth = limit
	if b.width > limit { // want `repeatcond: b\.width > limit is always false: the test at line 79 already decided it, so the body never runs`
		return false
	}
	return true
}

// SharedAlternative names the same alternative in two cases, so the second never sees it.
func SharedAlternative(query, first, second, every int) string {
	switch {
	case query == first || query == every:
		return "first"
	case query == second || query == every:
		return "second"
	}
	return "none"
}

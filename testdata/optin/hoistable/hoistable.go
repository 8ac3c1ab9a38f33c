// Package hoistable holds costly values that every branch computes, and look-alikes.
package hoistable

import "strings"

func BothBranches(name string, short bool, note func(string)) {
	if short { // want `hoistable: every branch computes strings.ToLower\(name\) \(lines 8 and 10\)`
		note(strings.ToLower(name))
	} else {
		note(strings.ToLower(name) + "s")
	}
}

func EveryCase(name string, kind int) string {
	switch kind { // want `hoistable`
	case 1:
		return strings.TrimSpace(name) + "!"
	case 2:
		return strings.TrimSpace(name) + "?"
	default:
		return strings.TrimSpace(name)
	}
}

func AfterReturn(name string, loud bool) string {
	if loud { // want `hoistable`
		return strings.TrimSpace(name) + "!"
	}
	return strings.TrimSpace(name)
}

func OneBranchOnly(name string, fold bool) string {
	if fold {
		return strings.ToLower(name)
	}
	return name
}

func OperandChangesFirst(name string, plural bool) string {
	if plural {
		name += "S"
		return strings.ToLower(name)
	}
	return strings.ToLower(name)
}

func MayPanic(unit string, count int, loud bool) string {
	if loud {
		return strings.Repeat(unit, count) + "!"
	}
	return strings.Repeat(unit, count)
}

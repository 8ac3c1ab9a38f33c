// Package samestore holds assignments that repeat one already made.
package samestore

type address struct {
	street, city, zip string
	floor             int
}

// FieldCopiedTwice copies street twice and zip never.
func FieldCopiedTwice(dst, src *address) {
	dst.street = src.street
	dst.city = src.city
	dst.street = src.street // want `samestore: dst\.street already holds src\.street: it was assigned at line 11, and neither has changed since`
}

// LocalStructTwice sets the same field of a local struct twice.
func LocalStructTwice(city, zip string, floor int) address {
	var a address
	a.city = city
	a.floor = floor
	a.zip = zip
	a.city = city // want `samestore: a\.city already holds city: it was assigned at line 19, and neither has changed since`
	return a
}

// RepeatedInBranch assigns in a branch what was assigned before it.
func RepeatedInBranch(base, extra int, urgent bool) int {
	cost := base + extra
	if urgent {
		cost = base + extra // want `samestore: cost already holds base \+ extra: it was assigned at line 28, and neither has changed since`
	}
	return cost
}

// AlreadySetOnBothBranches repeats after the join what each branch has done.
func AlreadySetOnBothBranches(dst *address, city string, upstairs bool) {
	if upstairs {
		dst.city = city
		dst.floor = 1
	} else {
		dst.floor = 0
		dst.city = city
	}
	dst.city = city // want `samestore: dst\.city already holds city: it was assigned at lines 38 and 42, and neither has changed since`
}

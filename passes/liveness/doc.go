// Package liveness reports values that are never read.
//
// It solves live variables backward over the places of a function, and strong
// liveness, in which a read counts only if what it feeds is live too.
//
// # deadstore
//
// No path reads the value that this assignment gives a local variable. Most
// often an error is dropped, or the wrong variable is used afterwards.
//
//	a, err := price(first) // err is overwritten at line 2 before it is read
//	b, err := price(second)
//
// A later _ = x counts as a read, and so does any point from which a pointer or
// an escaping closure can read the variable. An error from a call is reported
// even if a deferred call would see it after a panic; the message then says so.
// There is a fix unless the value is an error or went to the wrong variable.
//
// # deadparam
//
// Every path overwrites the parameter before reading it, so the caller's
// argument is ignored.
//
//	func ping(ctx context.Context) error {
//		ctx = context.Background() // ctx is overwritten here before it is read
//		return send(ctx)
//	}
//
// A parameter that is simply unused is not reported.
//
// # lostwrite
//
// No path reads what is written to a field or array element of a local
// variable. Usually the variable is a copy: a value receiver, a range variable
// or a map element.
//
//	for _, a := range accounts {
//		a.Name = name // a is a copy, and nothing reads a.Name afterwards
//	}
//
// The same goes for a new struct whose pointer is never used. Writes through a
// pointer, slice or map in a copy are shared, and are silent. Neighbouring writes
// to one copy get one finding.
//
// # faintvar
//
// A variable is read only to compute its own next value. That includes a slice
// or map that the function makes, fills and never looks into.
//
//	for _, host := range hosts {
//		down = append(down, host) // down is used only to update itself
//	}
//
// A slice or map that came from elsewhere, or was handed out, is silent.
package liveness

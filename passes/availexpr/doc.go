// Package availexpr reports tests, stores and computations that repeat earlier ones.
//
// It solves available expressions forward: what is known on every path about the
// outcome of a comparison or the value in a place. Expressions are equal by
// meaning. A fact about memory dies at a store that may alias it, at a call that
// is not known to be harmless, and at any synchronisation.
//
// # repeatcond
//
// Earlier tests of the same operands decide this one, and some code can
// therefore never run. Mirrored and negated comparisons count, and so do a
// whole && or ||, an outcome kept in a variable, and an assignment of one side
// to the other. NaN is respected.
//
//	if have < want {
//		return -1
//	}
//	if want > have { // always false: line 1 already decided it
//		return 1
//	}
//
// # samestore
//
// On every path, the place already holds the value that this assignment gives it.
// Usually another field was meant.
//
//	dst.street = src.street
//	dst.city = src.city
//	dst.street = src.street // dst.street already holds src.street
//
// A branch that spells out a constant default again is an idiom, and a zero value
// that only a declaration has given does not count. There is a fix for local
// variables; a repeated field is probably a typo, which removing it would bury.
//
// # recomputed
//
// A variable in scope still holds the value of this costly pure call or conversion.
//
//	key := strings.ToLower(name)
//	seen[key] = true
//	return index[strings.ToLower(name)] // key already holds this value
//
// Calls that return a fresh slice or map are never reported, since sharing the
// result could be noticed. Nor is anything in a benchmark, which may want the
// work or the second copy. The fix uses the variable.
package availexpr

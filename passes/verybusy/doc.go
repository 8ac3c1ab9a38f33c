// Package verybusy reports work that every path goes on to do again.
//
// It solves very busy expressions backward: the stores and the costly
// computations that lie ahead on every path.
//
// # doublestore
//
// Every path stores to this field, element, map entry or global again before
// anything can see the first value. Usually another field was meant.
//
//	c.title = title // c.title is overwritten at line 2 before anything can see it
//	c.title = unit
//
// A call, a synchronisation, a read that may alias, and an operation that may
// panic all count as seeing it.
//
// # hoistable
//
// Every branch of an if or switch computes the same costly pure expression from
// the same operands, so it could be computed once before the branch.
//
//	if short { // every branch computes strings.ToLower(name)
//		return strings.ToLower(name)[:3]
//	} else {
//		return strings.ToLower(name) + suffix
//	}
//
// An expression that could panic is silent, since moving it changes what happens first.
package verybusy

// Package nilflow reports what nil-ness and dynamic types prove.
//
// It solves, forward, the product of two lattices: whether a value can be nil
// and whether it can be anything else; and which concrete types an interface can
// hold, a small set or else any that it has not failed a test for.
//
// # nilcond
//
// This nil test or type test is already decided, and some code can therefore never run.
//
//	if err := open(); err != nil {
//		return err
//	}
//	sync()
//	if err != nil { // always false: err is nil after the test at line 1
//
// That includes a test after the pointer has been used, an interface that holds a
// typed nil, and a case for a type that no path stores. Calls are opaque: testing
// an error that today's callee never returns is good practice.
//
// # nilerror
//
// On the failure branch of one error, another that is nil is returned, wrapped
// or passed on.
//
//	if writeErr := write(); writeErr != nil {
//		return err // err is nil here; the error that failed is writeErr
//	}
//
// It is silent if the failure is passed along too, or has been recognised as an
// expected one. Wrapping a nil error is reported on any branch, and so is
// defer finish(err) on a named result that is still nil.
//
// # mustpanic
//
// A dereference, map write, call, close or type assertion panics whenever it is reached.
//
//	if a == nil {
//		return "unknown account " + a.name // a is nil after the test at line 1
//	}
//
// There is no "may be nil". A panic that looks deliberate is silent: one under a
// visible recover, in _ = …, or in a closure that a test hands to a helper.
package nilflow

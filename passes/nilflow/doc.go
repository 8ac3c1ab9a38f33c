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
// defer finish(err) on a named result that is still nil. So is a nil error that
// is a branch's only reason for giving up, as in if !ok { return nil, err }, and
// the inverted test, if err == nil { return err }, with the work going on below it.
//
// # mustpanic
//
// A dereference, map write, call, close, type assertion or range panics whenever it is reached.
//
//	if a == nil {
//		return "unknown account " + a.name // a is nil after the test at line 1
//	}
//
// A panic that looks deliberate is an idiom: one under a visible recover, in
// _ = …, or in a closure that a test hands to a helper.
//
// # mustblock
//
// A send, receive or range outside a select is on a nil channel, so it never goes on.
//
//	var done chan struct{}
//	start()
//	done <- struct{}{} // done is nil, as nothing assigns it after line 1
//
// A bare receive from a channel that exists only to block on is an idiom.
package nilflow

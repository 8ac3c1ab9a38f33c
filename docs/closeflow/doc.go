// Package closeflow reports channels that are closed twice.
//
// It is the example in the guide to writing a pass, and is not part of the suite.
//
// # doubleclose
//
// A path closes a channel that it has closed already, itself or through a callee. That panics.
//
//	finish(done)
//	close(done) // done is already closed since line 1
package closeflow

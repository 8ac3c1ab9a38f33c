// Package closeflow reports channels that are closed twice.
//
// It is the example in the guide to writing a pass, and is not part of the suite.
//
// # doubleclose
//
// Every path has closed this channel already, so closing it again panics.
//
//	close(done)
//	close(done) // done was already closed at line 1
package closeflow

// Package deadparam holds parameters overwritten before any read, and look-alikes.
package deadparam

import (
	"context"
	"time"
)

// ContextReplaced throws away the caller's context.
func ContextReplaced(ctx context.Context, ping func(context.Context) error) error {
	ctx = context.Background() // want `deadparam: ctx is overwritten here before it is read, so the argument for the parameter at line 10 is ignored`
	return ping(ctx)
}

// ReusedByShortDeclaration assigns to the parameter, because := in the same scope declares only cancel.
func ReusedByShortDeclaration(ctx context.Context, limit time.Duration, ping func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), limit) // want `deadparam: ctx is overwritten here before it is read, so the argument for the parameter at line 16 is ignored`
	defer cancel()
	return ping(ctx)
}

// OverwrittenAfterBranch passes a branch that does not read the parameter, then replaces it.
func OverwrittenAfterBranch(retries int, verbose bool, note func(string), run func(int)) {
	if verbose {
		note("starting")
	}
	retries = 3 // want `deadparam: retries is overwritten here before it is read, so the argument for the parameter at line 23 is ignored`
	run(retries)
}

// LiteralParameter replaces a parameter of a function literal.
func LiteralParameter(home string, open func(string) error) func(string) error {
	return func(dir string) error {
		dir = home // want `deadparam: dir is overwritten here before it is read, so the argument for the parameter at line 33 is ignored`
		return open(dir)
	}
}

// CapturedAfterOverwrite replaces the parameter before the closure that reads it exists.
func CapturedAfterOverwrite(label string, hostname func() string) func() string {
	label = hostname() // want `deadparam: label is overwritten here before it is read, so the argument for the parameter at line 40 is ignored`
	return func() string { return label }
}

// Package nilcond holds nil tests and type tests whose outcome is already known.
package nilcond

import (
	"errors"
	"fmt"
	"log"
)

type session struct {
	user string
	peer *session
}

type quotaError struct{ over int }

// Error describes the excess.
func (e *quotaError) Error() string { return fmt.Sprint("over quota by ", e.over) }

// ResultNotAssigned tests the old err after a call whose result is dropped.
func ResultNotAssigned(open, sync func() error) error {
	err := open()
	if err != nil {
		return err
	}
	sync()
	if err != nil { // want `nilcond: err != nil is always false: err is nil after the test at line 23, so the body never runs`
		return fmt.Errorf("sync: %w", err)
	}
	return nil
}

// WrongErrorTested tests err where the new result went to syncErr.
func WrongErrorTested(open, sync func() error) error {
	err := open()
	if err != nil {
		return err
	}
	syncErr := sync()
	if err != nil { // want `nilcond: err != nil is always false: err is nil after the test at line 36, so the body never runs`
		return syncErr
	}
	return nil
}

// StaleUnderDeferredClosure has a stale test of a result that only a deferred closure changes.
func StaleUnderDeferredClosure(open, sync func() error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("save: %w", err)
		}
	}()
	err = open()
	if err != nil {
		return err
	}
	sync()
	if err != nil { // want `nilcond: err != nil is always false: err is nil after the test at line 54, so the body never runs`
		return err
	}
	return nil
}

// StaleAfterFatal tests err again after a call that ends the program.
func StaleAfterFatal(load func() (string, error), apply func(string)) {
	text, err := load()
	if err != nil {
		log.Fatal(err)
	}
	apply(text)
	if err != nil { // want `nilcond: err != nil is always false: err is nil after the test at line 67, so the body never runs`
		log.Print("apply failed")
	}
}

// ShadowedChannel makes an inner stop, so the outer one stays nil.
func ShadowedChannel(watch bool, start func(chan struct{})) {
	var stop chan struct{}
	if watch {
		stop := make(chan struct{})
		start(stop)
	}
	if stop != nil { // want `nilcond: stop != nil is always false: nothing assigns stop after line 78 \(line 80 declares another stop\), so the body never runs`
		close(stop)
	}
}

// NonNilOnEveryBranch tests a pointer that both branches leave non-nil.
func NonNilOnEveryBranch(s *session) string {
	if s == nil {
		s = &session{user: "guest"}
	}
	if s == nil { // want `nilcond: s == nil is always false: s is not nil on every path, given the test at line 90, so the body never runs`
		return ""
	}
	return s.user
}

// TestedAfterUse tests the pointer only after reading through it.
func TestedAfterUse(s *session, note func(string)) bool {
	note(s.user)
	if s == nil { // want `nilcond: s == nil is always false: s is not nil since line 101 would have panicked otherwise, so the body never runs`
		return false
	}
	return true
}

// FreshErrorTested tests an error that each branch has just made.
func FreshErrorTested(code int) string {
	var err error
	if code == 404 {
		err = errors.New("not found")
	} else {
		err = fmt.Errorf("status %d", code)
	}
	if err == nil { // want `nilcond: err == nil is always false: err is not nil on every path from lines 112 and 114, so the body never runs`
		return "ok"
	}
	return err.Error()
}

// TypedNilInInterface stores a pointer in err, so err is non-nil even when the pointer is nil.
func TypedNilInInterface(check func() *quotaError) string {
	var err error = check()
	if err != nil { // want `nilcond: err != nil is always true: nothing assigns err after line 124, where it gets a value of type \*quotaError, so line 128 never runs`
		return "refused"
	}
	return "allowed"
}

// CaseOfAbsentType has a case for a type that no path stores in v.
func CaseOfAbsentType(text string, count int) string {
	var v any = count
	if text != "" {
		v = text
	}
	switch v.(type) {
	case float64: // want `nilcond: case float64 never matches: v holds int or string on every path from lines 133 and 135, so the body never runs`
		return "real"
	case string:
		return "text"
	}
	return "whole"
}

// ValueAssertedAsPointer asserts a pointer type on an interface that holds a struct value.
func ValueAssertedAsPointer(user string) string {
	var v any = session{user: user}
	if s, ok := v.(*session); ok { // want `nilcond: ok is always false: v holds session from line 148, so the body never runs`
		return s.user
	}
	return ""
}

// Package nilerror holds failure branches that pass on an error known to be nil.
package nilerror

import "fmt"

type reply struct {
	body string
	err  error
}

// ReturnsEarlierError returns the nil err when writeErr is the failure.
func ReturnsEarlierError(open, write func() error) error {
	err := open()
	if err != nil {
		return err
	}
	if writeErr := write(); writeErr != nil {
		return err // want `nilerror: err is returned here, but it is nil after the test at line 14; the error that failed at line 17 is writeErr`
	}
	return nil
}

// WrapsEarlierError wraps the nil err when parseErr is the failure.
func WrapsEarlierError(read func() (string, error), parse func(string) (int, error)) (int, error) {
	text, err := read()
	if err != nil {
		return 0, err
	}
	n, parseErr := parse(text)
	if parseErr != nil {
		return 0, fmt.Errorf("parse %q: %w", text, err) // want `nilerror: err is passed on here, but it is nil after the test at line 26; the error that failed at line 30 is parseErr`
	}
	return n, nil
}

// FailureInField returns the nil err when the failure is in a field of the reply.
func FailureInField(call func() (reply, error)) (string, error) {
	r, err := call()
	if err != nil {
		return "", err
	}
	if r.err != nil {
		return "", err // want `nilerror: err is returned here, but it is nil after the test at line 39; the error that failed at line 42 is r\.err`
	}
	return r.body, nil
}

// WithDeferredCall makes the same slip in a function that has a defer statement.
func WithDeferredCall(open, write func() error, release func()) error {
	defer release()
	err := open()
	if err != nil {
		return err
	}
	writeErr := write()
	if writeErr != nil {
		return err // want `nilerror: err is returned here, but it is nil after the test at line 52; the error that failed at line 56 is writeErr`
	}
	return nil
}

// CapturedResult makes the same slip with a named result that a deferred closure reads.
func CapturedResult(open, write func() error, record func(error)) (err error) {
	defer func() { record(err) }()
	if err = open(); err != nil {
		return err
	}
	if writeErr := write(); writeErr != nil {
		return fmt.Errorf("write: %w", err) // want `nilerror: err is passed on here, but it is nil after the test at line 65; the error that failed at line 68 is writeErr`
	}
	return nil
}

// BareReturn returns the nil named result when countErr is the failure.
func BareReturn(open func() error, count func() (int, error)) (n int, err error) {
	if err = open(); err != nil {
		return
	}
	total, countErr := count()
	if countErr != nil {
		return // want `nilerror: err is returned here, but it is nil after the test at line 76; the error that failed at line 80 is countErr`
	}
	return total, nil
}

// WrapsNilWithoutFailure wraps a nil error on a branch that no other error selects.
func WrapsNilWithoutFailure(fetch func() (int, error)) error {
	status, err := fetch()
	if err != nil {
		return err
	}
	if status != 200 {
		return fmt.Errorf("status %d: %w", status, err) // want `nilerror: err is wrapped by fmt\.Errorf here, but it is nil after the test at line 89`
	}
	return nil
}

// ReportsEarlierError hands the nil err to the reporter when syncErr is the failure.
func ReportsEarlierError(open, sync func() error, report func(error)) {
	err := open()
	if err != nil {
		report(err)
		return
	}
	if syncErr := sync(); syncErr != nil {
		report(err) // want `nilerror: err is passed on here, but it is nil after the test at line 101; the error that failed at line 105 is syncErr`
	}
}

// PanicsWithEarlierError panics with the nil err when bindErr is the failure.
func PanicsWithEarlierError(resolve, bind func() error) {
	err := resolve()
	if err != nil {
		panic(err)
	}
	if bindErr := bind(); bindErr != nil {
		panic(err) // want `nilerror: err is passed on here, but it is nil after the test at line 113; the error that failed at line 116 is bindErr`
	}
}

// ClassifiesEarlierError asks what kind of failure the nil err is.
func ClassifiesEarlierError(mount func() error, damaged func(error) bool, repair func() error) (err error) {
	if mountErr := mount(); mountErr != nil {
		if damaged(err) { // want `nilerror: err is passed on here, but it is nil since nothing has assigned it; the error that failed at line 123 is mountErr`
			return repair()
		}
		return mountErr
	}
	return nil
}

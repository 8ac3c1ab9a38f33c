package leak

import (
	"errors"
	"fmt"
	"net"
	"os"
)

// These say by something other than an error that there is no resource.

func tryDial(address string) (net.Conn, bool) {
	conn, err := net.Dial("tcp", address)
	return conn, err == nil
}

func dialOrStatus(address string) (net.Conn, int) {
	conn, ok := tryDial(address)
	if !ok {
		return nil, 502
	}
	return conn, 200
}

func openIfThere(path string) (file *os.File, found bool, err error) {
	file, err = os.Open(path)
	if os.IsNotExist(err) {
		return nil, false, nil
	}
	return file, true, err
}

func NothingToCloseUnlessOK(address string) {
	conn, ok := tryDial(address)
	if !ok {
		return
	}
	conn.Close()
}

func NothingToCloseOnBadStatus(address string) int {
	conn, status := dialOrStatus(address)
	if status != 200 {
		return status
	}
	conn.Close()
	return 0
}

func NothingToCloseUnlessFound(path string) error {
	file, found, err := openIfThere(path)
	if err != nil || !found {
		return err
	}
	return file.Close()
}

func openWithSize(path string) (*os.File, int64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, 0, err
	}
	file, err := os.Open(path)
	return file, info.Size(), err
}

// OtherResultSaysNothing has a file whenever it has no error.
func OtherResultSaysNothing(path string) error {
	file, size, err := openWithSize(path)
	if err != nil {
		return err
	}
	if size == 0 {
		return nil // want `leak: this returns without closing file`
	}
	return file.Close()
}

type opener struct{ firstErr error }

func (o *opener) open(path string) *os.File {
	file, err := os.Open(path)
	if err != nil {
		o.firstErr = err
	}
	return file
}

func (o *opener) NothingToCloseIfFieldSaysSo(path string) error {
	file := o.open(path)
	if o.firstErr != nil {
		return o.firstErr
	}
	return file.Close()
}

func NothingToCloseIfVariableSaysSo(path string) (err error) {
	open := func() (file *os.File) {
		file, err = os.Open(path)
		return file
	}
	file := open()
	if err != nil {
		return err
	}
	return file.Close()
}

// These test what a helper has made of the error.

func explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("opening: %w", err)
}

func exitCode(err error) int {
	if err != nil {
		return 1
	}
	return 0
}

func ErrorIsWrappedFirst(path string) error {
	file, err := os.Open(path)
	if err = explain(errors.Join(err)); err != nil {
		return err
	}
	return file.Close()
}

func ErrorBecomesCode(path string) int {
	file, err := os.Open(path)
	if code := exitCode(err); code != 0 {
		return code
	}
	file.Close()
	return 0
}

func WrappedErrorIsNil(path string) (string, error) {
	file, err := os.Open(path) // want `leak: file is never closed`
	if err = explain(err); err != nil {
		return "", err
	}
	return file.Name(), nil
}

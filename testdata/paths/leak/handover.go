package leak

import (
	"io"
	"net"
	"net/http"
	"os"
)

// BodyFromDeferringFunction returns the body, which then passes through the function's results.
func BodyFromDeferringFunction(address string) (io.ReadCloser, error) {
	resp, err := http.Get(address)
	if err != nil {
		return nil, err
	}
	if resp.StatusCode != http.StatusOK {
		defer resp.Body.Close()
		return nil, os.ErrNotExist
	}
	return resp.Body, nil
}

// ClosedAsInterface closes the file through a variable that may hold something else.
func ClosedAsInterface(path string, fallback io.ReadCloser) error {
	in := fallback
	if path != "" {
		var err error
		if in, err = os.Open(path); err != nil {
			return err
		}
	}
	return in.Close()
}

// OwnClassifier has no connection when the error is of some kind.
func OwnClassifier(l net.Listener, isTemporary func(error) bool) error {
	conn, err := l.Accept()
	if isTemporary(err) {
		return nil
	} else if err != nil {
		return err
	}
	return conn.Close()
}

// Package summaries has, in the comment of each function, what its summary must say.
package summaries

import (
	"bufio"
	"io"
	"net/http"
	"os"
)

// result 1 must be closed
func open(name string) (*os.File, error) { return os.Open(name + ".txt") }

// result 2 must be closed
func openNamed(name string) (string, *os.File, error) {
	f, err := open(name)
	return name, f, err
}

type journal struct{ file *os.File }

// closes j
func (j *journal) Close() error { return j.file.Close() }

// result 1 must be closed
func startJournal(name string) (*journal, error) {
	f, err := open(name)
	if err != nil {
		return nil, err
	}
	return &journal{f}, nil
}

// closes c
func finish(c io.Closer) { _ = c.Close() }

// closes c
func finishLater(c io.Closer) { defer func() { finish(c) }() }

// neither closes nor keeps f
func size(f *os.File) int64 {
	n, _ := io.Copy(io.Discard, f)
	return n
}

// neither closes nor keeps f
func skip(f *os.File, times int) {
	if times > 0 {
		size(f)
		skip(f, times-1)
	}
}

type parser struct{ input *bufio.Reader }

// neither closes nor keeps r
func parseAndReset(r io.Reader) byte {
	p := &parser{bufio.NewReader(r)}
	b, _ := p.input.ReadByte()
	return b
}

// returns r in a wrapper
func newParser(r io.Reader) *parser { return &parser{bufio.NewReader(r)} }

var output io.Writer

// may set output
func redirect(w io.Writer) { output = w }

// always sends an error reply; neither closes nor keeps w
func reject(w http.ResponseWriter) { http.Error(w, "no", http.StatusForbidden) }

// always sends an error reply; neither closes nor keeps w
func rejectEitherWay(w http.ResponseWriter, isKnown bool) {
	if isKnown {
		reject(w)
	} else {
		w.WriteHeader(http.StatusNotFound)
		w.Write([]byte("no such page"))
	}
}

// neither closes nor keeps w
func rejectIf(w http.ResponseWriter, refuse bool) {
	if refuse {
		reject(w)
	}
}

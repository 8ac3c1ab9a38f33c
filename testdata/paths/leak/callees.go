package leak

import (
	"bufio"
	"compress/gzip"
	"io"
	"net/http"
	"os"
	"sort"
)

// What a visible body does counts, whatever it is called.

func countCommits(in io.Reader) (n int) {
	for lines := bufio.NewScanner(in); lines.Scan(); {
		n++
	}
	return n
}

func closeEnough(file *os.File) bool { return file.Name() != "" }

func tidy(file *os.File) { file.Close() }

func HelpersOnlySoundClosing(path string) int {
	file, err := os.Open(path) // want `leak: file is never closed`
	if err != nil || !closeEnough(file) {
		return 0
	}
	return countCommits(file)
}

func HelperClosesUnderAnyName(path string) int {
	file, err := os.Open(path)
	if err != nil {
		return 0
	}
	defer tidy(file)
	return countCommits(file)
}

func stamp(out io.WriterAt) { out.WriteAt([]byte("v2"), 0) }

func HelperOnlyWritesInPlace(path string) {
	file, err := os.Create(path) // want `leak: file is never closed`
	if err == nil {
		stamp(file)
	}
}

func countPacked(in io.Reader) int {
	unpacked, err := gzip.NewReader(in)
	if err != nil {
		return 0
	}
	defer unpacked.Close()
	return countCommits(unpacked)
}

func HelperClosesOnlyItsOwnWrapper(path string) int {
	file, err := os.Open(path) // want `leak: file is never closed`
	if err != nil {
		return 0
	}
	return countPacked(file)
}

func closeIfPossible(in io.Reader) {
	if closer, ok := in.(io.Closer); ok {
		closer.Close()
	}
}

func HelperClosesAfterAssertion(path string) {
	file, err := os.Open(path)
	if err == nil {
		closeIfPossible(file)
	}
}

type encoder struct{ out io.Writer }

func (e *encoder) Close() error { return nil }

func newEncoder(out io.Writer, options ...func(*encoder) error) (*encoder, error) {
	e := &encoder{out}
	for _, option := range options {
		if err := option(e); err != nil {
			return nil, err
		}
	}
	return e, nil
}

func OpenWhenConstructorFails(path string) (*encoder, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	e, err := newEncoder(file)
	if err != nil {
		return nil, err // want `leak: this returns without closing file`
	}
	return e, nil
}

// A literal is summarised like any function.

func LiteralOnlyBorrows(path string) string {
	file, err := os.Open(path) // want `leak: file is never closed`
	if err != nil {
		return ""
	}
	describe := func(prefix string) string { return prefix + file.Name() }
	return describe("in ") + describe("and ")
}

func twice(f func()) {
	f()
	f()
}

func CallbackOnlyBorrows(path string) (n int) {
	file, err := os.Open(path) // want `leak: file is never closed`
	if err != nil {
		return 0
	}
	twice(func() { n += countCommits(file) })
	return n
}

func CallbackCloses(path string) {
	file, err := os.Open(path)
	if err != nil {
		return
	}
	twice(func() { file.Close() })
}

func BorrowingLiteralIsKept(path string, names *[]func() string) {
	file, err := os.Open(path)
	if err != nil {
		return
	}
	*names = append(*names, func() string { return file.Name() })
}

func LibraryCallbackOnlyBorrows(path string, names []string) {
	file, err := os.Open(path) // want `leak: file is never closed`
	if err != nil {
		return
	}
	sort.Slice(names, func(i, _ int) bool { return names[i] == file.Name() })
}

// A dynamic call gets the join over its targets.

type fetcher interface {
	fetch(address string) (*http.Response, error)
}

type direct struct{}

func (direct) fetch(address string) (*http.Response, error) { return http.Get(address) }

type mirrored struct{ mirror string }

func (m mirrored) fetch(address string) (*http.Response, error) { return http.Get(m.mirror + address) }

func EveryImplementationOpens(f fetcher, address string) int {
	resp, err := f.fetch(address) // want `leak: the body of resp is never closed`
	if err != nil {
		return 0
	}
	return resp.StatusCode
}

func EitherFunctionOpens(path string, isNew bool) string {
	open := os.Open
	if isNew {
		open = os.Create
	}
	file, err := open(path) // want `leak: file is never closed`
	if err != nil {
		return ""
	}
	return file.Name()
}

type consumer interface{ consume(*os.File) }

type peeker struct{}

func (peeker) consume(file *os.File) { countCommits(file) }

type eater struct{}

func (eater) consume(file *os.File) { file.Close() }

func SomeImplementationCloses(c consumer, path string) {
	file, err := os.Open(path)
	if err != nil {
		return
	}
	c.consume(file)
}

// A registry has its real implementation in some package that imports this one.
type registry interface{ enrol(string, io.Closer) }

type dryRun struct{}

func (dryRun) enrol(name string, _ io.Closer) { println(name) }

func UnseenImplementationMayClose(r registry, path string) {
	if file, err := os.Open(path); err == nil {
		r.enrol(path, file)
	}
}

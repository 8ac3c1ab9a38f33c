package leak

import (
	"bufio"
	"database/sql"
	"net"
	"net/http"
	"os"
	"time"
)

type segment struct {
	file  *os.File
	lines *bufio.Reader
	tail  *cursor
}

type cursor struct{ of *segment }

func (s *segment) Close() error { return s.file.Close() }
func (s *segment) name() string { return s.file.Name() }
func (s *segment) expire()      { s.Close() }

func newSegment(file *os.File) *segment { return &segment{file: file} }

// These leave the segment to their callers.

func openSegment(path string) (*segment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return &segment{file: file}, nil
}

func openByConstructor(path string) (*segment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return newSegment(file), nil
}

func openBuffered(path string) (*segment, error) {
	s := &segment{}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s.file = file
	s.lines = bufio.NewReader(file)
	return s, nil
}

func openWarming(path string) (*segment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := &segment{file: file}
	go s.name()
	return s, nil
}

func WrapperWithGoroutineDropped(path string) string {
	s, err := openWarming(path) // want `leak: s is never closed`
	if err != nil {
		return ""
	}
	return s.name()
}

func WrapperDropped(path string) string {
	s, err := openSegment(path) // want `leak: s is never closed`
	if err != nil {
		return ""
	}
	return s.name()
}

func ConstructedWrapperDropped(path string) string {
	s, err := openByConstructor(path) // want `leak: s is never closed`
	if err != nil {
		return ""
	}
	return s.name()
}

func FilledWrapperDropped(path string) string {
	s, err := openBuffered(path) // want `leak: s is never closed`
	if err != nil {
		return ""
	}
	return s.name()
}

// These see to the segment themselves.

type archive struct {
	all    []*segment
	byPath map[string]*segment
}

func (a *archive) openListed(path string) (*segment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := &segment{file: file}
	a.all = append(a.all, s)
	return s, nil
}

func (a *archive) openListedFirst(path string) (*segment, error) {
	s := &segment{}
	a.byPath[path] = s
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s.file = file
	return s, nil
}

func (a *archive) reopen(path string) (*segment, error) {
	s := a.byPath[path]
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s.file = file
	return s, nil
}

func (a *archive) adopt(file *os.File) *segment {
	s := newSegment(file)
	a.all = append(a.all, s)
	return s
}

func (a *archive) openAdopted(path string) (*segment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return a.adopt(file), nil
}

func openExpiring(path string) (*segment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := &segment{file: file}
	time.AfterFunc(time.Minute, s.expire)
	return s, nil
}

func openInBackground(path string) (*segment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := newSegment(file)
	go s.expire()
	return s, nil
}

func openWithCleanup(path string) (*segment, func(), error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	s := &segment{file: file}
	return s, func() { file.Close() }, nil
}

// openCircular has two values that point to each other, at which the search must end.
func (a *archive) openCircular(path string) (*segment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := &segment{file: file}
	s.tail = &cursor{of: s}
	a.byPath[path] = s
	return s, nil
}

func (a *archive) WrappersWithAnotherOwner(path string) (names []string) {
	if s, err := a.openListed(path); err == nil {
		names = append(names, s.name())
	}
	if s, err := a.openListedFirst(path); err == nil {
		names = append(names, s.name())
	}
	if s, err := a.reopen(path); err == nil {
		names = append(names, s.name())
	}
	if s, err := a.openAdopted(path); err == nil {
		names = append(names, s.name())
	}
	if s, err := a.openCircular(path); err == nil {
		names = append(names, s.name())
	}
	if s, err := openExpiring(path); err == nil {
		names = append(names, s.name())
	}
	if s, err := openInBackground(path); err == nil {
		names = append(names, s.name())
	}
	if s, cleanup, err := openWithCleanup(path); err == nil {
		defer cleanup()
		names = append(names, s.name())
	}
	return names
}

// A listing closes itself when it has been read to its end.
type listing struct{ rows *sql.Rows }

func (l *listing) Close() error { return l.rows.Close() }
func (l *listing) more() bool   { return l.rows.Next() }

func (l *listing) each(yield func(int) bool) {
	defer l.Close()
	for i := 0; l.rows.Next() && yield(i); i++ {
	}
}

func list(db *sql.DB) (*listing, error) {
	rows, err := db.Query("SELECT name FROM segments")
	if err != nil {
		return nil, err
	}
	return &listing{rows}, nil
}

func WrapperDrained(db *sql.DB) (n int) {
	l, err := list(db)
	if err != nil {
		return 0
	}
	for l.more() {
		n++
	}
	return n
}

func WrapperClosedByItsIterator(db *sql.DB) (last int) {
	l, err := list(db)
	if err != nil {
		return 0
	}
	for i := range l.each {
		last = i
	}
	return last
}

func dialBuffered(address string) (*bufio.Reader, net.Conn, error) {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return nil, nil, err
	}
	return bufio.NewReader(conn), conn, nil
}

// HandedOnInAnotherResult returns a reader that needs the connection to stay open.
func HandedOnInAnotherResult(address string) (*bufio.Reader, error) {
	lines, _, err := dialBuffered(address)
	return lines, err
}

func (s *segment) CopiedIntoReceiver(path string) error {
	next, err := openSegment(path)
	if err != nil {
		return err
	}
	*s = *next
	return nil
}

func ClosedThroughCopy(address string) {
	resp, err := http.Get(address)
	if err != nil {
		return
	}
	duplicate := *resp
	duplicate.Body.Close()
}

func openBoth(path string) (*segment, *os.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	return &segment{file: file}, file, nil
}

func ClosedThroughAnotherResult(path string) string {
	s, file, err := openBoth(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	return s.name()
}

func hasRow(rows *sql.Rows) bool { return rows.Next() }

func HelperReadsOneRow(db *sql.DB) bool {
	rows, err := db.Query("SELECT 1") // want `leak: rows is never closed`
	return err == nil && hasRow(rows)
}

func countRows(rows *sql.Rows) (n int) {
	for rows.Next() {
		n++
	}
	return n
}

func HelperReadsAllRows(db *sql.DB) int {
	rows, err := db.Query("SELECT 1")
	if err != nil {
		return 0
	}
	return countRows(rows)
}

package idioms

import (
	"errors"
	"io"
	"time"
)

type task struct{ done chan struct{} }

// Drain clears what it has finished with, although nothing follows.
func Drain(current task, queue []int, handle func(int)) {
	<-current.done
	current = task{}
	for _, n := range queue {
		handle(n)
	}
	queue = queue[:0]
}

// SameLimit is written alike for both sides.
func SameLimit(a, b *int) bool {
	if a == nil {
		return b == nil
	}
	if b == nil {
		return a == nil
	}
	return *a == *b
}

// Flushed says whether an error that it threw away was nil.
func Flushed(write, flush func() error) bool {
	err := write()
	if err != nil {
		return false
	}
	_ = flush()
	return err == nil // want `nilcond: err == nil is always true: err is nil after the test at line 35`
}

// Bucket checks an index against a table that is large enough today.
func Bucket(table *[256]int, key byte) (int, error) {
	if len(table) <= int(key) {
		return 0, errors.New("no such bucket")
	}
	return table[key], nil
}

// Skip returns the named error, which is nil once each inner one has been returned.
func Skip(readers []io.Reader) (n int64, err error) {
	for _, r := range readers {
		count, err := io.Copy(io.Discard, r)
		if errors.Is(err, io.ErrClosedPipe) {
			continue
		}
		if err != nil {
			return n, err
		}
		n += count
	}
	return n, err
}

// Zone spells out its default in the last branch.
func Zone(t *struct{ zone *time.Location }, local bool) {
	t.zone = time.UTC
	if local {
		t.zone = time.FixedZone(t.zone.String(), 0)
	} else {
		t.zone = time.UTC
	}
}

// Pad puts zeros in front on purpose.
func Pad(digits []byte, width int) []byte {
	padded := make([]byte, width-len(digits))
	padded = append(padded, digits...)
	return padded
}

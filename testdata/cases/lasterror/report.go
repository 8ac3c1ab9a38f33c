// Package lasterror holds loops that keep only the last error, and look-alikes.
package lasterror

import (
	"fmt"
	"io"
	"iter"
)

// CloseAll reports only the failure of the last closer.
func CloseAll(closers []io.Closer) error {
	var err error
	for _, c := range closers {
		err = c.Close() // want `lasterror: each round of the loop at line 13 overwrites err before it is read, so line 16 sees only the last one`
	}
	return err
}

// CheckedAfterLoop tests the error once, after all the writes.
func CheckedAfterLoop(w io.Writer, chunks [][]byte) (int, error) {
	var total, n int
	var err error
	for _, chunk := range chunks {
		n, err = w.Write(chunk) // want `lasterror: each round of the loop at line 23 overwrites err before it is read, so line 27 sees only the last one`
		total += n
	}
	if err != nil {
		return total, fmt.Errorf("write chunks: %w", err)
	}
	return total, nil
}

// NamedResult leaves the last error in the result for a bare return.
func NamedResult(shards int, compact func(int) error) (err error) {
	for i := 0; i < shards; i++ {
		err = compact(i) // want `lasterror: each round of the loop at line 35 overwrites err before it is read, so line 38 sees only the last one`
	}
	return
}

// UnderCondition lets a later stale entry hide the failure of an earlier one.
func UnderCondition(ages map[string]int, limit int, evict func(string) error) error {
	var err error
	for key, age := range ages {
		if age > limit {
			err = evict(key) // want `lasterror: each round of the loop at line 44 overwrites err before it is read, so line 49 sees only the last one`
		}
	}
	return err
}

// RangeFunc overwrites the error on each value of the sequence.
func RangeFunc(paths iter.Seq[string], remove func(string) error) error {
	var err error
	for path := range paths {
		err = remove(path) // want `lasterror: each round of the loop at line 55 overwrites err before it is read, so line 58 sees only the last one`
	}
	return err
}

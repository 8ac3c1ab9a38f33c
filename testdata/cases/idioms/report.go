// Package idioms holds code that is redundant on purpose, and faults that resemble it.
package idioms

import (
	"context"
	"errors"
	"io/fs"
	"strconv"
	"time"
)

// CountRecords advances the count of blanks for a tail that is a record.
func CountRecords(lines []string, tail string, note func(int)) int {
	records, blanks := 0, 0
	for _, line := range lines {
		if line == "" {
			blanks++
		} else {
			records++
		}
	}
	note(blanks)
	if tail != "" {
		blanks++ // want `deadstore: blanks is never read after this assignment, up to the end of its scope at line 27`
	}
	return records
}

// DecodeAnyVersion refuses the short form before it gets to decode it.
func DecodeAnyVersion(buf []byte, short, long func([]byte) Header) (Header, error) {
	if len(buf) < 7 {
		return Header{}, errors.New("header too short")
	}
	if len(buf) < 4 { // want `rangecond: len\(buf\) < 4 is always false: len\(buf\) is at least 7 after the test at line 31, so the body never runs`
		return short(buf), nil
	}
	return long(buf), nil
}

// Withdraw has an error return that an unsigned balance never takes.
func Withdraw(balance, amount uint64) (uint64, error) {
	balance -= amount
	if balance < 0 { // want `rangecond: balance < 0 is always false: balance has type uint64, which is never negative, so the body never runs`
		return 0, errors.New("insufficient funds")
	}
	return balance, nil
}

// ParseRange discards the second error, so the second error return is dead.
func ParseRange(from, to string) (int, int, error) {
	low, err := strconv.Atoi(from)
	if err != nil {
		return 0, 0, err
	}
	high, _ := strconv.Atoi(to)
	if err != nil { // want `nilcond: err != nil is always false: err is nil after the test at line 52, so the body never runs`
		return 0, 0, err
	}
	return low, high, nil
}

// Trend has an arm for no change that the first arm has already taken.
func Trend(delta int) string {
	if delta >= 0 {
		return "rising"
	} else if delta == 0 { // want `rangecond: delta == 0 is always false: delta is at most -1 after the test at line 64, so the body never runs`
		return "flat"
	}
	return "falling"
}

// Normalise orders both bounds after their last use.
func Normalise(low, high int, scan func(int, int)) {
	scan(low, high)
	if low > high {
		low, high = high, low // want `deadstore: high is never read after this assignment, up to the end of its scope at line 78`
	}
}

// FetchWithin sets a deadline that the fetch never gets.
func FetchWithin(ctx context.Context, limit time.Duration, fetch func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, limit) // want `deadstore: ctx is never read after this assignment, up to the end of its scope at line 85`
	defer cancel()
	return fetch(context.Background())
}

// RecycleAll clears the loop's copy, so the slice keeps every recycled buffer.
func RecycleAll(packets []Packet, recycle func([]byte)) {
	for _, p := range packets {
		recycle(p.Body)
		p.Body = nil // want `lostwrite: p\.Body is never read after this write, which changes only the local variable p \(line 89\)`
	}
}

// TrustedHosts replaces the built-in host where it meant to add to it.
func TrustedHosts(configured func() []string) []string {
	hosts := []string{"localhost"} // want `deadstore: hosts is overwritten at line 98 before it is read`
	hosts = configured()
	return hosts
}

// LoadHeader finds the header and still returns the zero result.
func LoadHeader(get func() (Header, bool), touch func(Header)) (h Header) {
	if h, ok := get(); ok {
		touch(h)
	}
	return h // want `shadowed: h is still zero here: the := at line 104 declares another h, which hides the one declared at line 103`
}

// AppendLevel writes only the high byte of a level that fits in the low one.
func AppendLevel(out []byte, best bool) []byte {
	level := uint16(1)
	if best {
		level = 9
	}
	return append(out, byte(level>>8)) // want `constloss: level >> 8 is always 0, although level differs by path \(1 >> 8 from line 112, 9 >> 8 from line 114\)`
}

// Purge returns the nil err for exactly the failures that it did not expect.
func Purge(lock, remove func() error) error {
	err := lock()
	if err != nil {
		return err
	}
	removeErr := remove()
	missing := errors.Is(removeErr, fs.ErrNotExist)
	if removeErr != nil && !missing {
		return err // want `nilerror: err is returned here, but it is nil after the test at line 122; the error that failed at line 127 is removeErr`
	}
	return nil
}

// Package faintvar holds variables used only to update themselves, and look-alikes.
package faintvar

import "iter"

// Counter counts skipped lines and never reports the count.
func Counter(lines []string, handle func(string)) {
	skipped := 0
	for _, line := range lines {
		if line == "" {
			skipped++ // want `faintvar: skipped \(line 8\) is used only to update itself: nothing else reads this value`
			continue
		}
		handle(line)
	}
}

// Accumulator adds up the sizes and returns the number of files instead.
func Accumulator(sizes []int64) int64 {
	var total int64
	for _, size := range sizes {
		total = total + size // want `faintvar: total \(line 20\) is used only to update itself: nothing else reads this value`
	}
	return int64(len(sizes))
}

// AppendOnly collects failures in a fresh slice that nothing reads.
func AppendOnly(hosts []string, reachable func(string) bool) {
	down := make([]string, 0, len(hosts))
	for _, host := range hosts {
		if !reachable(host) {
			down = append(down, host) // want `faintvar: down \(line 29\) is filled here, but nothing ever reads what it holds`
		}
	}
}

// MapOnlyWritten marks names as seen but never asks.
func MapOnlyWritten(names []string, emit func(string)) {
	seen := make(map[string]bool)
	for _, name := range names {
		seen[name] = true // want `faintvar: seen \(line 39\) is filled here, but nothing ever reads what it holds`
		emit(name)
	}
}

// BackoffNeverUsed doubles a delay and sleeps for the initial one.
func BackoffNeverUsed(initial int, try func() bool, sleep func(int)) {
	delay := initial
	for !try() {
		sleep(initial)
		delay *= 2 // want `faintvar: delay \(line 48\) is used only to update itself: nothing else reads this value`
	}
}

// CounterInRangeFunc counts in the body of a range over a function and never reads the count.
func CounterInRangeFunc(events iter.Seq[string], publish func(string)) {
	sent := 0
	for event := range events {
		publish(event)
		sent++ // want `faintvar: sent \(line 57\) is used only to update itself: nothing else reads this value`
	}
}

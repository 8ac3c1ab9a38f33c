package source

import "slices"

// A Limit is a bound on the work that one function may cost. Past it an analysis answers "unknown", so findings
// may be missed, but none is made up. Its text completes "in 3 functions, ", which is how -v counts it.
type Limit string

// Exceed notes that an analysis of f has given up at the limit.
func (f *Func) Exceed(limit Limit) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !slices.Contains(f.exceeded, limit) {
		f.exceeded = append(f.exceeded, limit)
	}
}

// TakeExceeded returns the limits that have been noted since it was last called.
func (f *Func) TakeExceeded() []Limit {
	f.mu.Lock()
	defer f.mu.Unlock()
	limits := f.exceeded
	f.exceeded = nil
	return limits
}

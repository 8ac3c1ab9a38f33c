package stage

import (
	"os"
	"sync"
)

// This file holds the callees that lock mutexes, and open and close files, for the generated functions of the oracle.
// Each has one effect that mfplint must learn from its summary.

// TableMu is a mutex that is not a field.
var TableMu sync.Mutex

// Acquire returns with Mu held.
func (s *Store) Acquire() { s.Mu.Lock() }

// Release needs Mu held, and frees it.
func (s *Store) Release() { s.Mu.Unlock() }

// Pause needs Mu held, and leaves it so.
func (s *Store) Pause() {
	s.Mu.Unlock()
	s.Sum++
	s.Mu.Lock()
}

// Count needs Mu free, and leaves it so.
func (s *Store) Count() {
	s.Mu.Lock()
	defer s.Mu.Unlock()
	s.Sum++
}

// CountAgain is Count, one call deeper.
func (s *Store) CountAgain() { s.Count() }

// CountIf locks only if it is told to.
func (s *Store) CountIf(wanted bool) {
	if wanted {
		s.Count()
	}
}

// Read read-locks RW for a moment.
func (s *Store) Read() int {
	s.RW.RLock()
	defer s.RW.RUnlock()
	return s.Sum
}

// Write locks RW for a moment.
func (s *Store) Write() {
	s.RW.Lock()
	s.Sum++
	s.RW.Unlock()
}

// OpenLog returns a file that its caller must close.
func OpenLog() (*os.File, error) { return os.Open("log") }

// Flush leaves f open.
func Flush(f *os.File) { _ = f.Sync() }

// Finish closes f.
func Finish(f *os.File) { _ = f.Close() }

// FinishIf closes f only if it is told to.
func FinishIf(f *os.File, wanted bool) {
	if wanted {
		Finish(f)
	}
}

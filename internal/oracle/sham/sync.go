package sham

// This file stands in for package sync. Where a real mutex would hang or end the program, a method "fails": it records
// a fault in the current run of the function under test, and goes on.

// An RWMutex never blocks. Its state belongs to the run, so that a global one starts each run free.
type RWMutex struct{ _ byte } // two of size zero could share an address

// A Mutex is an RWMutex that nobody read-locks.
type Mutex = RWMutex

// holds lists the lines that have locked a mutex. A second lock adds a line, so that its unlock does not undo the first
// lock.
type holds struct{ writers, readers []int }

func (m *RWMutex) holds() *holds {
	if run.mutexes[m] == nil {
		run.mutexes[m] = new(holds)
	}
	return run.mutexes[m]
}

func (h *holds) isFree() bool { return len(h.writers)+len(h.readers) == 0 }

// Lock fails if m is held.
func (m *RWMutex) Lock() {
	h := m.holds()
	if !h.isFree() {
		fail(SecondLock)
	}
	h.writers = append(h.writers, currentLine())
}

// TryLock locks m if it is free, unless the next input says that another goroutine got there first.
func (m *RWMutex) TryLock() bool {
	if !m.holds().isFree() || Choose(2) == 1 {
		return false
	}
	m.Lock()
	return true
}

// RLock fails if m is write-locked. It records a second read lock too, but a real program may survive that, so the
// faults after it still count as reached.
func (m *RWMutex) RLock() {
	h := m.holds()
	if len(h.writers) > 0 {
		fail(SecondLock)
	} else if !h.isFree() {
		noteHere(SecondLock)
	}
	h.readers = append(h.readers, currentLine())
}

// Unlock fails unless m is locked.
func (m *RWMutex) Unlock() { m.release(func(h *holds) *[]int { return &h.writers }) }

// RUnlock fails unless m is read-locked.
func (m *RWMutex) RUnlock() { m.release(func(h *holds) *[]int { return &h.readers }) }

// release undoes the latest lock in the list that mode selects. If the run has not yet touched m, the caller of the
// function under test is assumed to hold it.
func (m *RWMutex) release(mode func(*holds) *[]int) {
	isFromCaller := run.mutexes[m] == nil
	held := mode(m.holds())
	if len(*held) > 0 {
		*held = (*held)[:len(*held)-1]
	} else if !isFromCaller {
		fail(BadUnlock)
	}
}

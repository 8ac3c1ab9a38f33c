package integration

import "testing"

const pathChecks = "default,hazards,locks,obligations"

// shelf is a package whose summary the finding in lockedTwice needs.
const shelf = `package base

import "sync"

type Shelf struct {
	sync.Mutex
	n int
}

func (s *Shelf) Count() int {
	s.Lock()
	defer s.Unlock()
	return s.n
}
`

const lockedTwice = `package m

import "example.com/m/base"

func Twice(s *base.Shelf) int {
	s.Lock()
	defer s.Unlock()
	return s.Count()
}
`

const lockedTwiceMessage = "s.Count locks s.Mutex, which is already locked since line 6"

// idiom has a dead store that only a strict run reports.
const idiom = `package m

func Fill(b []byte, i int) {
	b[i] = 1
	i++
}
`

func TestSummariesStandalone(t *testing.T) {
	sh := module(t, map[string]string{"a.go": lockedTwice, "base/base.go": shelf})
	expect(t, sh.run(3, mfplint, "-checks="+pathChecks), `^a\.go:8:9: `+lockedTwiceMessage, 1)
}

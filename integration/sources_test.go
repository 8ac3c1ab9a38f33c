package integration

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

func Drop(p *int, use func(*int)) {
	use(p)
	p = nil
}
`

const quit = "example.com/m.leave"

// quits dereferences nil unless quit never returns.
const quits = `package m

var hook func()

func leave() { hook() }

func Get(p *int) int {
	if p == nil {
		leave()
	}
	return *p
}
`

// Package cases calls mark with a letter. The comment of each function lists the words that its paths can spell.
package cases

func mark(letter string) {}

type state struct {
	kind    int
	verbose bool
}

func (s *state) isVerbose() bool { return s.verbose }
func (s *state) next() bool      { s.kind--; return s.kind > 0 }
func (s *state) send() error     { return nil }

// ab ac
func Branch(ok bool) {
	mark("a")
	if ok {
		mark("b")
	} else {
		mark("c")
	}
}

// - ab
func OneFlagTwice(ok bool) {
	if ok {
		mark("a")
	}
	if ok {
		mark("b")
	}
}

// - a b
func Ranges(n int) {
	if n > 10 {
		mark("a")
	}
	if n < 5 {
		mark("b")
	}
}

// - ab
func OneQueryTwice(s *state) {
	if s.isVerbose() {
		mark("a")
	}
	if s.isVerbose() {
		mark("b")
	}
}

// a b
func QueryAcrossALoop(s *state, n int) {
	if s.isVerbose() {
		mark("a")
	}
	for range n {
		s.next()
	}
	if !s.isVerbose() {
		mark("b")
	}
}

// - a ab b
func QueryOfAnother(s, other *state) {
	if s.isVerbose() {
		mark("a")
	}
	s = other
	if s.isVerbose() {
		mark("b")
	}
}

// - a ab b
func ErrorsAreNews(s *state) {
	if err := s.send(); err != nil {
		mark("a")
	}
	if err := s.send(); err != nil {
		mark("b")
	}
}

// - a
func LoopAsksAgain(s *state) {
	if !s.next() {
		return
	}
	for s.next() {
	}
	mark("a")
}

func kindOf(s *state) int { return s.kind }

// - a b
func TwoSwitches(s *state) {
	switch kindOf(s) {
	case 1:
		mark("a")
	}
	switch kindOf(s) {
	case 2:
		mark("b")
	}
}

// ba cba
func DeferredLatestFirst(early bool) {
	defer mark("a")
	defer mark("b")
	if early {
		return
	}
	mark("c")
}

// b ba
func DeferredOnOnePath(ok bool) {
	if ok {
		defer mark("a")
	}
	mark("b")
}

// - a lost
func DeferredInALoop(s *state) {
	for s.next() {
		defer mark("a")
	}
}

// a ab abc ac
func ReturnsEarly(verbose, early bool) {
	mark("a")
	if verbose {
		mark("b")
	}
	if early {
		return
	}
	mark("c")
}

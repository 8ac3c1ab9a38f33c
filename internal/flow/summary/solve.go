package summary

import (
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Solver infers the summaries of one package, callees first.
//
// It goes the same way whichever bodies are at hand, and needs one only for a
// trial that its sketch does not have. So earlier runs save work, and change no result.
type Solver struct {
	Package   *source.Package // nil if no body is at hand
	Module    string          // the one whose other packages have summaries, if any
	Functions []*Function
	Outside   func(Callee) *Summary // for the callees that are not among those
	Habits    bool                  // they are counted

	// IsIncomplete says that the package has more functions. Any of its own that Outside does not know may be one.
	IsIncomplete bool

	// Guesses lets it go on, where it lacks a body, with the last trial. That shows which
	// other bodies are likely to be needed. Otherwise it leaves out all that rests on that function.
	Guesses bool

	// Each, if set, does work for each number below n, in any order and perhaps at once.
	Each func(n int, work func(i int))

	table *Table
}

// A Function is one of the functions of a solver. It serves only once.
type Function struct {
	*Sketch
	Source *source.Func // nil if its body is not at hand
	Kept   bool         // its summary is wanted
	Wanted bool         // those of its callees are

	// Ready, if set, is called once those are final, with their digest. fn is a copy of Source that may have forms, or nil.
	Ready func(fn *source.Func, given Digest)

	slot
	isMissed  bool // its body was needed
	isNeeded  bool // it gets its summary
	callees   []*slot
	callers   []*Function // within its component
	component *component
	index     int          // in the search for components
	working   *source.Func // the copy that has its forms
}

// Summary returns that of a function that is kept, once it has been solved.
func (f *Function) Summary() *Summary { return f.summary }

const (
	mostWrites = 24
	mostRounds = 4 // for each function; a summary that is still changing then says nothing

	// mostHeld is how many bytes of recursive functions keep their forms from one round to the next. The others are built again.
	mostHeld = 1 << 20
)

// Solve fills the table of the package. If it lacks bodies, it returns the functions whose bodies to bring
// next, in groups that must come together, callees first. What it has found may then rest on a guess.
func (s *Solver) Solve() (wanting [][]*Function) {
	g := s.newGraph()
	if s.Package != nil {
		s.table = tables.Get(s.Package)
		s.table.module = s.Module
		g.bind(s.table)
	}
	for _, level := range g.levels {
		s.each(len(level), func(i int) { s.solve(level[i]) })
		for _, c := range level {
			isServed := func(f *Function) bool {
				hasWork := f.isNeeded || s.countsHabitsOf(f)
				return !f.isMissed && !(c.isBlocked && hasWork)
			}
			if group := slices.DeleteFunc(slices.Clone(c.members), isServed); len(group) > 0 {
				wanting = append(wanting, group)
			}
		}
	}
	if s.Habits && wanting == nil && !s.IsIncomplete {
		habits := s.addUpHabits(g)
		s.each(len(s.Functions), func(i int) { s.Functions[i].finish(habits) })
	}
	return wanting
}

func (s *Solver) each(n int, work func(i int)) {
	if s.Each != nil && n > 1 {
		s.Each(n, work)
		return
	}
	for i := range n {
		work(i)
	}
}

func (s *Solver) solve(c *component) {
	c.isBlocked = c.callsUnknown()
	if c.isBlocked {
		return
	}
	held := token.Pos(0)
	for _, f := range c.members {
		if f.Source != nil && held < mostHeld {
			f.working, held = f.Source.Fresh(), held+f.Source.Body.End()-f.Source.Body.Pos()
		}
	}
	if c.members[0].isNeeded {
		s.settle(c)
	}
	s.each(len(c.members), func(i int) {
		f := c.members[i]
		switch {
		case c.isBlocked:
		case s.countsHabitsOf(f):
			s.tally(f)
		case !s.Habits:
			f.finish(nil)
		}
		f.working = nil
	})
}

// settle updates each member, and again whenever one of its callees has changed.
func (s *Solver) settle(c *component) {
	// The forms depend on what callees write, so that comes first, from the syntax.
	blank := c.writes()
	blank.Module = s.Module
	earlier := make(map[*Function][]Trial, len(c.members))
	for _, f := range c.members {
		f.set(blank)
		earlier[f] = f.Trials
		f.Trials = nil
	}
	queue := slices.Clone(c.members)
	isIdle := map[*Function]bool{}
	for ; len(queue) > 0 && !c.isBlocked; queue = queue[1:] {
		f, next := queue[0], blank
		if len(f.Trials) < mostRounds {
			isIdle[f] = true
			found := s.try(f, earlier[f])
			next.Params = found.Params
			next.Results = found.Results
			next.Locks = found.Locks
			next.Refuses = found.Refuses
		}
		if !f.set(next) {
			continue
		}
		for _, caller := range f.callers {
			if isIdle[caller] {
				isIdle[caller] = false
				queue = append(queue, caller)
			}
		}
	}
	for _, f := range c.members {
		if f.isMissed || c.isBlocked {
			f.Trials = earlier[f]
		}
	}
}

// writes returns a summary that says only what the members, and their callees, may set.
func (c *component) writes() Summary {
	var names []string
	for _, f := range c.members {
		names = append(names, f.Sets...)
		for _, called := range f.callees {
			if s := called.summary; s != nil && s.WritesAny {
				return Summary{WritesAny: true}
			} else if s != nil {
				names = append(names, s.Writes...)
			}
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	if len(names) > mostWrites {
		return Summary{WritesAny: true}
	}
	return Summary{Writes: slices.Clone(names)}
}

func (f *Function) set(s Summary) (changed bool) {
	before := f.digest
	*f.summary, f.digest = s, s.digest()
	return f.digest != before
}

// try adds a trial for the summaries that the callees of f have now.
func (s *Solver) try(f *Function, earlier []Trial) Summary {
	trial := Trial{Given: f.given(nil)}
	switch i := slices.IndexFunc(earlier, func(t Trial) bool { return t.Given == trial.Given }); {
	case i >= 0:
		trial = earlier[i]
	case f.Source != nil:
		trial.Summary = s.table.summarise(f.withForms())
	case s.Guesses && earlier != nil:
		f.isMissed = true
		trial.Summary = earlier[len(earlier)-1].Summary
	default:
		f.component.isBlocked = true
	}
	f.Trials = append(f.Trials, trial)
	return trial.Summary
}

// given returns the digest of what the summaries of f's callees mean for it, and of the habits of their callers if those are set.
func (f *Function) given(habits map[Callee]Habit) Digest {
	b := make([]byte, 0, 256)
	for i, called := range f.callees {
		b = called.digest.appendTo(b)
		if habits != nil {
			b = habitOf(f.Callees[i], called.summary, habits).appendTo(b)
		}
		if called.summary == nil {
			continue
		}
		for _, name := range called.summary.Writes {
			if f.Reads.has(name) {
				b = appendStrings(b, name)
			}
		}
	}
	return digestOf(b)
}

func (f *Function) withForms() *source.Func {
	if f.working != nil || f.Source == nil {
		return f.working
	}
	return f.Source.Fresh()
}

func (f *Function) finish(habits map[Callee]Habit) {
	if f.Wanted && f.Ready != nil {
		f.Ready(f.withForms(), f.given(habits))
	}
}

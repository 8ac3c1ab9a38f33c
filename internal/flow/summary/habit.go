package summary

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// countsHabitsOf reports whether it counts how f treats the results that can be nil. That of tests does not.
func (s *Solver) countsHabitsOf(f *Function) bool { return s.Habits && f.Name != "" && !f.Test }

// tally brings the tally of f up to date.
func (s *Solver) tally(f *Function) {
	mayGiveNil := func(called *slot) bool { return called.summary == nil || called.summary.Result(0)&NilAlone != 0 }
	switch given := f.given(nil); {
	case given == f.Tally.Given:
	case !slices.ContainsFunc(f.callees, mayGiveNil):
		f.Tally = Tally{Given: given}
	case f.Source == nil:
		f.isMissed = true
	default:
		f.Tally = Tally{given, s.table.habitsIn(f.withForms())}
	}
}

// addUpHabits returns the sums of the tallies, and puts those for the package's own functions into their summaries.
func (s *Solver) addUpHabits(g *graph) map[Callee]Habit {
	habits := map[Callee]Habit{}
	for _, f := range s.Functions {
		for callee, habit := range f.Tally.Habits {
			habits[callee] = habits[callee].plus(habit)
		}
	}
	for callee, habit := range habits {
		if own := g.slotOf(callee).function; own != nil {
			own.summary.Habit = habit
		}
	}
	if s.table != nil {
		s.table.habits = habits
	}
	return habits
}

func (h Habit) plus(other Habit) Habit {
	return Habit{h.Tested + other.Tested, h.Trusted + other.Trusted}
}

func (t *Table) habitsIn(fn *source.Func) (habits map[Callee]Habit) {
	defer func() { _ = recover() }() // the passes meet the same fault, and name the function
	habits = map[Callee]Habit{}
	for _, form := range t.Forms(fn) {
		t.countHabits(form, habits)
	}
	return habits
}

func (t *Table) countHabits(f *valueflow.Func, habits map[Callee]Habit) {
	for call := range f.Steps(valueflow.Invoke) {
		e := call.Event()
		if e.FirstResult() == nil || t.ResultOf(e, 0)&NilAlone == 0 {
			continue
		}
		var result paths.Aliases
		result.Add(e.Results[0])
		for _, v := range f.Values {
			if v.Op == valueflow.Phi && slices.Contains(v.Args, e.Results[0]) {
				result.Add(v)
			}
		}
		callee := calleeFor(t.pkg, e.Callee)
		habit := habits[callee]
		if slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool { return result.Has(v.NilTested()) }) {
			habit.Tested++
		} else if slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool { return t.FailsOnNil(v, &result) }) {
			habit.Trusted++
		}
		habits[callee] = habit
	}
}

// HabitOf returns how the callers of fn treat its first result, in this package and in its own.
func (t *Table) HabitOf(fn *types.Func) Habit {
	return habitOf(calleeFor(t.pkg, fn), t.Lookup(fn), t.habits)
}

func habitOf(callee Callee, s *Summary, counted map[Callee]Habit) Habit {
	if s != nil && callee.Package != "" {
		return counted[callee].plus(s.Habit)
	}
	return counted[callee]
}

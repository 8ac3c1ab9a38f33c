package summary

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// countHabits counts how the code outside tests treats the results that can be nil.
func (t *Table) countHabits(funcs []*function) {
	for _, f := range funcs {
		if !f.File.Test && t.summaries[f.obj].Params != nil {
			for _, form := range t.Forms(f.Func) {
				t.countHabitsIn(form)
			}
		}
	}
}

func (t *Table) countHabitsIn(f *valueflow.Func) {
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
		callee := e.Callee.Origin()
		habit := t.habits[callee]
		if slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool { return result.Has(v.NilTested()) }) {
			habit.Tested++
		} else if slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool { return t.FailsOnNil(v, &result) }) {
			habit.Trusted++
		}
		t.habits[callee] = habit
		if s := t.summaries[callee]; s != nil && callee.Pkg() == t.pkg.Types {
			s.Habit = habit
		}
	}
}

// HabitOf returns how the callers of fn treat its first result, in this package and in its own.
func (t *Table) HabitOf(fn *types.Func) Habit {
	habit := t.habits[fn.Origin()]
	if s := t.Lookup(fn); s != nil && fn.Pkg() != t.pkg.Types {
		habit = Habit{habit.Tested + s.Habit.Tested, habit.Trusted + s.Habit.Trusted}
	}
	return habit
}

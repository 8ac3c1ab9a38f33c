package paths_test

import (
	"go/ast"
	"go/constant"
	"slices"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/suite"
)

// cases returns a pass for each function in testdata that has a comment, by its name.
func cases(t *testing.T) map[string]*interproc.Pass {
	passes := map[string]*interproc.Pass{}
	for _, f := range fixture.Solve(t, suite.New(), "testdata", ".") {
		if f.Source.Node.(*ast.FuncDecl).Doc != nil {
			passes[f.Source.Name] = f.Pass()
		}
	}
	return passes
}

const (
	returns = iota
	lost
)

// speller has the letters that a path has marked as its phase, and raises an alarm at each return.
var speller = paths.Machine[string]{
	Step: func(v *valueflow.Value, t *paths.Track[string]) {
		t.Start(nil)
		if v.Op == valueflow.Return {
			t.Raise(returns)
		} else if v.Op == valueflow.Invoke && v.Event().Name() == "mark" {
			t.Phase += constant.StringVal(v.Event().Operands[0].Value.Constant())
		}
	},
	Defers: func(*valueflow.Value, *paths.Track[string]) bool { return true },
	Lost:   func(t *paths.Track[string]) { t.Raise(lost) },
}

// words lists the phases of the alarms, with - for the empty one.
func words(alarms []paths.Alarm[string]) string {
	var all []string
	for _, a := range alarms {
		switch {
		case a.Kind == lost:
			all = append(all, "lost")
		case a.Phase == "":
			all = append(all, "-")
		default:
			all = append(all, a.Phase)
		}
	}
	slices.Sort(all)
	return strings.Join(slices.Compact(all), " ")
}

func TestWitnessesAreThePathsThatCanBeTaken(t *testing.T) {
	for name, p := range cases(t) {
		run := paths.Simulate(paths.Explore(p.Trace(valueflow.NoDetails), p), speller, paths.Full)
		witnessed := slices.DeleteFunc(slices.Clone(run.Alarms), func(a paths.Alarm[string]) bool { return run.Witness(a) == nil })
		if want := strings.TrimSpace(p.Func.Node.(*ast.FuncDecl).Doc.Text()); words(witnessed) != want {
			t.Errorf("%s: got %q, want %q", name, words(witnessed), want)
		}
	}
}

func TestSimulationAllowsForAnotherAnswer(t *testing.T) {
	p := cases(t)["OneQueryTwice"]
	if got := words(paths.Simulate(paths.Explore(p.Trace(valueflow.NoDetails), p), speller, paths.Full).Alarms); got != "- a ab b" {
		t.Errorf("got %q, but a summary must cover a second call that answers otherwise", got)
	}
}

func TestOnlyFullPrecisionKnowsRanges(t *testing.T) {
	p := cases(t)["Ranges"]
	x := paths.Explore(p.Trace(valueflow.NoDetails), p)
	if got := words(paths.Simulate(x, speller, paths.Whole).Alarms); got != "- a ab b" {
		t.Errorf("without ranges, got %q", got)
	}
	isBoth := func(a paths.Alarm[string]) bool { return a.Phase == "ab" }
	if run := paths.Search(x, speller, isBoth); words(run.Alarms) != "- a b" {
		t.Errorf("a search does not go on to full precision: got %q", words(run.Alarms))
	}
	if run := paths.Search(x, speller, paths.OfKind[string](lost)); run.Alarms != nil {
		t.Errorf("a search for what cannot happen gives %q", words(run.Alarms))
	}
}

func TestTurnsAreTheBranchesThatDecide(t *testing.T) {
	p := cases(t)["ReturnsEarly"]
	run := paths.Simulate(paths.Explore(p.Trace(valueflow.NoDetails), p), speller, paths.Full)
	w := run.Witness(run.Alarms[slices.IndexFunc(run.Alarms, func(a paths.Alarm[string]) bool { return a.Phase == "ab" })])
	if len(w.Turns) != 1 || w.Turns[0].Expr.(*ast.Ident).Name != "early" || !w.Turns[0].Holds {
		t.Errorf("got the turns %+v", w.Turns)
	}
}

func TestEndlessMachineRunsOutOfBudgetAndSaysSo(t *testing.T) {
	p := cases(t)["LoopAsksAgain"]
	counter := paths.Machine[int]{Step: func(_ *valueflow.Value, t *paths.Track[int]) {
		t.Phase++
		t.Raise(0)
	}}
	run := paths.Simulate(paths.Explore(p.Trace(valueflow.NoDetails), p), counter, paths.Whole)
	if run.Complete || run.Alarms != nil || !slices.Contains(p.Func.TakeExceeded(), paths.OutOfBudget) {
		t.Errorf("the run is complete (%t), has %d alarms, or has noted no limit", run.Complete, len(run.Alarms))
	}
}

func TestAliasesAreASetThatDropsItsOldest(t *testing.T) {
	var values [5]valueflow.Value
	var rising, falling paths.Aliases
	for i := range values {
		values[i].ID = i
	}
	for i := range values {
		rising.Add(&values[i])
		falling.Add(&values[len(values)-1-i])
		falling.Add(nil)
	}
	if rising != falling || !rising.IsFull() || rising.Has(&values[0]) || !rising.Has(&values[1]) {
		t.Errorf("got %v and %v", rising, falling)
	}
}

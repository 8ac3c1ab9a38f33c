package locks

import (
	"cmp"
	_ "embed"
	"go/ast"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

//go:embed doc.go
var doc string

// Analyzer reports lockleak, doublelock and badunlock.
var Analyzer = report.Register(&report.Pass{Name: "locks", Doc: doc, Checks: checks, Find: find})

var checks = []report.Check{
	{
		Name: "doublelock", Rank: 450, Witnessed: true, Summary: "a mutex is locked while it is held",
		Replaces: strings.Fields("SA2003 staticcheck"),
	},
	{Name: "badunlock", Rank: 460, Witnessed: true, Summary: "a mutex is unlocked while it is free, or held in the other mode"},
	{Name: "lockleak", Rank: 470, Witnessed: true, Summary: "an exit keeps a mutex that the others release"},
}

type alarm = paths.Alarm[summary.LockState]

// A mutex is one that a function touches, with what its paths do to it.
type mutex struct {
	r     *report.Reporter
	table *summary.Table
	f     *valueflow.Func
	place valueflow.Place
	run   *paths.Run[summary.LockState]
}

func find(r *report.Reporter) {
	table := summary.Of(r.Func.Pkg)
	for _, f := range table.Forms(r.Func) {
		x := paths.Explore(f)
		for _, place := range table.Mutexes(f) {
			machine := table.Locker(f, place)
			if alarms, _ := paths.Survey(x, machine); !slices.ContainsFunc(alarms, isSuspect) {
				continue
			}
			m := mutex{r, table, f, place, paths.Simulate(x, machine)}
			misused := map[*valueflow.Value]bool{}
			for _, a := range m.run.Alarms {
				if culprit := a.Phase.Culprit; culprit != nil && a.Kind != summary.LockLost && !misused[culprit] {
					misused[culprit] = m.misuse(a)
				}
			}
			if len(misused) == 0 {
				m.leaks()
			}
		}
	}
}

func isSuspect(a alarm) bool {
	return a.Phase.Culprit != nil || a.Kind == summary.LockExit && a.Phase.Hold.Mode() != summary.NoMode
}

// name spells the mutex as the source does, or would.
func (m mutex) name() string {
	root := m.place.Global[strings.LastIndex(m.place.Global, ".")+1:]
	if v := m.place.Root; v != nil {
		root = "the mutex"
		for step := range m.f.Steps(valueflow.Invoke) {
			call, _ := evidence.Step(m.f, step).(*ast.CallExpr)
			if e := step.Event(); call != nil && e.IsMethod() && e.Operands[0].Place.Root == v {
				if method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
					root = rootText(method.X)
					break
				}
			}
		}
		if v.Op == valueflow.Parameter {
			root = v.Name()
		}
	}
	return root + m.place.Path
}

// rootText spells e without the fields at its end.
func rootText(e ast.Expr) string {
	if field, ok := ast.Unparen(e).(*ast.SelectorExpr); ok {
		return rootText(field.X)
	}
	return evidence.Brief(e)
}

var modeWords = [...]string{summary.Exclusive: "locked", summary.Shared: "read-locked"}

// misuse reports a second lock or a bad unlock, and whether it has found a path to that.
func (m mutex) misuse(a alarm) bool {
	// A mutex that the function never releases is a signal, which another goroutine gives.
	isSignal := a.Phase.Since == a.Phase.Culprit && !m.run.Has(summary.LockReleased)
	isExperiment := m.r.Func.File.Test && isDirect(a.Phase.Culprit) && (a.Kind == summary.LockedTwice || a.Step.Block == a.Phase.Since.Block)
	idiom := isSignal || isExperiment
	w := m.run.Witness(a)
	if w == nil || m.r.Skips(idiom) {
		return false
	}
	call, held := a.Phase.Culprit, a.Phase.Hold.Mode()
	effect, _ := m.table.EffectAt(m.f, call, m.place)
	w.Turns = turnsAfter(w, a.Phase.Since)
	check, note := "badunlock", "it is "+cmp.Or(modeWords[held], "released")+" here"
	if a.Kind == summary.LockedTwice {
		check = "doublelock"
	}
	d := m.r.Add(check, evidence.Step(m.f, call))
	d.Idiom = idiom
	since, subject, when := evidence.Path(d, w, evidence.Step(m.f, a.Phase.Since), note), "this", evidence.When(w)
	if !isDirect(call) {
		subject = evidence.Callee(m.f, call)
	}
	if len(effect.Via) > 0 {
		subject += ", through " + strings.Join(effect.Via, " → ") + ","
	}
	if call != a.Step {
		when = ", on the way out at " + d.Cite("the deferred call runs here", evidence.Step(m.f, a.Step)) + when
	}
	switch {
	case a.Kind == summary.UnlockedBadly && held == summary.NoMode:
		d.Say("%s unlocks %s, which is already released since %s%s", subject, m.name(), since, when)
	case a.Kind == summary.UnlockedBadly:
		d.Say("%s unlocks %s in the other mode: it is %s since %s%s", subject, m.name(), modeWords[held], since, when)
	case held == summary.Shared && effect.Takes == summary.Shared:
		d.Say("%s read-locks %s, which is already read-locked since %s%s: that deadlocks if a writer comes between", subject, m.name(), since, when)
	default:
		d.Say("%s locks %s, which is already %s since %s%s", subject, m.name(), modeWords[held], since, when)
	}
	return true
}

func isDirect(call *valueflow.Value) bool {
	return summary.Promises(call.Event())&(contract.Locks|contract.Unlocks) != 0
}

// turnsAfter returns the turns of w that are spelled after a step.
func turnsAfter(w *paths.Witness, step *valueflow.Value) []paths.Turn {
	return slices.DeleteFunc(w.Turns, func(turn paths.Turn) bool { return turn.Expr.Pos() < step.Pos && step.Pos < w.Fault.Pos })
}

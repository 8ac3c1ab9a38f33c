package locks

import (
	_ "embed"
	"go/ast"
	"slices"
	"strings"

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
	all   *summary.Mutexes
	f     *valueflow.Func
	place valueflow.Place
	run   *paths.Run[summary.LockState]
}

func find(r *report.Reporter) {
	table := summary.Of(r.Func.Pkg)
	if !table.HasLead(r.Func, summary.TouchesMutex) {
		return
	}
	for _, f := range table.Forms(r.Func) {
		x := paths.Explore(f)
		all := table.MutexesOf(f)
		for _, place := range all.Places {
			machine := all.Locker(place)
			if alarms, _ := paths.Survey(x, machine); !slices.ContainsFunc(alarms, isSuspect) {
				continue
			}
			m := mutex{r, all, f, place, paths.Simulate(x, machine)}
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

// turnsAfter returns the turns of w that are spelled after a step.
func turnsAfter(w *paths.Witness, step *valueflow.Value) []paths.Turn {
	return slices.DeleteFunc(w.Turns, func(turn paths.Turn) bool { return turn.Expr.Pos() < step.Pos && step.Pos < w.Fault.Pos })
}

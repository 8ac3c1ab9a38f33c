package locks

import (
	_ "embed"
	"go/ast"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/suite"
)

//go:embed doc.go
var doc string

// Analyzer reports lockleak, doublelock and badunlock.
var Analyzer = suite.Link(Analysis)

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "locks", Doc: doc, Checks: checks, Func: find,
	Uses: []interproc.Input{locking},
}

var checks = []report.Check{
	{
		Name: "doublelock", Rank: 450, Witnessed: true, Summary: "a mutex is locked while it is held",
		Replaces: strings.Fields("SA2003 staticcheck"),
	},
	{
		Name: "badunlock", Rank: 460, Witnessed: true,
		Summary: "a mutex is unlocked while it is free, or held in the other mode",
	},
	{Name: "lockleak", Rank: 470, Witnessed: true, Summary: "an exit keeps a mutex that the others release"},
}

// A mutex holds what the checks need to judge one mutex in one trace: its place, and the simulation of its machine.
type mutex struct {
	r     *report.Reporter
	all   *touches
	f     *valueflow.Trace
	place valueflow.Place
	run   *paths.Run[phase]
}

// find runs the checks on each mutex that a function, or one of its literals, touches.
func find(p *suite.Pass) {
	if !mayTouchMutex(p.Calls, locking) {
		return
	}
	for _, f := range p.Calls.Traces(valueflow.NoDetails) {
		x := paths.Explore(f, p.Calls)
		all := touchesIn(p.Calls, locking, f)
		for _, place := range all.places {
			m := mutex{p.Reporter, all, f, place, paths.Search(x, all.machine(place), isSuspect)}
			// After a misuse the state of the mutex is anybody's guess, so its exits are not judged.
			isMisused := m.misuses()
			if !isMisused {
				m.leaks()
			}
		}
	}
}

// isSuspect reports whether an alarm may be a misuse, which is a second lock or a bad unlock, or an exit that keeps the
// mutex.
func isSuspect(a alarm) bool {
	return a.Phase.culprit != nil || a.Kind == exits && a.Phase.hold.mode() != noMode
}

// name spells the mutex as the source does, or would.
func (m mutex) name() string {
	root := m.place.Global[strings.LastIndex(m.place.Global, ".")+1:]
	if v := m.place.Root; v != nil {
		root = "the mutex"
		// A value has no name of its own, so borrow the text of a method call on it.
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

// modeWords says, for a message, how a mutex is held.
var modeWords = [...]string{exclusive: "locked", shared: "read-locked"}

// turnsAfter removes from the turns of w those that come before step in the source, and returns the rest, so that a
// message cites only the branches since step. If the fault does not come after step, as in a loop, it keeps them all.
func turnsAfter(w *paths.Witness, step *valueflow.Value) []paths.Turn {
	return slices.DeleteFunc(w.Turns, func(turn paths.Turn) bool {
		return turn.Expr.Pos() < step.Pos && step.Pos < w.Fault.Pos
	})
}

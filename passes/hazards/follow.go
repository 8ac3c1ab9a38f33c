package hazards

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file has the machine that errpath, nilpath and nilresult share. It assumes that a value is nil, and follows it
// to a step that panics, unless an earlier step may have dealt with the nil.

// Most machines of this pass need no phases: their state is whether they have started, and which values they follow.
type (
	track   = paths.Track[struct{}]
	machine = paths.Machine[struct{}]
)

// These are the kinds of alarm.
const (
	fails    = iota // a step panics
	escapes         // the function returns, without reporting an error, before anything has panicked
	runsLate        // a deferred call that would panic gets to run
)

// A suspect is a value that is nil on some paths. Those start at its origin, which is a step or an edge.
type suspect struct {
	value *valueflow.Value
	step  *valueflow.Value
	edge  monotone.Edge // if there is no step

	assume func(*track) // if set, adds what else is known at the origin

	// dealsWithError reports whether a step may have dealt with the error that comes with the value.
	// It is set only for the result of a call that has failed.
	dealsWithError func(*valueflow.Value, *track) bool

	inMemory bool // the value is read from storage that other code can set
}

// follow returns a witness for the first panic on a suspect, or nil. inevitable says that no path from the origin gets
// to a return without reporting an error. edge, if set, is a further transition for the edges after the origin.
func (s *search) follow(sus suspect, edge func(monotone.Edge, *track)) (w *paths.Witness, inevitable bool) {
	start := func(t *track) {
		t.Start(sus.value)
		t.Assume(sus.value, token.EQL)
		if sus.assume != nil {
			sus.assume(t)
		}
	}
	m := machine{Origin: s.f.Blocks[sus.edge.From]}
	if sus.step != nil {
		m.Origin = sus.step.Block
	}
	m.Step = func(v *valueflow.Value, t *track) {
		switch {
		case !t.Started:
			if v == sus.step {
				start(t)
			}
		case s.fails(v, sus, t):
			t.Raise(fails)
			t.Stop()
		case v.Op == valueflow.Return && !s.returnsFailure(v.Event(), t.Facts):
			t.Raise(escapes)
		case s.mayDealWith(v, sus, t):
			t.Stop()
		}
	}
	m.Edge = func(e monotone.Edge, t *track) {
		if !t.Started && sus.step == nil && e == sus.edge {
			start(t)
		} else if t.Started && edge != nil {
			edge(e, t)
		}
	}
	run := paths.Search(s.x, m, paths.OfKind[struct{}](fails))
	for _, a := range run.Alarms {
		if a.Kind != fails || s.isDeliberate(a.Step) || isDeferred(a.Step) && !s.getsToRun(a.Step, m, sus) {
			continue
		}
		w = run.Witness(a)
		if w != nil {
			return w, !run.Has(escapes)
		}
	}
	return nil, false
}

func isDeferred(v *valueflow.Value) bool {
	return v.Op == valueflow.Invoke && v.Event().Timing == valueflow.Deferred
}

// getsToRun reports whether a path on which m follows the suspect gets from the defer statement deferred to a return or
// a panic. If each ends in something like log.Fatal, the deferred call never runs, or runs when all has failed anyway.
func (s *search) getsToRun(deferred *valueflow.Value, m machine, sus suspect) bool {
	awaitOrigin := m.Step
	m.Lasting = true
	m.Defers = func(v *valueflow.Value, t *track) bool { return v == deferred && t.Started }
	m.Lost = func(t *track) { t.Raise(runsLate) }
	m.Step = func(v *valueflow.Value, t *track) {
		switch {
		case !t.Started:
			awaitOrigin(v, t)
		case v == deferred, s.fails(v, sus, t): // a panic runs the deferred calls too
			t.Raise(runsLate)
		case v.Op == valueflow.Invoke && s.mayDealWith(v, sus, t) && !v.Event().UsesResult(): // such as must(err)
			t.Stop()
		}
	}
	return paths.Simulate(s.x, m, paths.Local).Has(runsLate)
}

// fails reports whether v panics on the suspect. If the suspect is the result of a call that has failed, a method of it
// that is neither visible nor standard is assumed to panic, unless a model says that it is safe.
func (s *search) fails(v *valueflow.Value, sus suspect, t *track) bool {
	if s.failsOnNil(v, &t.Subject) {
		return true
	}
	if sus.dealsWithError == nil || v.Op != valueflow.Invoke {
		return false
	}
	e := v.Event()
	if !e.IsMethod() || !t.Subject.Has(e.Operands[0].Value) {
		return false
	}
	isForeign := !s.calls.Sees(e) && !s.calls.IsStandard(e)
	return isForeign && !s.calls.Model(e).Has(model.NilSafe)
}

// isDeliberate reports whether the panic of step is not to be reported: the step is not in the source, or is in a test
// that recovers, and so expects a panic.
func (s *search) isDeliberate(step *valueflow.Value) bool {
	return !step.Pos.IsValid() || s.r.Func.File.Test && s.r.Func.Pkg.Recovers(s.r.Func.Body)
}

// mayDealWith reports whether v may stop the program because of the suspect, or give it a value.
func (s *search) mayDealWith(v *valueflow.Value, sus suspect, t *track) bool {
	e := v.Event()
	switch {
	case e == nil || v.Is(valueflow.Return, valueflow.Alias):
		return false
	case sus.dealsWithError != nil && sus.dealsWithError(v, t):
		return true
	case v.Op != valueflow.Invoke:
		return v.Op == valueflow.Enclose && sus.inMemory // the closure may set it
	case e.Timing != valueflow.Now || s.calls.Model(e).Has(model.Harmless, model.Locks, model.Unlocks, model.Logs):
		return false
	}
	// A call that is given a condition on the suspect or its error may be an assertion, as in check(p != nil).
	asserts := slices.ContainsFunc(e.Operands, func(o valueflow.Operand) bool {
		isBool := o.Value.Class == valueflow.Bool
		return isBool && (t.Subject.FeedInto(s.f, o.Value) || t.Companion.FeedInto(s.f, o.Value))
	})
	if asserts {
		return true
	}
	// A call such as mustHave(p) may stop the program. If the suspect is in memory, it need not even be an operand.
	return !s.logs(e) && s.mayValidate(e) && (sus.inMemory || t.Subject.Among(e))
}

// mayValidate reports whether a callee may be there to check what it can see: it is unknown or a literal, returns an
// error or a boolean, or is a function without results.
func (s *search) mayValidate(e *valueflow.Event) bool {
	isProcedure := len(e.Results) == 0 && !e.IsMethod()
	givesVerdict := e.CanFail() || returnsBool(e)
	return !s.calls.Sees(e) || e.Literal != nil || givesVerdict || isProcedure
}

// returnsBool reports whether the last result of a call is a boolean that is used.
func returnsBool(e *valueflow.Event) bool {
	last := len(e.Results) - 1
	return last >= 0 && e.Results[last] != nil && e.Results[last].Class == valueflow.Bool
}

// add starts a finding at the fault of w. If that is a call of a visible function, use is a clause for the message that
// says what the callee does with the value.
func (s *search) add(check string, w *paths.Witness, idiom bool) (d report.Draft, use string) {
	d = s.r.Add(check, evidence.Step(s.f, w.Fault))
	d.Idiom = idiom
	if w.Fault.Op == valueflow.Invoke && s.calls.Sees(w.Fault.Event()) {
		verb := " dereferences it"
		if slices.ContainsFunc(w.Fault.Event().Operands, isChannel) {
			verb = " cannot do without it"
		}
		use = ", and " + cmp.Or(w.Fault.Event().Name(), evidence.Callee(s.f, w.Fault)) + verb
	}
	return d, use
}

func isChannel(o valueflow.Operand) bool { return source.Under[*types.Chan](o.Type) != nil }

// isDereferenceable reports whether v, which may be nil, is no constant and has operations that fail on nil.
func isDereferenceable(v *valueflow.Value) bool {
	return v != nil && v.Op != valueflow.Const && v.IsPointerLike()
}

package paths

import "github.com/mfplint/mfplint/internal/flow/valueflow"

// This file delays the deferred calls that [Machine.Defers] picks, so that the machine sees them at each return, in the
// order in which Go runs them.

// A deferral is a stack of deferred calls. The empty one is nil.
type deferral struct {
	call    *valueflow.Value
	earlier *deferral
}

// DropDeferred forgets the calls that have been deferred so far, because they no longer concern the machine.
func (t *Track[K]) DropDeferred() { t.deferred = nil }

// step shows the machine the step v, and any deferred calls that run there.
func (r *Run[K]) step(v *valueflow.Value, t *Track[K]) {
	m := &r.machine
	switch {
	case m.Defers == nil:
	case v.Is(valueflow.Invoke, valueflow.CloseChannel) && v.Event().Timing == valueflow.Deferred && m.Defers(v, t):
		r.postpone(v, t)
		return
	case v.Op == valueflow.Return:
		for d := t.deferred; d != nil && !t.stopped; d = d.earlier {
			m.Step(d.call, t)
		}
	}
	if !t.stopped {
		m.Step(v, t)
	}
}

// postpone pushes a deferred call on the stack of t. If the same statement is there already, as in a loop, it gives up
// the path instead, so that there are finitely many stacks.
func (r *Run[K]) postpone(call *valueflow.Value, t *Track[K]) {
	for d := t.deferred; d != nil; d = d.earlier {
		if d.call == call {
			if r.machine.Lost != nil {
				r.machine.Lost(t)
			}
			t.Stop()
			return
		}
	}
	// Intern the stack, since states are compared with ==.
	pushed := deferral{call, t.deferred}
	if r.deferrals[pushed] == nil {
		if r.deferrals == nil {
			r.deferrals = map[deferral]*deferral{}
		}
		r.deferrals[pushed] = &pushed
	}
	t.deferred = r.deferrals[pushed]
}

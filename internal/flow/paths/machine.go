package paths

import (
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Machine is a state machine that runs along the paths of a trace. Its own states, called phases, have type K, and it
// starts in the zero one.
//
// Its author owes two things. It must reach only finitely many phases on a function, or the budget will run out.
// And its transitions must keep all their state in the [Track], since each is applied many times and in no particular
// order.
type Machine[K comparable] struct {
	// Origin is the block in which, or on an edge out of which, the machine calls [Track.Start].
	// It is nil if that can be anywhere.
	Origin *valueflow.Block

	// Step is the transition for a step, and Edge, which may be nil, that for an edge.
	// Each comes before the facts learn from the step or edge.
	Step func(v *valueflow.Value, t *Track[K])
	Edge func(e monotone.Edge, t *Track[K])

	// Defers, if set, picks the defer statements for which it matters when the call runs. Step sees such a call at each
	// return that follows it, the latest first, and then the return itself. It sees any other at its statement, which
	// suits a machine for which it matters only that the call will be made, even after a panic.
	Defers func(call *valueflow.Value, t *Track[K]) bool

	// Lost, if set, is told that a path is given up because it defers one of those calls again, in a loop.
	Lost func(t *Track[K])

	Lasting bool // it can raise an alarm after the last use of its subject
	Ranges  bool // its transitions ask for the ranges of values
}

// A State is the state of a machine on some paths. Paths that reach one point with equal states are joined.
type State[K comparable] struct {
	Phase   K
	Started bool // [Track.Start] has been called

	// Subject holds the value that the machine is about. Companion holds values that go with it, such as its error.
	// Both follow their values through phis.
	Subject, Companion Aliases

	deferred *deferral // the calls that [Machine.Defers] has picked, the latest first
}

// A Track is one state, as a transition sees and changes it.
type Track[K comparable] struct {
	State[K]
	Facts facts.Env // what holds on all the paths that have this state

	product *facts.Product
	stopped bool             // the paths have been given up, or have turned out not to exist
	raised  []Alarm[K]       // by all the transitions since the run last cleared it
	step    *valueflow.Value // the step that is being applied
}

// An Alarm is a step at which a machine has seen something. While deferred calls run, that step is the return.
type Alarm[K comparable] struct {
	Step  *valueflow.Value
	Kind  int // defined by the machine
	Phase K
}

// Start begins to follow subject, which may be nil.
func (t *Track[K]) Start(subject *valueflow.Value) {
	t.Started = true
	t.Subject.Add(subject)
}

// Stop gives up the paths that have this state.
func (t *Track[K]) Stop() { t.stopped = true }

// IsStopped reports whether the paths have been given up, or have turned out not to exist.
func (t *Track[K]) IsStopped() bool { return t.stopped }

// Raise notes an alarm at the current step.
func (t *Track[K]) Raise(kind int) { t.raised = append(t.raised, Alarm[K]{t.step, kind, t.Phase}) }

// Assume keeps only the paths on which "v op zero" holds, where op is EQL or NEQ. It does nothing if v is nil.
func (t *Track[K]) Assume(v *valueflow.Value, op token.Token) {
	if v != nil && v.Class != valueflow.Other {
		t.Learn([]valueflow.Fact{valueflow.IsZero(v, op)})
	}
}

// Learn keeps only the paths on which all the facts hold.
func (t *Track[K]) Learn(taught []valueflow.Fact) {
	if !t.product.Assume(taught, t.Facts) {
		t.Stop()
	}
}

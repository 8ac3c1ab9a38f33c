// Package paths follows a small state machine along the paths of a function,
// with the facts of package facts to rule out those that cannot be taken.
//
// A check supplies the states and transitions. It gets back the alarms that they
// raise, and for each a witness: one path on which no branch contradicts another.
package paths

import (
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// The budget of one explorer. When it is spent, nothing more is found.
const (
	statesPerBlock   = 24
	stepsPerFunction = 500_000
)

// An Explorer runs machines on one traced function. It is not safe for concurrent use.
type Explorer struct {
	Func *valueflow.Func

	budget  monotone.Budget
	domains map[bool]*domains // by whether they have ranges
}

type domains struct {
	*facts.Product
	problem *monotone.Problem[facts.State]
}

// Explore returns an explorer with a full budget.
func Explore(f *valueflow.Func) *Explorer {
	return &Explorer{f, monotone.Budget{StatesPerNode: statesPerBlock, Steps: stepsPerFunction}, map[bool]*domains{}}
}

func (x *Explorer) domainsWith(ranges bool) *domains {
	if x.domains[ranges] == nil {
		product := facts.NewProduct(x.Func, ranges)
		x.domains[ranges] = &domains{product, product.Problem()}
	}
	return x.domains[ranges]
}

// A Machine has states of type K, and starts in the zero one.
type Machine[K comparable] struct {
	// Origin is the block in which, or on an edge out of which, it calls [Track.Start].
	// It is nil if that can be anywhere, and the machine is then not screened.
	Origin *valueflow.Block

	// Step and Edge, which may be nil, come before the facts learn from a step or an edge.
	Step func(v *valueflow.Value, t *Track[K])
	Edge func(e monotone.Edge, t *Track[K])

	Lasting bool // it can raise an alarm after the last use of its subject
	Ranges  bool // its transitions ask for them
}

// A State is all that tells the paths at one point apart.
type State[K comparable] struct {
	Phase   K
	Started bool

	// Subject is what the machine is about, and Companion something that goes with it, such as its error.
	Subject, Companion Aliases
}

// A Track is one state, as a transition sees and changes it.
type Track[K comparable] struct {
	State[K]
	Facts facts.Env

	product *facts.Product
	stopped bool
	raised  []Alarm[K]
	step    *valueflow.Value
}

// An Alarm is a step at which a machine has seen something. What, its Kind says to that machine.
type Alarm[K comparable] struct {
	Step  *valueflow.Value
	Kind  int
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

// Assume keeps only the paths on which v is zero or nil, or with NEQ those on which it is not. v may be nil.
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

// A Run is the simulation of a machine.
type Run[K comparable] struct {
	Alarms []Alarm[K] // in the order of the flow; none if the budget ran out

	complete   bool
	explorer   *Explorer
	machine    Machine[K]
	track      Track[K]
	problem    *monotone.Problem[state[K]]
	simulation *monotone.Simulation[State[K], state[K]]
}

// Screen runs m from its origin with nothing known, which is cheap, since most machines soon stop.
// It raises every alarm that [Simulate] does, unless that needs facts from before the origin.
func Screen[K comparable](x *Explorer, m Machine[K]) []Alarm[K] {
	return simulate(x, m, m.Origin.Index, m.Ranges, true).Alarms
}

// Survey runs m from the entry, with only the facts that it asks for. It also says whether the alarms are all that there are.
func Survey[K comparable](x *Explorer, m Machine[K]) (alarms []Alarm[K], complete bool) {
	r := simulate(x, m, 0, m.Ranges, false)
	return r.Alarms, r.complete
}

// Simulate runs m from the entry, with all the facts.
func Simulate[K comparable](x *Explorer, m Machine[K]) *Run[K] { return simulate(x, m, 0, true, false) }

// Find is like [Simulate], if screening raises an alarm that is wanted. Otherwise the run has none.
func Find[K comparable](x *Explorer, m Machine[K], wanted func(Alarm[K]) bool) *Run[K] {
	if !slices.ContainsFunc(Screen(x, m), wanted) {
		return &Run[K]{}
	}
	return Simulate(x, m)
}

// Has reports whether r has an alarm of this kind.
func (r *Run[K]) Has(kind int) bool { return slices.ContainsFunc(r.Alarms, OfKind[K](kind)) }

// OfKind returns a test for alarms of one kind.
func OfKind[K comparable](kind int) func(Alarm[K]) bool {
	return func(a Alarm[K]) bool { return a.Kind == kind }
}

func simulate[K comparable](x *Explorer, m Machine[K], start int, ranges, screens bool) *Run[K] {
	r := &Run[K]{explorer: x, machine: m}
	r.problem = r.newProblem(x.domainsWith(ranges), screens)
	simulation, complete := monotone.Simulate(r.problem, start, func(s state[K]) State[K] { return s.State }, &x.budget)
	r.simulation = simulation
	r.complete = complete
	r.track.raised = nil
	if !complete {
		return r
	}
	for _, block := range x.Func.Flow.Order() {
		simulation.Replay(block, nil, nil)
	}
	for _, alarm := range r.track.raised {
		if !slices.Contains(r.Alarms, alarm) {
			r.Alarms = append(r.Alarms, alarm)
		}
	}
	return r
}

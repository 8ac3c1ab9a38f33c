// Package paths follows a small state machine along the paths of a trace, with the facts of package facts to rule out
// the paths that cannot be taken.
//
// A check supplies a [Machine]. It gets back the alarms that the machine raises, and can ask for a [Witness] to each:
// one path on which no branch contradicts another. This machine raises an alarm at each return after a given call:
//
//	m := paths.Machine[struct{}]{
//		Origin:  call.Block,
//		Lasting: true,
//		Step: func(v *valueflow.Value, t *paths.Track[struct{}]) {
//			if v == call {
//				t.Start(nil)
//			} else if t.Started && v.Op == valueflow.Return {
//				t.Raise(0)
//			}
//		},
//	}
//	run := paths.Simulate(paths.Explore(trace, pass), m, paths.Full)
package paths

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// The budget of one explorer. A simulation that exceeds either bound is not complete, and raises no alarm.
const (
	statesPerBlock   = 24
	stepsPerFunction = 500_000
)

// OutOfBudget is the limit that an explorer notes when its budget runs out.
const OutOfBudget source.Limit = "a search for paths ran out of its budget"

// An Explorer runs machines on one trace, from one budget. It is not safe for concurrent use.
type Explorer struct {
	Trace *valueflow.Trace

	models  Models
	budget  monotone.Budget
	domains map[bool]*domains // by whether they have ranges
}

// Models gives the model of each call. *interproc.Pass implements it.
type Models interface {
	Model(call *valueflow.Event) model.Entry
}

// domains holds the product of the fact domains that run beside a machine, and its dataflow problem on the trace.
type domains struct {
	*facts.Product
	problem *monotone.Problem[facts.State]
}

// Explore returns an explorer with a full budget.
func Explore(t *valueflow.Trace, models Models) *Explorer {
	budget := monotone.Budget{StatesPerNode: statesPerBlock, Steps: stepsPerFunction}
	return &Explorer{Trace: t, models: models, budget: budget}
}

func (x *Explorer) domainsWith(ranges bool) *domains {
	if x.domains[ranges] == nil {
		if x.domains == nil {
			x.domains = map[bool]*domains{}
		}
		product := facts.NewProduct(x.Trace.Graph, ranges)
		x.domains[ranges] = &domains{product, product.Problem()}
	}
	return x.domains[ranges]
}

// A Precision says where a simulation starts and which facts it follows. More facts rule out more paths, and cost more.
type Precision uint8

const (
	// Local starts at the machine's origin with nothing known, and drops a path once nothing more can happen on it.
	// Most machines then stop within a block or two. It raises every alarm that Full does, unless that alarm needs
	// facts from before the origin.
	Local Precision = iota

	// Whole starts at the entry, and follows ranges only if the machine asks for them.
	Whole

	// Full starts at the entry, and follows all the facts.
	Full
)

// A Run is the simulation of a machine.
type Run[K comparable] struct {
	Alarms   []Alarm[K] // in the order of the flow
	Complete bool       // false if the budget ran out, in which case there are no alarms

	explorer   *Explorer
	machine    Machine[K]
	track      Track[K]               // reused for every transition
	deferrals  map[deferral]*deferral // so that equal stacks of deferred calls are one pointer
	problem    *monotone.Problem[state[K]]
	simulation *monotone.Simulation[State[K], state[K]]

	seeksWitness bool // the problem is being used to search for one path, and keeps its [answers]
}

// Simulate runs m by property simulation: paths are kept apart while the machine's states differ. For [Local] precision
// m must have an Origin.
func Simulate[K comparable](x *Explorer, m Machine[K], precision Precision) *Run[K] {
	start := 0
	if precision == Local {
		start = m.Origin.Index
	}
	r := &Run[K]{explorer: x, machine: m}
	r.problem = r.newProblem(x.domainsWith(m.Ranges || precision == Full), precision)
	machineState := func(s state[K]) State[K] { return s.State }
	r.simulation, r.Complete = monotone.Simulate(r.problem, start, machineState, &x.budget)
	if !r.Complete {
		x.Trace.Source.Exceed(OutOfBudget)
		return r
	}
	// The alarms so far were raised with facts that may since have been weakened, so replay the fixed point.
	r.track.raised = nil
	for _, block := range x.Trace.Flow.Order() {
		r.simulation.Replay(block, nil, nil)
	}
	for _, alarm := range r.track.raised {
		if !slices.Contains(r.Alarms, alarm) {
			r.Alarms = append(r.Alarms, alarm)
		}
	}
	return r
}

// Search simulates m at the least precision that it allows, which settles nearly all machines. Only if that raises
// an alarm that is wanted does it simulate m at [Full] precision. Otherwise the run has no alarms.
func Search[K comparable](x *Explorer, m Machine[K], wanted func(Alarm[K]) bool) *Run[K] {
	least := Local
	if m.Origin == nil {
		least = Whole
	}
	first := Simulate(x, m, least)
	if !slices.ContainsFunc(first.Alarms, wanted) {
		return &Run[K]{Complete: first.Complete}
	}
	return Simulate(x, m, Full)
}

// Has reports whether r has an alarm of this kind.
func (r *Run[K]) Has(kind int) bool { return slices.ContainsFunc(r.Alarms, OfKind[K](kind)) }

// OfKind returns a test for alarms of one kind.
func OfKind[K comparable](kind int) func(Alarm[K]) bool {
	return func(a Alarm[K]) bool { return a.Kind == kind }
}

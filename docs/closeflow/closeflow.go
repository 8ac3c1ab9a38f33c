package closeflow

import (
	_ "embed"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/suite"
)

// This file is the pass that docs/writing-a-pass.md builds. It reports a channel that one path closes twice:
//
//	if early {
//		finish(done) // closes done
//	}
//	close(done)

//go:embed doc.go
var doc string

// Analysis reports doubleclose.
var Analysis = &suite.Analysis{
	Name: "closeflow", Doc: doc, Func: find,
	Uses: []interproc.Input{closing},
	Checks: []report.Check{
		// Checks with a witness rank in the 400s. This one comes last, so it yields to any other on the same line.
		{Name: "doubleclose", Rank: 495, Witnessed: true, Summary: "a channel is closed twice on one path"},
	},
}

// closing holds the operands that a function closes on every path that returns.
var closing = &interproc.Summary[model.Positions]{
	Name:     "closing",
	Lattice:  onEveryPath{},
	Unknown:  0, // a function that cannot be seen is not known to close anything
	Infer:    infer,
	Describe: describe,
}

// onEveryPath is the dual powerset: until a path has been seen to return, anything is true of all that do.
type onEveryPath struct{}

func (onEveryPath) Bottom() model.Positions                     { return model.AllPositions }
func (onEveryPath) Copy(_, src model.Positions) model.Positions { return src }

func (onEveryPath) Join(dst, src model.Positions) (model.Positions, bool) {
	return dst & src, dst&src != dst
}

// closedBy returns the channels that a step closes, itself or through its callee. summary is always [closing].
// It is passed in since closing names infer, which calls this function: to name it here is an initialisation cycle.
func closedBy(
	p *interproc.Pass, summary *interproc.Summary[model.Positions], step *valueflow.Value,
) (channels []valueflow.Place) {
	e := step.Event()
	switch {
	case e == nil || e.Timing == valueflow.Concurrent: // a go statement closes at no known point of the path
	case step.Op == valueflow.CloseChannel:
		channels = append(channels, e.Target)
	case step.Op == valueflow.Invoke:
		for i, operand := range e.Operands {
			if summary.At(p, e).Has(i) {
				channels = append(channels, operand.Place)
			}
		}
	}
	return channels
}

// infer returns the parameters that the function of p always closes. self is [closing], for the summaries of callees.
func infer(p *interproc.Pass, self *interproc.Summary[model.Positions]) (closed model.Positions) {
	f := p.Trace(valueflow.Channels)
	for i, param := range f.Params {
		var closes []*valueflow.Value
		for step := range f.Steps(valueflow.CloseChannel, valueflow.Invoke) {
			if slices.Contains(closedBy(p, self, step), valueflow.Place{Root: param}) {
				closes = append(closes, step)
			}
		}
		if f.ReturnsOnlyAfter(closes) {
			closed = closed.With(i)
		}
	}
	return closed
}

// describe words a summary for mfplint explain, given the names of the operands.
func describe(closed model.Positions, operands []string) (clauses []string) {
	for i, name := range operands {
		if closed.Has(i) {
			clauses = append(clauses, "always closes the channel "+name)
		}
	}
	return clauses
}

// A phase is the state of the machine: the steps that have closed the channel so far.
type phase struct{ first, second *valueflow.Value }

// closedTwice is the machine's only kind of alarm. Each machine numbers its own kinds.
const closedTwice = 0

// machine follows the channel in a parameter, and raises an alarm at its second close.
func machine(p *interproc.Pass, param *valueflow.Value) paths.Machine[phase] {
	closesIt := func(step *valueflow.Value, _ *paths.Track[phase]) bool {
		return slices.Contains(closedBy(p, closing, step), valueflow.Place{Root: param})
	}
	return paths.Machine[phase]{
		Defers: closesIt, // so a deferred close comes at each return
		Step: func(step *valueflow.Value, t *paths.Track[phase]) {
			switch {
			case !closesIt(step, t):
			case t.Phase.first == nil:
				// A witness shows the branches from here on. Start can also be given a value to follow through phis;
				// this machine gives none, since it looks only for param itself.
				t.Start(nil)
				t.Phase.first = step
			default:
				t.Phase.second = step
				t.Raise(closedTwice)
				t.Stop()
			}
		},
	}
}

// find reports each parameter of a function that some path closes twice.
func find(p *suite.Pass) {
	f := p.Calls.Trace(valueflow.Channels)
	explorer := paths.Explore(f, p.Calls) // holds the budget that all the simulations of f share
	for _, param := range f.Params {
		// Full starts at the entry, and uses constants, ranges and nil-ness to rule out paths.
		run := paths.Simulate(explorer, machine(p.Calls, param), paths.Full)
		for _, alarm := range run.Alarms {
			if w := run.Witness(alarm); w != nil {
				d := p.Add("doubleclose", evidence.Step(f, alarm.Phase.second))
				// Path attaches w to the finding, and returns words such as "line 7" for the first close.
				firstLine := evidence.Path(d, w, evidence.Step(f, alarm.Phase.first), "it is closed here")
				d.Say("%s is already closed since %s%s", param.Name(), firstLine, evidence.When(w))
			}
		}
	}
}

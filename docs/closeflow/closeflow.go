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

//go:embed doc.go
var doc string

// Analysis reports doubleclose.
var Analysis = &suite.Analysis{
	Name: "closeflow", Doc: doc, Func: find,
	Uses: []interproc.Input{closing},
	Checks: []report.Check{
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

// closedBy returns the channels that a step closes, itself or through its callee.
func closedBy(
	p *interproc.Pass, closing *interproc.Summary[model.Positions], step *valueflow.Value,
) (channels []valueflow.Place) {
	e := step.Event()
	switch {
	case e == nil || e.Timing == valueflow.Concurrent:
	case step.Op == valueflow.CloseChannel:
		channels = append(channels, e.Target)
	case step.Op == valueflow.Invoke:
		for i, operand := range e.Operands {
			if closing.At(p, e).Has(i) {
				channels = append(channels, operand.Place)
			}
		}
	}
	return channels
}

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

func describe(closed model.Positions, operands []string) (clauses []string) {
	for i, name := range operands {
		if closed.Has(i) {
			clauses = append(clauses, "always closes the channel "+name)
		}
	}
	return clauses
}

// closes is the phase of the machine: the steps that have closed the channel so far.
type closes struct{ first, second *valueflow.Value }

// machine follows the channel in a parameter, and raises an alarm at its second close.
func machine(p *interproc.Pass, param *valueflow.Value) paths.Machine[closes] {
	closesIt := func(step *valueflow.Value, _ *paths.Track[closes]) bool {
		return slices.Contains(closedBy(p, closing, step), valueflow.Place{Root: param})
	}
	return paths.Machine[closes]{
		Defers: closesIt, // so a deferred close comes at each return
		Step: func(step *valueflow.Value, t *paths.Track[closes]) {
			switch {
			case !closesIt(step, t):
			case t.Phase.first == nil:
				t.Start(nil)
				t.Phase.first = step
			default:
				t.Phase.second = step
				t.Raise(0)
				t.Stop()
			}
		},
	}
}

func find(p *suite.Pass) {
	f := p.Calls.Trace(valueflow.Channels)
	x := paths.Explore(f, p.Calls)
	for _, param := range f.Params {
		run := paths.Simulate(x, machine(p.Calls, param), paths.Full)
		for _, alarm := range run.Alarms {
			if w := run.Witness(alarm); w != nil {
				d := p.Add("doubleclose", evidence.Step(f, alarm.Phase.second))
				line := evidence.Path(d, w, evidence.Step(f, alarm.Phase.first), "it is closed here")
				d.Say("%s is already closed since %s%s", param.Name(), line, evidence.When(w))
			}
		}
	}
}

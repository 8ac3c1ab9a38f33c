package obligations

import (
	_ "embed"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

//go:embed doc.go
var doc string

// Analyzer reports leak, losterror and missingreturn.
var Analyzer = suite.Link(Analysis)

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "obligations", Doc: doc, Checks: checks, Func: find,
	UsesFor: map[string][]interproc.Input{
		"leak":          {owning, owing},
		"missingreturn": {replying},
	},
}

var checks = []report.Check{
	{
		Name: "missingreturn", Rank: 480, Witnessed: true,
		Summary: "a handler goes on with its work after an error reply",
	},
	{
		Name: "losterror", Rank: 485, OptIn: true, Witnessed: true, Summary: "a failure is tested and then dropped",
		Replaces: strings.Fields("nilerr"),
	},
	{
		Name: "leak", Rank: 490, Witnessed: true, Summary: "a resource is neither closed nor handed on",
		Replaces: strings.Fields("bodyclose sqlclosecheck"),
	},
}

// The machines of this pass need no phases: their state is whether they have started, and which values they follow.
type (
	track   = paths.Track[struct{}]
	machine = paths.Machine[struct{}]
	alarm   = paths.Alarm[struct{}]
)

// A search holds what the checks need to examine one trace.
type search struct {
	r     *report.Reporter
	calls *interproc.Pass
	f     *valueflow.Trace
	x     *paths.Explorer
}

// find runs the enabled checks from each call in a function and in its literals.
func find(p *suite.Pass) {
	// Most functions have no call that a check could start from, and need no trace.
	seeksLeaks := p.Enabled("leak") && mayLeak(p)
	seeksReplies := p.Enabled("missingreturn") && mayRefuse(p.Calls, replying)
	if !seeksLeaks && !seeksReplies && !p.Enabled("losterror") {
		return
	}
	for _, f := range p.Calls.Traces(valueflow.NoDetails) {
		s := search{p.Reporter, p.Calls, f, paths.Explore(f, p.Calls)}
		for call := range f.Steps(valueflow.Invoke) {
			e := call.Event()
			if e.Timing != valueflow.Now || !call.Pos.IsValid() {
				continue
			}
			if seeksLeaks {
				s.leaks(call)
			}
			if p.Enabled("losterror") {
				s.lostError(call)
			}
			if seeksReplies && replying.At(p.Calls, e).alwaysRefuses() {
				s.missingReturn(call)
			}
		}
	}
}

package obligations

import (
	_ "embed"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
)

//go:embed doc.go
var doc string

// Analyzer reports leak, losterror and missingreturn.
var Analyzer = report.Register(&report.Pass{Name: "obligations", Doc: doc, Checks: checks, Find: find})

var checks = []report.Check{
	{Name: "missingreturn", Rank: 480, Witnessed: true, Summary: "a handler goes on with its work after an error reply"},
	{
		Name: "losterror", Rank: 485, OptIn: true, Witnessed: true, Summary: "a failure is tested and then dropped",
		Replaces: strings.Fields("nilerr"),
	},
	{
		Name: "leak", Rank: 490, Witnessed: true, Summary: "a resource is neither closed nor handed on",
		Replaces: strings.Fields("bodyclose sqlclosecheck"),
	},
}

type (
	track   = paths.Track[struct{}]
	machine = paths.Machine[struct{}]
	alarm   = paths.Alarm[struct{}]
)

// A search is the work on one traced function.
type search struct {
	r     *report.Reporter
	table *summary.Table
	f     *valueflow.Func
	x     *paths.Explorer
}

func find(r *report.Reporter) {
	table := summary.Of(r.Func.Pkg)
	leads := summary.Refuses
	if !r.Skips(r.Func.File.Test) { // a leak in a test is an idiom
		leads |= summary.Opens | summary.MayFail
	}
	if !r.Enabled("losterror") && !table.HasLead(r.Func, leads) {
		return
	}
	for _, f := range table.Forms(r.Func) {
		s := search{r, table, f, paths.Explore(f)}
		for call := range f.Steps(valueflow.Invoke) {
			if call.Event().Timing != valueflow.Now || !call.Pos.IsValid() {
				continue
			}
			if r.Enabled("leak") {
				s.leak(call)
			}
			if r.Enabled("losterror") {
				s.lostError(call)
			}
			if r.Enabled("missingreturn") && table.IsRefusal(call.Event()) {
				s.missingReturn(call)
			}
		}
	}
}

package hazards

import (
	_ "embed"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
)

//go:embed doc.go
var doc string

// Analyzer reports nilpath, errpath, nilresult and boundspath.
var Analyzer = report.Register(&report.Pass{Name: "hazards", Doc: doc, Checks: checks, Find: find})

var checks = []report.Check{
	{
		Name: "errpath", Rank: 410, Witnessed: true, Summary: "a result is used although its call may have failed",
		Replaces: strings.Fields("httpresponse govet SA5001 staticcheck nilaway"),
	},
	{
		Name: "nilpath", Rank: 420, OptIn: true, Witnessed: true, Summary: "a value is dereferenced on a path where it is nil",
		Replaces: strings.Fields("SA5011 staticcheck nilaway"),
	},
	{
		Name: "nilresult", Rank: 430, OptIn: true, Witnessed: true, AsksHabits: true,
		Summary:  "a result is dereferenced although the callee can return nil",
		Replaces: strings.Fields("SA4023 staticcheck nilaway"),
	},
	{Name: "boundspath", Rank: 440, OptIn: true, Witnessed: true, Summary: "the function's own test or search admits an index that fails"},
}

// A search is the work on one traced function.
type search struct {
	r     *report.Reporter
	table *summary.Table
	f     *valueflow.Func
	x     *paths.Explorer
	used  monotone.Bits // see [search.isUsed]
}

func find(r *report.Reporter) {
	table := summary.Of(r.Func.Pkg)
	startsAnywhere := r.Enabled("nilpath") || r.Enabled("nilresult") || r.Enabled("boundspath")
	if !startsAnywhere && !table.HasLead(r.Func, summary.MayFail) {
		return
	}
	for _, f := range table.Forms(r.Func) {
		s := &search{r: r, table: table, f: f, x: paths.Explore(f)}
		for call := range f.Steps(valueflow.Invoke) {
			if r.Enabled("errpath") {
				s.failedCall(call)
			}
			if r.Enabled("nilresult") && !r.Func.File.Test {
				s.nilResult(call)
				s.typedNil(call)
			}
		}
		if r.Enabled("nilpath") {
			s.nilPaths()
		}
		if r.Enabled("boundspath") {
			s.boundsPaths()
		}
	}
}

package hazards

import (
	_ "embed"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

//go:embed doc.go
var doc string

// Analyzer reports nilpath, errpath, nilresult and boundspath.
var Analyzer = suite.Link(Analysis)

// Analysis is this pass as mfplint's own suite lists it. Its type is internal, so other programs use [Analyzer].
var Analysis = &suite.Analysis{
	Name: "hazards", Doc: doc, Checks: checks, Func: find,
	UsesFor: map[string][]interproc.Input{
		"errpath":   {nilness, heeding},
		"nilpath":   {nilness, heeding},
		"nilresult": {nilness, heeding, nilTests},
	},
}

var checks = []report.Check{
	{
		Name: "errpath", Rank: 410, Witnessed: true, Summary: "a result is used although its call may have failed",
		Replaces: strings.Fields("httpresponse govet SA5001 staticcheck nilaway"),
	},
	{
		Name: "nilpath", Rank: 420, OptIn: true, Witnessed: true,
		Summary:  "a value is dereferenced on a path where it is nil",
		Replaces: strings.Fields("SA5011 staticcheck nilaway"),
	},
	{
		Name: "nilresult", Rank: 430, OptIn: true, Witnessed: true,
		Summary:  "a result is dereferenced although the callee can return nil",
		Replaces: strings.Fields("SA4023 staticcheck nilaway"),
	},
	{
		Name: "boundspath", Rank: 440, OptIn: true, Witnessed: true,
		Summary: "the function's own test or search admits an index that fails",
	},
}

// A search holds what the checks need to examine one trace.
type search struct {
	callees
	r    *report.Reporter
	x    *paths.Explorer
	used monotone.Bits // the IDs of the values for which [search.isUsed] holds; nil until that is first asked
}

// find runs the enabled checks on a function and on its literals.
func find(p *suite.Pass) {
	r := p.Reporter
	// Only errpath can tell from the syntax that it has nothing to start from, and so needs no trace.
	startsAnywhere := r.Enabled("nilpath") || r.Enabled("nilresult") || r.Enabled("boundspath")
	if !startsAnywhere && !mayFailWithNil(r.Func) {
		return
	}
	for _, f := range p.Calls.Traces(valueflow.NoDetails) {
		s := &search{callees: callees{p.Calls, nilness, f}, r: r, x: paths.Explore(f, p.Calls)}
		for call := range f.Steps(valueflow.Invoke) {
			if r.Enabled("errpath") {
				s.failedCall(call)
			}
			if r.Enabled("nilresult") && !r.Func.File.Test {
				s.nilResult(call)
				s.typedNilTests(call)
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

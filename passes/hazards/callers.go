package hazards

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// nilTests counts, for each function whose first result can be nil without an error, how its callers treat that result.
// If most callers test it, nilresult takes the others to be at fault (Engler and others, 2001).
var nilTests = &interproc.Index[callerCounts]{
	Name:    "niltests",
	Uses:    []interproc.Input{nilness},
	Sum:     callerCounts.plus,
	Collect: countCallers,
}

// callerCounts counts the calls that test a result for nil, and those that use it untested.
type callerCounts struct{ Tested, Trusted int }

func (c callerCounts) plus(other callerCounts) callerCounts {
	return callerCounts{c.Tested + other.Tested, c.Trusted + other.Trusted}
}

// countCallers adds one function's part to [nilTests]: it calls add for each call of a function that the index is
// about.
func countCallers(p *interproc.Pass, add func(types.Object, callerCounts)) {
	mayGetNil := false
	for callee := range nilness.Callees(p) {
		mayGetNil = mayGetNil || callee.NilAlone.Has(0)
	}
	if !mayGetNil { // no trace need be built
		return
	}
	for _, f := range p.Traces(valueflow.NoDetails) {
		c := callees{p, nilness, f}
		for call := range f.Steps(valueflow.Invoke) {
			if e := call.Event(); e.Callee != nil && e.FirstResult() != nil && c.summaryOf(e).NilAlone.Has(0) {
				add(e.Callee.Origin(), c.treatmentOf(e.FirstResult()))
			}
		}
	}
}

// treatmentOf counts one call as tested, trusted or neither, by what the function does with its result or with a phi of
// that result.
func (c callees) treatmentOf(result *valueflow.Value) callerCounts {
	var aliases paths.Aliases
	aliases.Add(result)
	for _, v := range c.f.Values {
		if v.Op == valueflow.Phi && slices.Contains(v.Args, result) {
			aliases.Add(v)
		}
	}
	switch {
	case slices.ContainsFunc(c.f.Values, func(v *valueflow.Value) bool { return aliases.Has(v.NilTested()) }):
		return callerCounts{Tested: 1}
	case slices.ContainsFunc(c.f.Values, func(v *valueflow.Value) bool { return c.failsOnNil(v, &aliases) }):
		return callerCounts{Trusted: 1}
	}
	return callerCounts{}
}

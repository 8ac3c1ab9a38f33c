package valueflow_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/suite"
)

func TestDumps(t *testing.T) {
	fixture.Golden(t, "testdata", func(p *interproc.Pass) string {
		fn := p.Func
		var dumps []string
		for _, f := range valueflow.Funcs(fn) {
			dumps = append(dumps, f.String())
		}
		return strings.Join(dumps, "\n")
	})
}

func TestFormsAreValid(t *testing.T) {
	for _, fn := range fixture.Cases(t) {
		for _, f := range slices.Concat(valueflow.Funcs(fn), valueflow.Watched(fn)) {
			if err := f.Validate(); err != nil {
				t.Errorf("%s: %v", fn.Name, err)
			}
		}
	}
}

func TestValidateSeesAMissingOperand(t *testing.T) {
	f := valueflow.Funcs(fixture.Load(t, "testdata", ".")[0])[0]
	sum := f.Values[slices.IndexFunc(f.Values, func(v *valueflow.Value) bool { return v.Op == valueflow.Binary })]
	sum.Args = sum.Args[:1]
	if err := f.Validate(); err == nil || !strings.Contains(err.Error(), "binary does not have the operands x y") {
		t.Errorf("got %v", err)
	}
}

const allDetails = valueflow.Loads | valueflow.Channels | valueflow.Derivations

func TestDumpsOfTraces(t *testing.T) {
	fixture.Golden(t, "testdata/traces", func(p *interproc.Pass) string {
		var dumps []string
		for _, f := range p.Traces(allDetails) {
			dumps = append(dumps, f.String())
		}
		return strings.Join(dumps, "\n")
	})
}

func TestTracesAreValidAndHaveDetailsOnlyOnRequest(t *testing.T) {
	for _, module := range []string{"cases", "paths"} {
		for _, function := range fixture.Solve(t, suite.New(), fixture.Module(module), "./...") {
			p := function.Pass()
			for _, f := range slices.Concat(p.Traces(valueflow.NoDetails), p.Traces(allDetails)) {
				if err := f.Validate(); err != nil {
					t.Errorf("%s: %v", p.Func.Name, err)
				}
			}
			for v := range p.Trace(valueflow.NoDetails).Steps(valueflow.Load, valueflow.Receive, valueflow.CloseChannel, valueflow.Derive) {
				t.Errorf("%s has a %s that nobody asked for", p.Func.Name, v.Op)
			}
		}
	}
}

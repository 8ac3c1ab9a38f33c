package valueflow_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

func TestDumps(t *testing.T) {
	fixture.Golden(t, func(fn *source.Func) string {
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

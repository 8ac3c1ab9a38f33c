package valueflow_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/passtest"
	"github.com/mfplint/mfplint/internal/source"
	"github.com/mfplint/mfplint/internal/valueflow"
)

func TestDumps(t *testing.T) {
	passtest.Golden(t, func(fn *source.Func) string {
		var dumps []string
		for _, f := range valueflow.Funcs(fn) {
			dumps = append(dumps, f.String())
		}
		return strings.Join(dumps, "\n")
	})
}

func TestFormsAreValid(t *testing.T) {
	for _, fn := range passtest.Cases(t) {
		for _, f := range slices.Concat(valueflow.Funcs(fn), valueflow.Watched(fn)) {
			if err := f.Validate(); err != nil {
				t.Errorf("%s: %v", fn.Name, err)
			}
		}
	}
}

func TestValidateSeesAMissingOperand(t *testing.T) {
	f := valueflow.Funcs(passtest.Load(t, "testdata", ".")[0])[0]
	sum := f.Values[slices.IndexFunc(f.Values, func(v *valueflow.Value) bool { return v.Op == valueflow.Binary })]
	sum.Args = sum.Args[:1]
	if err := f.Validate(); err == nil || !strings.Contains(err.Error(), "binary does not have the operands x y") {
		t.Errorf("got %v", err)
	}
}

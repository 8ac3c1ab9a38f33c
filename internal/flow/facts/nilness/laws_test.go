package nilness_test

import (
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/facts/nilness"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

func TestTransferIsMonotone(t *testing.T) {
	fixture.CheckMonotone(t, func(f *valueflow.Func) *monotone.Problem[valueflow.State[nilness.Fact]] {
		return valueflow.Problem(f, nilness.NewDomain(f.Graph, nil, true), nil)
	})
}

package nilflow

import (
	"testing"

	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/passtest"
	"github.com/mfplint/mfplint/internal/valueflow"
)

func TestTransferIsMonotone(t *testing.T) {
	passtest.CheckMonotone(t, func(f *valueflow.Func) *monotone.Problem[valueflow.State[fact]] {
		return valueflow.Problem(f, newDomain(f, nil, true), nil)
	})
}

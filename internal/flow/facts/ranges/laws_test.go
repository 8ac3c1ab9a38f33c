package ranges_test

import (
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

func TestTransferIsMonotone(t *testing.T) {
	fixture.CheckMonotone(t, func(f *valueflow.Func) *monotone.Problem[valueflow.State[ranges.Fact]] {
		return ranges.Wide.Problem(f)
	})
}

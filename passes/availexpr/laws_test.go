package availexpr

import (
	"testing"

	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/passtest"
	"github.com/mfplint/mfplint/internal/varflow"
)

func TestTransferIsDistributive(t *testing.T) {
	passtest.CheckDistributive(t, func(g *varflow.Graph) []*monotone.Problem[monotone.Bits] {
		return []*monotone.Problem[monotone.Bits]{collect(g, func(subject) bool { return true }).problem()}
	})
}

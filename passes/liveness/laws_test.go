package liveness

import (
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

func TestTransferIsDistributive(t *testing.T) {
	fixture.CheckDistributive(t, func(g *varflow.Graph) []*monotone.Problem[monotone.Bits] {
		return []*monotone.Problem[monotone.Bits]{live(g), stronglyLive(g, ownsContents(g))}
	})
}

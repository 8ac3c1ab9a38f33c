package varflow_test

import (
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/varflow"
)

func TestDumps(t *testing.T) {
	fixture.Golden(t, "testdata", func(p *interproc.Pass) string {
		fn := p.Func
		var dumps []string
		for _, g := range varflow.Graphs(fn) {
			dumps = append(dumps, g.String())
		}
		return strings.Join(dumps, "\n")
	})
}

package varflow_test

import (
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/passtest"
	"github.com/mfplint/mfplint/internal/source"
	"github.com/mfplint/mfplint/internal/varflow"
)

func TestDumps(t *testing.T) {
	passtest.Golden(t, func(fn *source.Func) string {
		var dumps []string
		for _, g := range varflow.Graphs(fn) {
			dumps = append(dumps, g.String())
		}
		return strings.Join(dumps, "\n")
	})
}

package constprop

import (
	"flag"
	"sync/atomic"
	"testing"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/suite"
)

var census = flag.String("census", "",
	"count the constants in the packages that match this `pattern`, and not in the constloss cases")

// TestCensus counts the operations that each solver proves constant.
func TestCensus(t *testing.T) {
	config := driver.Config{Dir: "../../testdata/cases", Patterns: []string{"./constloss"}}
	if *census != "" {
		config = driver.Config{Patterns: []string{*census}, Tests: true}
	}
	config.Suite = suite.New()
	var total, exhausted atomic.Int64
	var proved [3]atomic.Int64
	config.Visit = func(pkg *source.Package, _ *interproc.CallGraph) {
		for _, file := range pkg.Files {
			for _, fn := range file.Funcs {
				if fn.TooLarge() {
					continue
				}
				for _, p := range facts.Of(fn) {
					for _, c := range newSolver(p).contests() {
						total.Add(1)
						if c.exhausted {
							exhausted.Add(1)
						}
						results := []constants.Fact{c.mfp, c.algorithm2, c.mop}
						for i, result := range results {
							// An operation that a solver finds unreachable is constant for want of a second value.
							if result.Level != monotone.AnyValue {
								proved[i].Add(1)
							}
							if i > 0 && !monotone.Below[constants.Fact](constants.Domain{}, result, results[i-1]) {
								t.Errorf("%s: solver %d is less precise than the one before: %v",
									pkg.Fset.Position(c.step.Pos), i, results)
							}
						}
					}
				}
			}
		}
	}
	if result, err := driver.Run(t.Context(), config); err != nil || result.Errors != nil {
		t.Fatal(err, result)
	}
	mfp := proved[0].Load()
	second := proved[1].Load()
	mop := proved[2].Load()
	t.Logf("of %d operations, constant by MFP: %d, by Algorithm 2: %d, by MOP: %d (out of budget: %d)",
		total.Load(), mfp, second, mop, exhausted.Load())
	if mfp >= second || second >= mop {
		t.Errorf("each solver should prove more than the one before: %d, %d, %d", mfp, second, mop)
	}
}

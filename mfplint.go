// Package mfplint is a suite of dataflow analyzers for any go/analysis driver.
//
// Each pass instantiates a monotone framework on a function, solves it, and
// reports what the solution proves, or a path on which something goes wrong.
// A diagnostic's Category is the name of
// its check.
package mfplint

import (
	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/passes/availexpr"
	"github.com/mfplint/mfplint/passes/constprop"
	"github.com/mfplint/mfplint/passes/hazards"
	"github.com/mfplint/mfplint/passes/liveness"
	"github.com/mfplint/mfplint/passes/locks"
	"github.com/mfplint/mfplint/passes/nilflow"
	"github.com/mfplint/mfplint/passes/obligations"
	"github.com/mfplint/mfplint/passes/reachdefs"
	"github.com/mfplint/mfplint/passes/valuerange"
	"github.com/mfplint/mfplint/passes/verybusy"
)

// Analyzers holds the passes with their default checks, and the analyzer
// that examines suppression comments.
var Analyzers = report.Assemble(
	liveness.Analyzer,
	reachdefs.Analyzer,
	availexpr.Analyzer,
	verybusy.Analyzer,
	constprop.Analyzer,
	valuerange.Analyzer,
	nilflow.Analyzer,
	hazards.Analyzer,
	locks.Analyzer,
	obligations.Analyzer,
)

// Options configures a suite. The zero value gives the defaults.
type Options struct {
	// Checks selects checks as the -checks flag does, such as "all,-constloss".
	Checks string

	// Generated includes generated files.
	Generated bool

	// Strict adds the true findings that are held back as idioms.
	Strict bool

	// NoReturn lists functions to take as never returning, as the -noreturn flag does.
	// If it is set, it holds for all the analyzers of the process, and none may have started.
	NoReturn string
}

// New returns analyzers like [Analyzers] with other options. They have no
// results, and must not share a driver with those, whose names they have.
func New(options Options) ([]*analysis.Analyzer, error) {
	suite := &report.Suite{Generated: options.Generated, Strict: options.Strict}
	if options.Checks != "" {
		if err := suite.Checks.Set(options.Checks); err != nil {
			return nil, err
		}
	}
	if options.NoReturn != "" {
		if err := source.Stopping.Set(options.NoReturn); err != nil {
			return nil, err
		}
	}
	return suite.Analyzers(), nil
}

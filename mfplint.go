// Package mfplint is a suite of dataflow analyzers for any go/analysis driver.
//
// Each pass instantiates a monotone framework on a function, solves it, and
// reports what the solution proves, or a path on which something goes wrong.
// A diagnostic's Category is the name of its check.
package mfplint

import (
	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/suite"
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

// Suite lists the analyses, in the order that they are presented. It is for mfplint's own commands: its type is
// internal, so other programs use [Analyzers] or [New].
var Suite = suite.New(
	liveness.Analysis,
	reachdefs.Analysis,
	availexpr.Analysis,
	verybusy.Analysis,
	constprop.Analysis,
	valuerange.Analysis,
	nilflow.Analysis,
	hazards.Analysis,
	locks.Analysis,
	obligations.Analysis,
)

// Analyzers holds the passes with their default checks, and the analyzer
// that examines suppression comments.
var Analyzers = Suite.Linked()

// Options configures a suite. The zero value gives the defaults.
type Options struct {
	// Checks selects checks as the -checks flag does, such as "all,-constloss".
	Checks string

	// Generated includes generated files.
	Generated bool

	// Strict adds the true findings that are held back as idioms.
	Strict bool

	// NoReturn lists functions to take as never returning, as the -noreturn flag does.
	NoReturn string
}

// New returns analyzers like [Analyzers] with other options. They have no
// results, and must not share a driver with those, whose names they have.
func New(options Options) ([]*analysis.Analyzer, error) {
	checks := Suite.Default()
	if options.Checks != "" {
		if err := checks.Set(options.Checks); err != nil {
			return nil, err
		}
	}
	var noReturn model.FuncNames
	if err := noReturn.Set(options.NoReturn); err != nil {
		return nil, err
	}
	suiteOptions := suite.Options{Checks: checks, Generated: options.Generated, Strict: options.Strict}
	linter := Suite.WithNoReturn(noReturn).Linter(suiteOptions)
	return linter.Analyzers(), nil
}

// Package driver lints packages from source without compiling them.
//
// It takes only metadata from go/packages. Each package is parsed, type-checked
// and analysed once its imports are known; then all that is kept of it is its
// export data and facts, which is also what the cache holds.
package driver

import (
	"cmp"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/cache"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/source"
)

// A Config says what to lint and how.
type Config struct {
	Dir      string
	Env      []string // nil means that of the process
	Patterns []string
	Tags     string
	Tests    bool

	Checks    report.Selection
	Generated bool
	Cache     *cache.Cache

	// Visit, if set, is shown each matching package in place of linting it.
	// It may be called concurrently.
	Visit func(*source.Package)

	// Progress, if set, is told of each package that is finished, one at a time.
	Progress func(Progress)
}

// Progress describes a finished package.
type Progress struct {
	ID          string
	Cached      bool
	Done, Total int
}

// A Result is what a run has found, in a fixed order.
type Result struct {
	Findings []Finding
	Notices  []string
	Errors   []string // compiler-style where they have a position
	Packages int      // how many matched, test variants apart
}

// A Finding is a diagnostic that no longer needs its file set.
type Finding struct {
	Package, Pass, Check string
	Span
	Related []Span
	Fixes   []Fix
}

// A Span is a message about a range of source.
type Span struct {
	Start, End token.Position
	Message    string
}

// A Fix is a set of edits to one file.
type Fix struct {
	Message string
	File    string
	Hash    cache.Key // of the contents that the edits are for
	Edits   []Edit
}

// An Edit replaces the bytes [Start, End).
type Edit struct {
	Start, End int
	New        string
}

// Run lints the packages. It fails only if they cannot be listed.
func Run(config Config) (*Result, error) {
	r, err := newRun(config)
	if err != nil {
		return nil, err
	}
	r.schedule()
	config.Cache.Trim()

	result := &Result{}
	for _, u := range r.units {
		result.Findings = append(result.Findings, u.Findings...)
		result.Notices = append(result.Notices, u.Notices...)
		for _, err := range u.errors {
			if !slices.Contains(result.Errors, err) { // a test variant repeats them
				result.Errors = append(result.Errors, err)
			}
		}
		if u.root && u.meta.ForTest == "" {
			result.Packages++
		}
	}
	slices.SortStableFunc(result.Findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Start.Filename, b.Start.Filename), a.Start.Line-b.Start.Line, a.Start.Column-b.Start.Column)
	})
	return result, nil
}

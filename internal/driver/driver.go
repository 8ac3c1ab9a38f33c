// Package driver lints packages from source without compiling them.
//
// It takes only metadata from go/packages. Each package is parsed, type-checked
// and analysed once its imports are known; then all that is kept of it is its
// export data and facts, which is also what the cache holds.
package driver

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"
	"sync"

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

	Function string // the one that it is in, if any
	Code     string // its source, from its start to the end of that line

	// Fingerprint tells the finding from all others in a run, and stays the same
	// when lines move, messages are reworded or the checkout is elsewhere.
	Fingerprint string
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
	p, err := Load(config)
	if err != nil {
		return nil, err
	}
	return p.Lint(nil), nil
}

// A run is one call of [Program.Lint].
type run struct {
	*Program
	edited map[string][]byte

	universe     sync.Mutex // guards what follows
	imported     map[string]*types.Package
	importedFset *token.FileSet
}

// Lint lints the program as if the edited files held those texts, which must
// need no other imports. It redoes only what differs from the call before.
func (p *Program) Lint(edited map[string][]byte) *Result {
	r := &run{Program: p, edited: edited, imported: map[string]*types.Package{"unsafe": types.Unsafe}, importedFset: token.NewFileSet()}
	r.schedule()
	p.Cache.Trim()
	return p.result()
}

func (p *Program) result() *Result {
	result, seen := &Result{}, map[string]bool{}
	for _, u := range p.units {
		findings := slices.SortedStableFunc(slices.Values(u.Findings), byPosition)
		u.fingerprint(findings)
		result.Findings = append(result.Findings, findings...)
		result.Notices = append(result.Notices, u.Notices...)
		for _, err := range u.errors {
			if !seen[err] { // a test variant repeats them
				seen[err], result.Errors = true, append(result.Errors, err)
			}
		}
		if u.root && u.meta.ForTest == "" {
			result.Packages++
		}
	}
	slices.SortStableFunc(result.Findings, byPosition)
	if advice := p.outdated(); advice != "" && result.Errors != nil {
		result.Errors = append(result.Errors, "mfplint: "+advice)
	} else if advice != "" {
		result.Notices = append(result.Notices, "mfplint: note: "+advice)
	}
	return result
}

func byPosition(a, b Finding) int {
	return cmp.Or(cmp.Compare(a.Start.Filename, b.Start.Filename), a.Start.Line-b.Start.Line, a.Start.Column-b.Start.Column)
}

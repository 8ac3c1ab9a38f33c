// Package driver lints packages from source without compiling them.
//
// It takes only metadata from go/packages. Each package is parsed, type-checked
// and analysed once its imports are known; then all that is kept of it is its
// export data and facts, which is also what the cache holds.
package driver

import (
	"go/token"
	"go/types"
	"slices"
	"sync"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// A Config says what to lint and how.
type Config struct {
	Dir      string
	Env      []string // nil means that of the process
	Patterns []string
	Tags     string
	Tests    bool

	// OverlayFile, if set, takes the place of the overlay in GOFLAGS.
	OverlayFile string

	// Wanted, if set, says which files to report on, and ChecksIn gives each its checks in place of Checks.
	Wanted   func(file string) bool
	ChecksIn func(file string) *report.Selection

	Checks    report.Selection
	Generated bool
	Strict    bool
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

// Run lints the packages. It fails only if they cannot be listed.
func Run(config Config) (*record.Result, error) {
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
func (p *Program) Lint(edited map[string][]byte) *record.Result {
	r := &run{Program: p, edited: edited, imported: map[string]*types.Package{"unsafe": types.Unsafe}, importedFset: token.NewFileSet()}
	r.schedule()
	p.Cache.Trim()
	return p.result()
}

func (p *Program) result() *record.Result {
	result, seen := &record.Result{Files: map[string]bool{}}, map[string]bool{}
	for _, u := range p.units {
		findings := slices.SortedStableFunc(slices.Values(u.Findings), record.ByPosition)
		u.fingerprint(findings)
		for _, f := range findings {
			if f.File = record.Canonical(f.File); p.Wants(f.File) {
				result.Findings = append(result.Findings, f)
			}
		}
		for _, notice := range u.Notices {
			if at, _ := record.Locate(notice); !at.IsValid() || p.Wants(record.Canonical(at.Filename)) {
				result.Notices = append(result.Notices, notice)
			}
		}
		for _, file := range u.files {
			if isLinted := u.errors == nil && !u.unusable; isLinted && p.Wants(file) {
				result.Files[file] = true
			}
		}
		for _, err := range u.errors {
			if !seen[err] { // a test variant repeats them
				seen[err], result.Errors = true, append(result.Errors, err)
			}
		}
		if u.root && u.meta.ForTest == "" {
			result.Packages++
		}
	}
	slices.SortStableFunc(result.Findings, record.ByPosition)
	if advice := p.outdated(); advice != "" && result.Errors != nil {
		result.Errors = append(result.Errors, "mfplint: "+advice)
	} else if advice != "" {
		result.Notices = append(result.Notices, "mfplint: note: "+advice)
	}
	return result
}

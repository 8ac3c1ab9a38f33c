// Package driver lints packages from source without compiling them.
//
// It takes only metadata from go/packages. Each package is parsed, type-checked
// and analysed once its imports are known; then all that is kept of it is its
// entry. The cache holds those, and for a package that may be edited also a
// ledger, by which only the files and functions that an edit affects are done again.
// The comment on the type job lists the stages of that work.
//
// These terms are used throughout:
//
//	unit         a package, a package with its test files (its test variant), or an external test
//	root         a unit that matches a pattern, as opposed to a mere dependency
//	entry        what is kept of a finished unit: its API, summaries and findings
//	ledger       what the last run learned of each file and function of a unit; a page is the part for one file
//	lint result  the cached findings of one function or file
//	outline      a file without most function bodies; a file that is type-checked with its bodies is whole
//	round        one type-check of a unit, with some files whole and the others as outlines
package driver

import (
	"context"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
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

	Suite     *suite.Suite
	Checks    report.Selection // from the suite's catalogue; the zero value means its default checks
	Generated bool             // see [suite.Options]
	Strict    bool             // see [suite.Options]
	Cache     *cache.Cache     // may be nil

	// Visit, if set, is shown each matching package with its solved call graph, in place of linting it.
	// It may be called concurrently.
	Visit func(*source.Package, *interproc.CallGraph)

	// Progress, if set, is told of each package that is finished, one at a time.
	Progress func(Progress)
}

// Progress describes a finished package.
type Progress struct {
	ID          string
	Cached      bool
	Done, Total int

	// These count the files whose bodies were type-checked, and the functions that were linted.
	Files, Functions int
}

// Run lints the packages. It fails only if they cannot be listed, or if ctx is cancelled.
func Run(ctx context.Context, config Config) (*record.Result, error) {
	p, err := Load(ctx, config)
	if err != nil {
		return nil, err
	}
	return p.Lint(ctx, nil)
}

// A run is one call of [Program.Lint].
type run struct {
	*Program
	edited map[string][]byte // texts that replace those on disk, by file name
	cores  cores

	universe     sync.Mutex                // guards what follows
	imported     map[string]*types.Package // decoded export data, by import path: see [run.shared]
	importedFset *token.FileSet
}

// Lint lints the program as if the edited files held those texts, which must
// need no other imports. It redoes only what differs from the call before.
//
// It fails only if ctx is cancelled. It then stops after the files and functions that it has begun, and can be called
// again.
func (p *Program) Lint(ctx context.Context, edited map[string][]byte) (*record.Result, error) {
	r := &run{
		Program:      p,
		edited:       edited,
		imported:     map[string]*types.Package{"unsafe": types.Unsafe},
		importedFset: token.NewFileSet(),
	}
	r.schedule(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p.Cache.Trim()
	return p.result(), nil
}

// result gathers the outcomes of the units.
func (p *Program) result() *record.Result {
	result := &record.Result{Files: map[string]bool{}, Exceeded: map[string]int{}}
	seen := map[string]bool{}
	for _, u := range p.units {
		var findings []record.Finding
		for _, v := range u.LintResults {
			findings = append(findings, v.Findings...)
			for _, notice := range v.Notices {
				result.Notices = append(result.Notices, fmt.Sprintf("%s: note: %s", notice.Start, notice.Message))
			}
		}
		slices.SortStableFunc(findings, record.ByPosition)
		u.fingerprint(findings)
		for _, f := range findings {
			f.File = record.Canonical(f.File)
			result.Findings = append(result.Findings, f)
		}
		isLinted := u.root && u.errors == nil && !u.lacksAPI
		// A misspelt name in the noreturn setting would otherwise go unnoticed. A test variant would repeat the notice.
		for _, name := range u.Lacks {
			if isLinted && u.meta.ForTest == "" {
				notice := "mfplint: note: noreturn names " + name + ", but its package declares no such function"
				result.Notices = append(result.Notices, notice)
			}
		}
		for i, file := range u.files {
			if isLinted && u.wanted[i] {
				result.Files[file] = true
			}
		}
		for _, err := range u.errors {
			if !seen[err] { // a test variant repeats them
				seen[err] = true
				result.Errors = append(result.Errors, err)
			}
		}
		for limit, count := range u.Exceeded {
			result.Exceeded[string(limit)] += count
		}
		if u.root && u.meta.ForTest == "" {
			result.Packages++
		}
	}
	slices.SortStableFunc(result.Findings, record.ByPosition)
	// An outdated type checker may be the cause of the errors, so if there are any, the advice goes with them.
	if advice := p.outdated(); advice != "" && result.Errors != nil {
		result.Errors = append(result.Errors, "mfplint: "+advice)
	} else if advice != "" {
		result.Notices = append(result.Notices, "mfplint: note: "+advice)
	}
	return result
}

package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/listing"
	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

// ErrNoMatch is the error for a pattern that matches nothing.
var ErrNoMatch = errors.New("matched no packages")

// A Program is the packages of a build, listed once to be linted any number of times.
type Program struct {
	Config
	units       []*unit           // dependencies first
	env         map[string]string // of the go command
	overlay     Overlay
	mainModules func() []string // memoises [Config.mainModules]
	budget      budget

	tool       cache.Key // the hash of mfplint's binary
	identified bool      // tool is known, so the cache can be used

	// These follow from the checks that are selected for the files.
	fingerprints     map[*report.Selection]string
	linters          map[*report.Selection]*suite.Linter
	plan             *interproc.Plan
	lintsSharingUnit bool // some root takes summaries from its imports
}

// A unit is a package, or a package with its test files, or an external test.
type unit struct {
	meta    *packages.Package
	imports map[string]*unit // by path as written; tested is always among them
	root    bool             // it matches a pattern
	own     map[string]bool  // the files that it lints
	tested  *unit            // for an external test, the variant that stands for the package under test
	base    *unit            // for a test variant, the package without tests, which summarises the shared files

	shares                 bool // see [unit.canShare]
	isImported, hasVariant bool // another unit of this run imports it, or has it as its base

	// For a root, these have an element for each of meta.GoFiles: its canonical name, its checks, and whether its
	// findings are wanted.
	files  []string
	checks []*report.Selection
	wanted []bool

	ready chan struct{} // closed once its importers can go ahead
	done  chan struct{} // closed once it is finished, which its test variant waits for

	// forVariant holds the outlines of its files, kept so that its test variant need not parse them again.
	forVariant map[edition]*outline.File
	outcome

	// How many files the latest run has type-checked whole, and how many functions it has linted.
	parsed   int
	analysed atomic.Int64
}

// An outcome is what the latest run has made of a unit.
type outcome struct {
	entry
	key      cache.Key // the cache key of the entry; zero unless the entry is fit to be reused
	apiHash  cache.Key // covers its API, and the APIs of the imports that it exposes
	hash     cache.Key // covers those APIs and their summaries
	unusable bool      // it has no API, because of errors
	isBroken bool      // it has no summaries, because of errors
	errors   []string
}

// An entry is what is kept and cached of a unit.
type entry struct {
	API
	Exports  *interproc.Exports
	Verdicts []verdict            // only those with a finding or a notice
	Exceeded map[source.Limit]int // how many of the functions that are linted have exceeded each limit
}

// list calls go/packages, and fails if nothing matches. Tests are listed only in a mode that has dependencies.
func (c *Config) list(ctx context.Context, mode packages.LoadMode, patterns ...string) ([]*packages.Package, error) {
	withTests := c.Tests && mode&packages.NeedDeps != 0
	config := &packages.Config{Context: ctx, Mode: mode, Dir: c.Dir, Env: c.Env, Tests: withTests}
	if c.Tags != "" {
		config.BuildFlags = []string{"-tags=" + c.Tags}
	}
	if c.OverlayFile != "" {
		config.BuildFlags = append(config.BuildFlags, "-overlay="+c.OverlayFile)
	}
	listed, err := packages.Load(config, patterns...)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), listingError(err))
	}
	if len(listed) == 0 {
		return nil, fmt.Errorf("%s %w", strings.Join(patterns, " "), ErrNoMatch)
	}
	return listed, nil
}

func (c *Config) listRoots(ctx context.Context) ([]*packages.Package, error) {
	roots, err := c.list(ctx, listing.Mode, c.Patterns...)
	// The go command only warns of a wildcard that matches nothing, and go/packages drops the warning.
	for _, pattern := range c.Patterns {
		if err == nil && len(c.Patterns) > 1 && strings.Contains(pattern, "...") {
			_, err = c.list(ctx, packages.NeedName, pattern)
		}
	}
	return roots, err
}

// Load lists the packages.
func Load(ctx context.Context, config Config) (*Program, error) {
	if config.Checks.Catalogue() == nil {
		config.Checks = config.Suite.Default()
	}
	p := &Program{Config: config, budget: defaultBudget, mainModules: sync.OnceValue(config.mainModules)}
	// Hashing the binary and running go env take time, so they overlap with getting the list.
	var background sync.WaitGroup
	background.Go(p.identifyTool)
	background.Go(func() { p.env = config.goEnv() })
	setting := func() listing.Setting {
		background.Wait()
		return listing.Setting{Tool: p.tool, GoEnv: p.env}
	}
	request := listing.Request{
		Dir: p.Dir, Env: p.Env, Patterns: p.Patterns, Tags: p.Tags, Tests: p.Tests, Go: p.goCommand,
	}
	kept := p.Cache // where the list is cached; the request does not cover an overlay
	if p.OverlayFile != "" {
		kept = nil
	}
	roots, err := request.Get(kept, setting, func() ([]*packages.Package, error) { return config.listRoots(ctx) })
	background.Wait()
	if err != nil {
		return nil, err
	}
	p.overlay, err = p.readOverlay(p.env["GOFLAGS"])
	if err != nil {
		return nil, err
	}
	completeListing(roots)
	p.units = unitsOf(roots, p.wantsAny)
	p.selectChecks()
	return p, nil
}

// Roots returns the packages that are linted, with their test variants.
func (p *Program) Roots() (roots []*packages.Package) {
	for _, u := range p.units {
		if u.root {
			roots = append(roots, u.meta)
		}
	}
	return roots
}

// Actual returns the file that holds the text of name, which is another under an overlay.
func (p *Program) Actual(name string) string { return p.overlay.Actual(name) }

// ReadFile returns the text that the build has for name.
func (p *Program) ReadFile(name string) ([]byte, error) {
	// A //line directive can name anything, a pipe included.
	if info, err := os.Stat(p.Actual(name)); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", name)
	}
	return os.ReadFile(p.Actual(name))
}

// identifyTool hashes the executable, since any change to it may change a result.
func (p *Program) identifyTool() {
	path, err := os.Executable()
	if err == nil && p.Cache != nil {
		p.tool, err = hashFile(path)
	}
	p.identified = err == nil
}

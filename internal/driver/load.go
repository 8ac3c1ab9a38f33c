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

// This file lists the packages of a build, and declares the units that the rest of the driver works on.

// ErrNoMatch is the error for a pattern that matches nothing.
var ErrNoMatch = errors.New("matched no packages")

// A Program is the packages of a build, listed once to be linted any number of times.
type Program struct {
	Config
	units       []*unit           // dependencies first
	env         map[string]string // as go env prints it
	overlay     Overlay
	mainModules func() []string // memoises [Config.mainModules]
	roundSize   roundSize       // how many bytes of source are type-checked at once, which bounds memory

	tool cache.Key // the hash of mfplint's binary, which the cache keys cover; zero if there is no cache
	// mayReuseResults is false if the binary could not be found or hashed, so that its results could not be told from
	// those of another version. No entry or ledger is then read or stored.
	mayReuseResults bool

	// These follow from the checks that are selected for the files.
	selectionIDs map[*report.Selection]string // the enabled checks of each selection as text, for cache keys
	linters      map[*report.Selection]*suite.Linter
	plan         *interproc.Plan // the summaries and indexes that those checks read
	// rootImportsSummaries is set if some root exchanges summaries. Otherwise no mere dependency need infer any.
	rootImportsSummaries bool
}

// A unit is a package, or a package with its test files (its test variant), or an external test (package p_test).
type unit struct {
	meta *packages.Package
	root bool // it matches a pattern
	// imports holds its direct imports, by path as written. It also holds tested, even if only a helper package
	// imports that, so that the unit waits for it and is keyed on it.
	imports map[string]*unit
	tested  *unit // for an external test, the variant that stands for the package under test
	base    *unit // for a test variant, the package without tests, which summarises the files that both have

	// exchangesSummaries is set for a package that the user can edit. Summaries cross only between such packages.
	exchangesSummaries bool
	isImported         bool // another unit of this run imports it
	hasVariant         bool // another unit of this run has it as its base

	// A file may be in two units, a package and its test variant, but only one of them owns it. A unit lints the files
	// that it owns and that are wanted.
	own map[string]bool // by the names in meta.CompiledGoFiles

	// For a root, these have an element for each of meta.GoFiles.
	files  []string // its canonical name
	checks []*report.Selection
	wanted []bool // the user has asked for its findings: see [Config.Wanted]

	ready chan struct{} // closed once its API and exported summaries are final, which its importers wait for
	done  chan struct{} // closed once it has been linted too, which its test variant waits for

	// forVariant holds the outlines of its files, by name and hash, so that its test variant need not parse them again.
	forVariant map[fileVersion]*outline.File
	outcome

	// These count the work of the latest run, for [Progress].
	filesChecked int // the files that were type-checked with their bodies
	funcsLinted  atomic.Int64
}

// An outcome is what the latest run has made of a unit.
type outcome struct {
	entry
	key cache.Key // the cache key of the entry; zero unless the entry is fit to be reused

	// apiHash covers its API, and those of the imports that its declarations use. When it changes, the files that
	// import the unit are type-checked again.
	apiHash cache.Key
	// exportsHash covers the summaries that go with those APIs as well. It is part of the key of each importer's entry.
	exportsHash cache.Key

	lacksAPI       bool // errors have left it without an API, so that its importers cannot be linted
	failsToCompile bool // it then has no summaries, but still has an API if all the errors are in function bodies
	errors         []string
}

// An entry is what is kept and cached of a unit.
type entry struct {
	API
	Exports     *interproc.Exports   // its summaries, for its importers and its test variant
	LintResults []lintResult         // only those with a finding or a notice
	Exceeded    map[source.Limit]int // how many of the functions that are linted have exceeded each limit
}

// list calls go/packages, and fails if nothing matches. A mode without dependencies only asks whether a pattern matches
// anything, so it leaves out the tests.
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

// listRoots lists the packages that match, with their dependencies. It fails if any one wildcard matches nothing.
func (c *Config) listRoots(ctx context.Context) ([]*packages.Package, error) {
	roots, err := c.list(ctx, listing.Mode, c.Patterns...)
	// The go command only warns of a wildcard that matches nothing, and go/packages drops the warning. So each of
	// several is listed again alone.
	for _, pattern := range c.Patterns {
		if err == nil && len(c.Patterns) > 1 && strings.Contains(pattern, "...") {
			_, err = c.list(ctx, packages.NeedName, pattern)
		}
	}
	return roots, err
}

// Load lists the packages, makes the units, and selects the checks for each file. It parses nothing.
func Load(ctx context.Context, config Config) (*Program, error) {
	if config.Checks.Catalogue() == nil {
		config.Checks = config.Suite.Default()
	}
	p := &Program{Config: config, roundSize: defaultRoundSize, mainModules: sync.OnceValue(config.mainModules)}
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
	// The key of a cached list does not cover an overlay, so a list that is made under one is not cached.
	listCache := p.Cache
	if p.OverlayFile != "" {
		listCache = nil
	}
	list := func() ([]*packages.Package, error) { return config.listRoots(ctx) }
	roots, err := request.Get(listCache, setting, list)
	background.Wait()
	if err != nil {
		return nil, err
	}
	p.overlay, err = p.readOverlay(p.env["GOFLAGS"])
	if err != nil {
		return nil, err
	}
	inferTestsAndModules(roots) // a GOPACKAGESDRIVER gives neither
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

// identifyTool sets p.mayReuseResults and, if there is a cache, p.tool. It hashes the whole executable, since any
// change to it may change a result.
func (p *Program) identifyTool() {
	path, err := os.Executable()
	if err == nil && p.Cache != nil {
		p.tool, err = hashFile(path)
	}
	p.mayReuseResults = err == nil
}

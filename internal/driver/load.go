package driver

import (
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint/internal/cache"
)

// ErrNoMatch is the error for a pattern that matches nothing.
var ErrNoMatch = errors.New("matched no packages")

// A run is one invocation.
type run struct {
	Config
	units      []*unit // dependencies first
	plain      map[string]*unit
	tool       cache.Key
	identified bool // tool is known, so the cache can be used

	universe     sync.Mutex // guards what follows
	imported     map[string]*types.Package
	importedFset *token.FileSet
}

// A unit is a package, or a package with its test files, or an external test.
type unit struct {
	meta    *packages.Package
	imports map[string]*unit // by path as written
	root    bool             // its own files are to be linted
	base    *unit            // if set, that lints the files which they share
	tested  *unit            // for an external test, the variant that stands for the package under test

	ready chan struct{} // closed once the fields below, apart from the findings, are set
	entry
	hash     cache.Key // of its API and that of all its dependencies
	unusable bool      // it has no API, because of errors
	errors   []string
}

// An entry is what is kept and cached of a unit.
type entry struct {
	Export   []byte
	Facts    []fact // sorted
	Findings []Finding
	Notices  []string
}

func (c *Config) list(mode packages.LoadMode, patterns ...string) ([]*packages.Package, error) {
	config := &packages.Config{Mode: mode, Dir: c.Dir, Env: c.Env, Tests: c.Tests && mode&packages.NeedDeps != 0}
	if c.Tags != "" {
		config.BuildFlags = []string{"-tags=" + c.Tags}
	}
	listed, err := packages.Load(config, patterns...)
	if err != nil {
		// go/packages wraps the go command's own words in a description of the process.
		message := err.Error()
		if _, stderr, ok := strings.Cut(message, "stderr: "); ok {
			message = stderr
		}
		return nil, errors.New(strings.TrimSpace(message))
	}
	if len(listed) == 0 {
		return nil, fmt.Errorf("%s %w", strings.Join(patterns, " "), ErrNoMatch)
	}
	return listed, nil
}

func newRun(config Config) (*run, error) {
	r := &run{Config: config, plain: map[string]*unit{}, imported: map[string]*types.Package{"unsafe": types.Unsafe}, importedFset: token.NewFileSet()}
	var background sync.WaitGroup
	defer background.Wait()
	background.Go(r.identifyTool)
	roots, err := r.list(packages.NeedName|packages.NeedFiles|packages.NeedCompiledGoFiles|packages.NeedImports|packages.NeedDeps|
		packages.NeedModule|packages.NeedTypesSizes|packages.NeedForTest, r.Patterns...)
	if err != nil {
		return nil, err
	}
	// The go command only warns of a wildcard that matches nothing, and go/packages drops the warning.
	for _, pattern := range r.Patterns {
		if len(r.Patterns) > 1 && strings.Contains(pattern, "...") {
			if _, err := r.list(packages.NeedName, pattern); err != nil {
				return nil, err
			}
		}
	}

	variants := map[string]*unit{}
	tested := map[string]bool{}
	for _, p := range roots {
		tested[p.ForTest] = true
	}
	// The plain packages come first, so that no test variant is taken for one.
	slices.SortStableFunc(roots, func(a, b *packages.Package) int { return strings.Compare(a.ForTest, b.ForTest) })
	for _, p := range roots {
		if name, isMain := strings.CutSuffix(p.ID, ".test"); isMain && tested[name] && p.Name == "main" {
			continue // written by the go command
		}
		if p.ForTest == "" {
			r.plainUnit(p).root = true
		} else {
			r.testUnit(p, variants).root = true
		}
	}
	for _, u := range variants {
		if base := r.plain[plainID(u.meta)]; base != nil && base.root {
			u.base = base
		}
	}
	return r, nil
}

// identifyTool hashes the executable, since any change to it may change a result.
func (r *run) identifyTool() {
	path, err := os.Executable()
	if err == nil && r.Cache != nil {
		r.tool, err = hashFile(path)
	}
	r.identified = err == nil
}

// plainUnit returns the unit for the ordinary form of p. The go command lists a
// copy of every package between an external test and the package under test;
// those are the same source, and are not checked again.
func (r *run) plainUnit(p *packages.Package) *unit {
	if u := r.plain[plainID(p)]; u != nil {
		return u
	}
	u := &unit{meta: p, ready: make(chan struct{}), imports: map[string]*unit{}}
	for _, path := range slices.Sorted(maps.Keys(p.Imports)) {
		u.imports[path] = r.plainUnit(p.Imports[path])
	}
	r.plain[plainID(p)], r.units = u, append(r.units, u)
	return u
}

func (r *run) testUnit(p *packages.Package, variants map[string]*unit) *unit {
	if u := variants[p.ID]; u != nil {
		return u
	}
	u := &unit{meta: p, ready: make(chan struct{}), imports: map[string]*unit{}}
	for _, path := range slices.Sorted(maps.Keys(p.Imports)) {
		if dep := p.Imports[path]; dep.ForTest != "" && dep.ForTest == dep.PkgPath {
			u.tested = r.testUnit(dep, variants)
			u.imports[path] = u.tested
		} else {
			u.imports[path] = r.plainUnit(dep)
		}
	}
	variants[p.ID], r.units = u, append(r.units, u)
	return u
}

// plainID strips the "[p.test]" that marks a variant.
func plainID(p *packages.Package) string {
	return strings.TrimSuffix(p.ID, " ["+p.ForTest+".test]")
}

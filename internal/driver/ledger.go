package driver

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// A ledger is what the latest run has learned of each file and function of a unit.
// Its cache key does not cover the files' contents, so everything in it comes with a way to tell if it is still valid.
type ledger struct {
	Tested   cache.Key              // for an external test, the API of the package under test
	Pages    map[string]*page       // by [fileVersion.id]
	Declared API                    // as of the last round
	Named    interproc.Declarations // what finding the implementations of interfaces needs
	Stops    map[string]source.Mark // the functions that never return, unexported ones too
}

// A page is the part of a ledger that describes one file.
type page struct {
	Hash    cache.Key // of its text
	Outline *outline.File
	Imports map[string]cache.Key // the hash of each import's API, by its name in the file
	References

	// What follows is forgotten when a declaration that the file uses changes.
	Checked    bool // its bodies have no type errors
	Funcs      []function
	Selection  string     // the [run.selectionKey] for which the lint results were made
	LintResult lintResult // on what belongs to no one function, such as directives
}

// A function is what a page holds for one of [source.File.Funcs].
type function struct {
	Record     *interproc.Record
	LintResult lintResult

	// For a declared function, these are its index among the declarations, and the offset and length of its body.
	Decl, Body, Size int
}

// forget drops all that rests on the declarations which the file uses.
func (p *page) forget() {
	*p = page{Hash: p.Hash, Outline: p.Outline, Imports: p.Imports, References: p.References}
}

// keepsLedger reports whether a ledger is read and stored for u. None is for a dependency of which only the outline
// is needed, nor for a package that nobody will edit.
func (r *run) keepsLedger(u *unit) bool {
	hasCache := r.Cache != nil && r.mayReuseResults
	hasBodies := u.root || r.infersSummaries(u)
	return hasCache && hasBodies && !r.isInstalled(u)
}

// isInstalled reports whether u is in the module cache or in Go itself, and the run is from elsewhere.
func (r *run) isInstalled(u *unit) bool {
	from, _ := filepath.Abs(r.Dir)
	return slices.ContainsFunc([]string{r.env["GOROOT"], r.env["GOMODCACHE"]}, func(root string) bool {
		return record.IsUnder(root, u.meta.Dir) && !record.IsUnder(root, from)
	})
}

// ledgerKey returns the cache key of the ledger of u. Correctness does not need GOOS, GOARCH and the tags in it:
// they are there so that different builds do not keep overwriting one ledger.
func (r *run) ledgerKey(u *unit) cache.Key {
	h := sha256.New()
	r.hashSetting(h, u)
	fmt.Fprintf(h, "ledger %q %q %q %q\n", u.meta.Name, r.env["GOOS"], r.env["GOARCH"], r.Tags)
	return cache.Key(h.Sum(nil))
}

// readLedger returns the ledger that an earlier run has stored for u, or nil if there is no usable one.
func (r *run) readLedger(u *unit) *ledger {
	if !r.keepsLedger(u) {
		return nil
	}
	if l, ok := cache.Load[ledger](r.Cache, r.ledgerKey(u)); ok && l.Tested == u.testedAPI() {
		return l
	}
	return nil
}

// testedAPI returns the hash of the API of the package under test. It is zero unless u is an external test.
func (u *unit) testedAPI() cache.Key {
	if u.tested == nil {
		return cache.Key{}
	}
	return u.tested.apiHash
}

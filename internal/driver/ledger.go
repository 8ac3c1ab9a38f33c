package driver

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/summary"
)

// A ledger is what the latest run has learned of each file and function of a unit.
// There is one for a unit, whatever its files hold, so all that is in it says what it rests on.
type ledger struct {
	Tested   cache.Key // for an external test, the API of the package under test
	Pages    map[string]*page
	Declared API
	Stops    map[string]source.Mark // the functions that never return, unexported ones too
}

// A page is about one file.
type page struct {
	Hash    cache.Key // of its text
	Outline *outline.File
	Imports map[string]cache.Key // their APIs, by their names in the file
	References

	// What follows is forgotten when a declaration that the file uses changes.
	Checked   bool // its bodies have no type errors
	Funcs     []function
	Selection string  // the checks and options of the verdicts
	Verdict   verdict // on what is not a function's own, such as directives
}

// A function is one of [source.File.Funcs].
type function struct {
	Sketch  *summary.Sketch
	Verdict verdict

	// For a declared function, these are its index among the declarations, and the offset and length of its body.
	Decl, Body, Size int
}

func (p *page) forget() {
	*p = page{Hash: p.Hash, Outline: p.Outline, Imports: p.Imports, References: p.References}
}

// keepsLedger is false for a dependency of which only the outline is needed, and for a package that nobody will edit.
func (r *run) keepsLedger(u *unit) bool {
	hasCache := r.Cache != nil && r.identified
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

// ledgerKey also covers the build, only so that several do not take turns at one ledger.
func (r *run) ledgerKey(u *unit) cache.Key {
	h := sha256.New()
	r.hashSetting(h, u)
	fmt.Fprintf(h, "ledger %q %q %q %q\n", u.meta.Name, r.env["GOOS"], r.env["GOARCH"], r.Tags)
	return cache.Key(h.Sum(nil))
}

// readLedger returns nil if there is none to build on.
func (r *run) readLedger(u *unit) *ledger {
	if !r.keepsLedger(u) {
		return nil
	}
	if l, ok := cache.Load[ledger](r.Cache, r.ledgerKey(u)); ok && l.Tested == u.testedAPI() {
		return l
	}
	return nil
}

func (u *unit) testedAPI() cache.Key {
	if u.tested == nil {
		return cache.Key{}
	}
	return u.tested.apiHash
}

// importsOf returns the API of each import of a file. All those with a dot count as one.
func (u *unit) importsOf(file *outline.File) map[string]cache.Key {
	apis := map[string]cache.Key{}
	for _, imported := range file.Imports {
		if dep := u.imports[imported.Path]; dep != nil && imported.Name != "_" {
			name := cmp.Or(imported.Name, dep.meta.Name)
			others := apis[name]
			apis[name] = sha256.Sum256(append(others[:], dep.apiHash[:]...))
		}
	}
	return apis
}

// revise brings the pages up to date with the texts and imports, and forgets what a changed declaration can reach.
// It reports whether there is any change at all.
func (j *job) revise() (changed bool) {
	changes := outline.Changes{}
	before := maps.Clone(j.Pages)
	for _, f := range j.files {
		earlier := cmp.Or(before[f.id], &page{})
		imports := j.importsOf(f.Outline)
		delete(before, f.id)
		if f.page != earlier {
			changes.Compare(earlier.Outline, f.Outline)
			changed = true
		}
		if differing := differences(earlier.Imports, imports); differing != nil {
			if earlier.Outline != nil { // otherwise all of its declarations are new anyway
				changes.AddUsers(f.Outline, f.text, differing)
			}
			f.forget()
			changed = true
		}
		f.Imports = imports
		j.Pages[f.id] = f.page
	}
	for id, removed := range before {
		changes.Compare(removed.Outline, nil)
		delete(j.Pages, id)
		changed = true
	}
	if slices.ContainsFunc(j.files, func(f *file) bool { return f.Checked }) {
		var texts [][]byte
		for _, f := range j.files {
			texts = append(texts, f.text)
		}
		changes.Spread(j.outlines(), texts)
		j.forgetReached(changes)
	}
	return changed
}

// reviseStops forgets the files that may call a function which has begun or ceased to return.
func (j *job) reviseStops(stops map[string]source.Mark) {
	changes := outline.Changes{}
	for _, member := range differences(j.Stops, stops) {
		changes.Add(member[strings.LastIndexByte(member, '.')+1:])
	}
	j.Stops = stops
	j.forgetReached(changes)
}

func (j *job) forgetReached(changes outline.Changes) {
	j.cores.each(len(j.files), func(i int) {
		if f := j.files[i]; f.Checked && changes.Reach(f.text) {
			f.forget()
		}
	})
}

// differences returns the keys that only one of the maps has, or for which they have different values.
func differences[V comparable](a, b map[string]V) (keys []string) {
	for key, value := range a {
		if other, has := b[key]; !has || other != value {
			keys = append(keys, key)
		}
	}
	for key := range b {
		if _, has := a[key]; !has {
			keys = append(keys, key)
		}
	}
	return keys
}

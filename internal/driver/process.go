package driver

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"go/types"
	"io"
	"maps"
	"os"
	"slices"
	"sync"

	"golang.org/x/tools/go/gcexportdata"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// A sourceFile is read once, so that what is analysed is what was hashed.
type sourceFile struct {
	name string
	text []byte
	hash cache.Key
	own  bool // this unit lints it
}

// process does all the work on u, and reports whether the cache had it.
func (r *run) process(u *unit) (cached bool) {
	// Dependents go ahead as soon as the API is known, while u is still being linted.
	publish := sync.OnceFunc(func() {
		u.hash = u.apiHash()
		close(u.ready)
	})
	before := u.outcome
	u.outcome = outcome{unusable: true}
	defer func() {
		if cause := recover(); cause != nil {
			u.errors = append(u.errors, fmt.Sprintf("%s: internal error: %v", u.meta.ID, cause))
		}
		publish()
	}()
	if u.meta.PkgPath == "unsafe" {
		u.unusable = false
		return true
	}
	files, ok := r.read(u)
	if !ok {
		return false
	}
	key, cacheable := r.key(u, files), r.identified && (r.Visit == nil || !u.root)
	if before.key == key {
		u.outcome = before
		return true
	}
	if data, ok := r.Cache.Get(key); ok && cacheable {
		var stored entry
		if gob.NewDecoder(bytes.NewReader(data)).Decode(&stored) == nil {
			u.entry, u.key, u.unusable = stored, key, false
			return true
		}
	}

	c := r.check(u, files, true)
	if c.errors != nil && !u.root && r.infersSummaries(u) {
		c = r.check(u, files, false) // errors in the bodies of a dependency are left to the compiler
	}
	if u.errors = c.errors; c.errors != nil {
		// If only the bodies are wrong, the packages that import this one can still be linted.
		if c = r.check(u, files, false); c.declarationsAreSound() {
			r.summarise(u, c)
		}
		return false
	}
	pkg := r.summarise(u, c)
	publish()
	if u.root && r.Visit != nil {
		r.Visit(pkg)
	} else if u.root {
		r.lint(u, c, pkg)
	}
	if !cacheable || u.errors != nil {
		return false
	}
	if u.key = key; r.Cache != nil {
		var data bytes.Buffer
		if gob.NewEncoder(&data).Encode(u.entry) == nil {
			r.Cache.Put(key, data.Bytes())
		}
	}
	return false
}

// read returns the files of u, or notes why it cannot be checked.
func (r *run) read(u *unit) (files []sourceFile, ok bool) {
	for _, err := range u.meta.Errors {
		if err.Pos == "" || err.Pos == "-" {
			u.errors = append(u.errors, err.Msg)
		} else {
			u.errors = append(u.errors, err.Pos+": "+err.Msg)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(u.imports)) {
		if u.imports[path].unusable && u.errors == nil {
			if u.root {
				u.errors = []string{fmt.Sprintf("%s: not linted, because it imports %s, which has errors", plainID(u.meta), path)}
			}
			return nil, false
		}
	}
	for _, name := range u.meta.CompiledGoFiles {
		text, isEdited := r.edited[name]
		if !isEdited {
			var err error
			if text, err = os.ReadFile(r.Actual(name)); err != nil {
				u.errors = append(u.errors, err.Error())
			}
		}
		files = append(files, sourceFile{name, text, sha256.Sum256(text), u.own[name]})
	}
	return files, u.errors == nil
}

// key hashes all that the entry of u depends on. Its dependencies count only
// by their API, so an edit inside a function body leaves other packages cached.
func (r *run) key(u *unit, files []sourceFile) cache.Key {
	h := sha256.New()
	fmt.Fprintf(h, "%x %q %q %v\n", r.tool, u.meta.ID, languageVersion(u), u.meta.TypesSizes)
	if u.root {
		fmt.Fprintf(h, "lint %s %t %t\n", r.Checks.Fingerprint(), r.Generated, r.Strict)
	}
	for i, checks := range u.checks {
		if i == 0 || checks != u.checks[i-1] {
			fmt.Fprintf(h, "from %d %s\n", i, checks.Fingerprint())
		}
	}
	fmt.Fprintf(h, "stopping %q\n", source.Stopping)
	fmt.Fprintf(h, "summaries %t %v\n", r.infersSummaries(u), u.module())
	for _, file := range files {
		fmt.Fprintf(h, "%q %x %t\n", file.name, file.hash, file.own)
	}
	u.hashImports(h)
	return cache.Key(h.Sum(nil))
}

func (u *unit) hashImports(w io.Writer) {
	for _, path := range slices.Sorted(maps.Keys(u.imports)) {
		fmt.Fprintf(w, "%q %x\n", path, u.imports[path].hash)
	}
}

func (u *unit) apiHash() cache.Key {
	h := sha256.New()
	fmt.Fprintf(h, "%q %v %d\n", u.meta.PkgPath, u.Facts, len(u.Export))
	h.Write(u.Export)
	u.hashSummaries(h)
	u.hashImports(h)
	return cache.Key(h.Sum(nil))
}

func hashFile(path string) (cache.Key, error) {
	file, err := os.Open(path)
	if err != nil {
		return cache.Key{}, err
	}
	defer file.Close()
	h := sha256.New()
	_, err = io.Copy(h, file)
	return cache.Key(h.Sum(nil)), err
}

// export encodes the API of pkg without positions, which move with every edit.
func export(pkg *types.Package) []byte {
	var data bytes.Buffer
	if err := gcexportdata.Write(&data, nil, pkg); err != nil {
		panic(err)
	}
	return data.Bytes()
}

package driver

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/mfplint/mfplint/internal/driver/cache"
)

// This file reads the files of a unit and computes its cache key. It starts a [job] only if no entry has that key.

// A sourceFile is read once, so that what is analysed is what was hashed.
type sourceFile struct {
	name string
	text []byte
	fileVersion
}

// A fileVersion identifies one version of a file, in the same way in any checkout.
type fileVersion struct {
	id   string    // its name, without the folder of its package: see [unit.idOf]
	hash cache.Key // the hash of its text
}

// process gives u its outcome, and reports whether the cache had that. If ctx is cancelled, u is left with none.
func (r *run) process(ctx context.Context, u *unit) (cached bool) {
	// publish lets the importers go ahead. The job may call it early; the deferred call ensures that they never hang.
	publish := sync.OnceFunc(func() {
		defer close(u.ready)
		r.hashAPI(u)
	})
	before := u.outcome
	u.outcome = outcome{lacksAPI: true}
	u.filesChecked = 0
	u.funcsLinted.Store(0)
	defer func() {
		if cause := recover(); cause != nil {
			u.errors = append(u.errors, fmt.Sprintf("%s: internal error: %v", u.meta.ID, cause))
		}
		publish()
	}()
	// Package unsafe is built into go/types, so it has no source to read.
	if u.meta.PkgPath == "unsafe" {
		u.lacksAPI = false
		return true
	}
	if ctx.Err() != nil {
		return false
	}
	files, ok := r.read(u)
	if !ok {
		return false
	}
	key := r.key(u, files)
	if before.key == key { // the last call of Lint had the same
		u.outcome = before
		return true
	}
	isVisited := r.Visit != nil && slices.Contains(u.wanted, true) // a visitor needs syntax, which no entry has
	usesCache := r.mayReuseResults && !isVisited
	if usesCache {
		stored, ok := cache.Load[entry](r.Cache, key)
		if ok {
			ok = stored.moveLintResults(files) // it may come from another checkout
		}
		if ok {
			u.entry = *stored
			u.key = key
			u.lacksAPI = false
			return true
		}
	}
	err := r.work(ctx, u, files, publish)
	if err == nil && usesCache && u.errors == nil {
		u.key = key
		cache.Store(r.Cache, key, &u.entry)
	}
	return false
}

// read returns the files of u. It reports false, and adds the reason to u.errors, if u cannot be type-checked. A mere
// dependency gets no error for an import that has its own.
func (r *run) read(u *unit) (files []sourceFile, ok bool) {
	for _, err := range u.meta.Errors {
		if err.Pos == "" || err.Pos == "-" {
			u.errors = append(u.errors, err.Msg)
		} else {
			u.errors = append(u.errors, err.Pos+": "+err.Msg)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(u.imports)) {
		if u.imports[path].lacksAPI && u.errors == nil {
			if u.root {
				const format = "%s: not linted, because it imports %s, which has errors"
				u.errors = []string{fmt.Sprintf(format, plainID(u.meta), path)}
			}
			return nil, false
		}
	}
	files = make([]sourceFile, len(u.meta.CompiledGoFiles))
	errs := make([]error, len(files))
	r.cores.each(len(files), func(i int) {
		name := u.meta.CompiledGoFiles[i]
		text, isEdited := r.edited[name]
		if !isEdited {
			text, errs[i] = os.ReadFile(r.Actual(name))
		}
		files[i] = sourceFile{name, text, fileVersion{u.idOf(name), sha256.Sum256(text)}}
	})
	for _, err := range errs {
		if err != nil {
			u.errors = append(u.errors, err.Error())
		}
	}
	return files, u.errors == nil
}

// idOf returns the base name of a file in the folder of u. Any other file, such as a copy by cgo, keeps its full name.
func (u *unit) idOf(name string) string {
	if len(u.meta.GoFiles) > 0 && filepath.Dir(name) == filepath.Dir(u.meta.GoFiles[0]) {
		return filepath.Base(name)
	}
	return name
}

// hashSetting writes the settings that affect the analysis of u, which the keys of its entry and ledger share.
// They name no folder, so that checkouts can share a cache.
func (r *run) hashSetting(w io.Writer, u *unit) {
	fmt.Fprintf(w, "%x %q %q %v\n", r.tool, u.meta.ID, languageVersion(u), u.meta.TypesSizes)
	fmt.Fprintf(w, "models %q summaries %t %t\n", r.Suite.Models, r.infersSummaries(u), u.exchangesSummaries)
}

// key hashes all that the entry of u depends on. Its dependencies count only
// by their API and summaries, so most edits inside a body leave other packages cached.
func (r *run) key(u *unit, files []sourceFile) cache.Key {
	h := sha256.New()
	r.hashSetting(h, u)
	if r.infersSummaries(u) {
		fmt.Fprintf(h, "keeps %t %t %t %s\n", r.exportsSummaries(u), u.hasVariant, u.base != nil, r.plan)
	}
	if slices.Contains(u.wanted, true) {
		fmt.Fprintf(h, "lint %s %t %t %v\n", r.selectionIDs[&r.Checks], r.Generated, r.Strict, u.wanted)
		for i, checks := range u.checks {
			if i == 0 || checks != u.checks[i-1] {
				fmt.Fprintf(h, "from %d %s\n", i, r.selectionIDs[checks])
			}
		}
	}
	fmt.Fprintf(h, "importable %t\n", u.isImportable())
	for _, file := range files {
		fmt.Fprintf(h, "%q %x %t\n", file.id, file.hash, u.own[file.name])
	}
	for _, path := range slices.Sorted(maps.Keys(u.imports)) {
		fmt.Fprintf(h, "%q %x\n", path, u.imports[path].exportsHash)
	}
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

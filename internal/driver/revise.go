package driver

import (
	"cmp"
	"crypto/sha256"
	"maps"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file is the revise stage of a [job]: it forgets from the ledger whatever an edit can have affected.

// importsOf returns the [page.Imports] of a file. Dot imports share the name ".", so their hashes are chained.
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

// revise brings the ledger up to date with the files and their imports, and forgets the results for each file that a
// changed declaration can affect. It reports whether there is any change at all.
func (j *job) revise(l *ledger, files []*file) (changed bool) {
	changes := outline.Changes{}
	before := maps.Clone(l.Pages) // after the loop, the pages of the files that have been removed
	for _, f := range files {
		earlier := cmp.Or(before[f.id], &page{})
		imports := j.unit.importsOf(f.Outline)
		delete(before, f.id)
		if f.page != earlier { // the file is new, or its text has changed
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
		l.Pages[f.id] = f.page
	}
	for id, removed := range before {
		changes.Compare(removed.Outline, nil)
		delete(l.Pages, id)
		changed = true
	}
	// Following the changes is worth its cost only if some file has results to lose.
	if slices.ContainsFunc(files, func(f *file) bool { return f.Checked }) {
		var texts [][]byte
		for _, f := range files {
			texts = append(texts, f.text)
		}
		changes.Spread(outlinesOf(files), texts)
		j.forgetReached(files, changes)
	}
	return changed
}

// reviseStops sets l.Stops, and forgets the results for each file that may call a function whose entry there changes.
func (j *job) reviseStops(l *ledger, files []*file, stops map[string]source.Mark) {
	changes := outline.Changes{}
	for _, member := range differences(l.Stops, stops) {
		changes.Add(member[strings.LastIndexByte(member, '.')+1:])
	}
	l.Stops = stops
	j.forgetReached(files, changes)
}

// forgetReached forgets what is known of the bodies in each file that spells a changed name.
func (j *job) forgetReached(files []*file, changes outline.Changes) {
	j.run.cores.each(len(files), func(i int) {
		if f := files[i]; f.Checked && changes.Reach(f.text) {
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

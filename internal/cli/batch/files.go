package batch

import (
	"go/build"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/record"
)

// namedFile tells a file from an import path, which may also end in .go.
func (b *Batch) namedFile(arg string) (string, bool) {
	file := record.Absolute(b.request.Dir, arg)
	return file, filepath.Ext(arg) == ".go" && exists(nil, file)
}

// groups yields the files by a key, in order.
func groups(files []string, key func(file string) string) iter.Seq2[string, []string] {
	byKey := map[string][]string{}
	for _, file := range files {
		byKey[key(file)] = append(byKey[key(file)], file)
	}
	return func(yield func(string, []string) bool) {
		for _, k := range slices.Sorted(maps.Keys(byKey)) {
			if !yield(k, byKey[k]) {
				return
			}
		}
	}
}

// byModule yields the files by the folder of their module, which is empty for those in none.
func byModule(overlay driver.Overlay, files []string) iter.Seq2[string, []string] {
	return groups(files, func(file string) string { return nearest(overlay, filepath.Dir(file), "go.mod") })
}

func (b *Batch) addFiles(files []string) error {
	slices.Sort(files)
	files = slices.DeleteFunc(slices.Compact(files), func(file string) bool { return !b.request.Wants(record.Canonical(file)) })
	for module, files := range byModule(nil, files) {
		add := b.addFilesOfModule
		if module == "" {
			add = b.addStrayFiles
		}
		if err := add(b.contextFor(module), files); err != nil {
			return err
		}
	}
	return nil
}

// contextFor returns where the go command runs for the files of a module, or of none.
func (b *Batch) contextFor(module string) target {
	if module == "" {
		return target{dir: b.request.Dir}
	}
	t := target{dir: module, env: workspaceEnv(nil, module)}
	// Relative paths in GOFLAGS start from the working folder. A dependency is seen as the main module sees it.
	if downloaded.MatchString(module) || module == nearest(nil, b.request.Dir, "go.mod") {
		t.dir = b.request.Dir
	}
	return t
}

// downloaded matches a folder of the module cache.
var downloaded = regexp.MustCompile(`@v\d+\.\d+\.\d+[^/\\]*$`)

// packagesOf returns t for the packages in the folders of the files.
func (t target) packagesOf(files []string) target {
	t.files = record.AllCanonical(files)
	for dir := range groups(files, filepath.Dir) {
		t.patterns = append(t.patterns, dir)
	}
	return t
}

// alone returns t for a package that is made of just the members.
func (t target) alone(members, files []string) target {
	t.patterns, t.files, t.loose = members, record.AllCanonical(files), true
	return t
}

// try lists and lints t, and returns those of its files that could not be linted. A later lint does not repeat the work.
func (b *Batch) try(t target, files []string) (parts []*part, failed []string, err error) {
	parts, err = b.load(t)
	failed = slices.Clone(files)
	for _, p := range parts {
		linted := p.lint(nil).Files
		failed = slices.DeleteFunc(failed, func(file string) bool { return linted[record.Canonical(file)] })
	}
	return parts, failed, err
}

// addAlone adds the files of one folder as a package of their own, or else each as one. It returns those that do not compile so.
func (b *Batch) addAlone(context target, files []string) (failed []string) {
	if parts, failed, _ := b.try(context.alone(files, files), files); len(failed) == 0 {
		b.parts = append(b.parts, parts...)
		return nil
	} else if len(files) == 1 {
		return files
	}
	for _, file := range files {
		failed = append(failed, b.addAlone(context, []string{file})...)
	}
	return failed
}

// addFilesOfModule lints each file with its package, or else without it: a folder may hold several programs.
func (b *Batch) addFilesOfModule(context target, files []string) error {
	parts, failed, err := b.try(context.packagesOf(files), files)
	listed := map[string]bool{}
	for _, p := range parts {
		for _, root := range p.Roots() {
			for _, file := range record.AllCanonical(root.GoFiles) {
				listed[file] = true
			}
		}
	}
	kept := slices.DeleteFunc(slices.Clone(files), func(file string) bool { return slices.Contains(failed, file) })
	for _, siblings := range groups(failed, filepath.Dir) {
		broken := b.addAlone(context, siblings)
		if broken != nil && err != nil {
			return err
		}
		for _, file := range siblings {
			switch isBroken, isListed := slices.Contains(broken, file), listed[record.Canonical(file)]; {
			case isBroken && isListed:
				kept = append(kept, file)
			case isListed:
				b.note(b.relative(file) + " was linted without its package, which has errors")
			case isBroken && isScript(file):
				if err := b.add(context.alone([]string{file}, []string{file})); err != nil {
					return err
				}
			case isBroken:
				b.note(b.relative(file) + " was not linted, since it is not part of this build; it may need -builds or -tags")
			}
		}
	}
	if len(kept) == len(files) {
		b.parts = append(b.parts, parts...)
	} else if len(kept) > 0 {
		return b.add(context.packagesOf(kept))
	}
	return nil
}

var ignoreTag = regexp.MustCompile(`(?m)^\x{feff}?//go:build ignore\s*$`)

// isScript reports whether no build is meant to take the file.
func isScript(file string) bool {
	text, _ := record.ReadFile(file)
	return ignoreTag.Match(text)
}

// addStrayFiles takes the folder of a file outside any module for its package, if that compiles.
func (b *Batch) addStrayFiles(context target, files []string) error {
	for dir, files := range groups(files, filepath.Dir) {
		members := slices.Clone(files)
		entries, _ := os.ReadDir(dir) // without them the files stand alone
		for _, entry := range entries {
			file := filepath.Join(dir, entry.Name())
			if isSibling := entry.Type().IsRegular() && filepath.Ext(file) == ".go"; isSibling && !slices.Contains(files, file) {
				if matches, _ := build.Default.MatchFile(dir, entry.Name()); matches {
					members = append(members, file)
				}
			}
		}
		if parts, failed, _ := b.try(context.alone(members, files), files); len(failed) == 0 {
			b.parts = append(b.parts, parts...)
		} else if broken := b.addAlone(context, files); broken != nil {
			if err := b.add(context.alone(files, broken)); err != nil {
				return err
			}
		}
	}
	return nil
}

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

// This file handles the Go files that are named on the command line. Each is linted with its package if that compiles,
// and otherwise alone, and only its own findings are reported.

// namedFile returns arg as an absolute path, and reports whether it names a Go file rather than an import path, which
// may also end in .go.
func (b *Batch) namedFile(arg string) (string, bool) {
	file := record.Absolute(b.request.Dir, arg)
	return file, filepath.Ext(arg) == ".go" && exists(noOverlay, file)
}

// groups yields the files grouped by key, in the order of the keys.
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

// byModule yields the files grouped by the folder of their module, which is empty for files outside any module.
func byModule(overlay driver.Overlay, files []string) iter.Seq2[string, []string] {
	return groups(files, func(file string) string { return nearest(overlay, filepath.Dir(file), "go.mod") })
}

// addFiles adds the parts that lint the files named on the command line.
func (b *Batch) addFiles(files []string) error {
	slices.Sort(files)
	files = slices.DeleteFunc(slices.Compact(files), func(file string) bool {
		return !b.request.Wants(record.Canonical(file))
	})
	for module, files := range byModule(noOverlay, files) {
		add := b.addFilesOfModule
		if module == "" {
			add = b.addStrayFiles
		}
		if err := add(b.baseTarget(module), files); err != nil {
			return err
		}
	}
	return nil
}

// baseTarget returns a target without patterns that says where and how the go command runs for the files of a module.
// module is its folder, or empty for files outside any module.
func (b *Batch) baseTarget(module string) target {
	if module == "" {
		return target{dir: b.request.Dir}
	}
	t := target{dir: module, env: workspaceEnv(noOverlay, module)}
	// Relative paths in GOFLAGS start from the working folder. A dependency is seen as the main module sees it.
	if downloaded.MatchString(module) || module == nearest(noOverlay, b.request.Dir, "go.mod") {
		t.dir = b.request.Dir
	}
	return t
}

// downloaded matches a folder of the module cache.
var downloaded = regexp.MustCompile(`@v\d+\.\d+\.\d+[^/\\]*$`)

// packagesOf returns a copy of t that lists the packages in the folders of the files, and reports only on the files.
func (t target) packagesOf(files []string) target {
	t.files = record.AllCanonical(files)
	for dir := range groups(files, filepath.Dir) {
		t.patterns = append(t.patterns, dir)
	}
	return t
}

// alone returns a copy of t that lists a package made of just the members, and reports only on the files.
func (t target) alone(members, files []string) target {
	t.patterns = members
	t.files = record.AllCanonical(files)
	t.loose = true
	return t
}

// try lists and lints t without adding it to the batch. It returns the parts, and the files that could not be linted. A
// later lint of those parts does not repeat the work.
func (b *Batch) try(t target, files []string) (parts []*part, failed []string, err error) {
	parts, err = b.load(t)
	failed = slices.Clone(files)
	for _, p := range parts {
		linted := p.lint(nil).Files
		failed = slices.DeleteFunc(failed, func(file string) bool { return linted[record.Canonical(file)] })
	}
	return parts, failed, err
}

// addAlone adds the files of one folder as a package of their own or, failing that, each file as a package. It returns
// the files that compile in neither way.
func (b *Batch) addAlone(base target, files []string) (failed []string) {
	parts, failedTogether, _ := b.try(base.alone(files, files), files)
	if len(failedTogether) == 0 {
		b.parts = append(b.parts, parts...)
		return nil
	}
	if len(files) == 1 {
		return files
	}
	for _, file := range files {
		failed = append(failed, b.addAlone(base, []string{file})...)
	}
	return failed
}

// addFilesOfModule adds each file with its package or, if that fails, without it: a folder may hold several programs.
func (b *Batch) addFilesOfModule(base target, files []string) error {
	parts, failed, err := b.try(base.packagesOf(files), files)
	listed := map[string]bool{}
	for _, p := range parts {
		for _, root := range p.Roots() {
			for _, file := range record.AllCanonical(root.GoFiles) {
				listed[file] = true
			}
		}
	}
	// kept holds the files that are linted with their packages.
	kept := slices.DeleteFunc(slices.Clone(files), func(file string) bool { return slices.Contains(failed, file) })
	for _, siblings := range groups(failed, filepath.Dir) {
		broken := b.addAlone(base, siblings)
		if broken != nil && err != nil {
			return err
		}
		for _, file := range siblings {
			isBroken := slices.Contains(broken, file)
			isListed := listed[record.Canonical(file)]
			switch {
			case isBroken && isListed: // report the errors of its package
				kept = append(kept, file)
			case isListed:
				b.note(b.relative(file) + " was linted without its package, which has errors")
			case isBroken && isScript(file): // report its own errors
				if err := b.add(base.alone([]string{file}, []string{file})); err != nil {
					return err
				}
			case isBroken:
				b.note(b.relative(file) + " was not linted, since it is not part of this build; " +
					"it may need -builds or -tags")
			}
		}
	}
	if len(kept) == len(files) {
		b.parts = append(b.parts, parts...)
	} else if len(kept) > 0 {
		return b.add(base.packagesOf(kept))
	}
	return nil
}

var ignoreTag = regexp.MustCompile(`(?m)^\x{feff}?//go:build ignore\s*$`)

// isScript reports whether file has the build constraint "ignore", so that it is meant for no build.
func isScript(file string) bool {
	text, _ := record.ReadFile(file)
	return ignoreTag.Match(text)
}

// addStrayFiles adds files that are outside any module. It treats the Go files of each folder as one package if they
// compile together, and otherwise falls back to addAlone.
func (b *Batch) addStrayFiles(base target, files []string) error {
	for dir, files := range groups(files, filepath.Dir) {
		members := slices.Clone(files)
		entries, _ := os.ReadDir(dir) // without them the files stand alone
		for _, entry := range entries {
			file := filepath.Join(dir, entry.Name())
			isSibling := entry.Type().IsRegular() && filepath.Ext(file) == ".go"
			if !isSibling || slices.Contains(files, file) {
				continue
			}
			matches, _ := build.Default.MatchFile(dir, entry.Name())
			if matches {
				members = append(members, file)
			}
		}
		parts, failed, _ := b.try(base.alone(members, files), files)
		if len(failed) == 0 {
			b.parts = append(b.parts, parts...)
			continue
		}
		broken := b.addAlone(base, files)
		if broken != nil { // add them anyway, so that their errors are reported
			if err := b.add(base.alone(files, broken)); err != nil {
				return err
			}
		}
	}
	return nil
}

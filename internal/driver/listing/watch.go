package listing

import (
	"go/build"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// A watch names what the go command has read to make a list.
type watch struct {
	Folders map[string]bool // folders whose source and module files matter; true if subfolders matter too
	Embeds  map[string]bool // embed patterns, under which the names of all files matter
	Fixed   map[string]bool // paths that never change, but may be deleted: downloads, and the build cache's files
	Cgo     map[string]bool // the packages outside GOROOT that use cgo; true if their tests are listed
	GOROOT  string
}

// watchFor returns the watch for roots, the packages that patterns matched in dir. It reports false if the list depends
// on something that a watch cannot cover.
func watchFor(dir string, patterns []string, env map[string]string, roots []*packages.Package) (w watch, isKnown bool) {
	w = watch{
		Folders: map[string]bool{}, Embeds: map[string]bool{}, Fixed: map[string]bool{}, Cgo: map[string]bool{},
		GOROOT: env["GOROOT"],
	}
	modules, isKnown := localModules(env)
	if !isKnown || !hasPlainFlags(env["GOFLAGS"]) {
		return w, false
	}
	for _, pattern := range patterns {
		isKnown = isKnown && w.addPattern(dir, pattern)
	}
	for _, m := range modules {
		w.addFolder(m.dir)
	}
	for p := range packages.Postorder(roots) {
		if p.Errors != nil || p.Dir == "" {
			return w, false
		}
		isKnown = isKnown && w.addPackage(p, env["GOMODCACHE"])
		w.addCandidates(p.PkgPath, modules)
	}
	return w, isKnown
}

// hasPlainFlags reports whether GOFLAGS is free of flags that may bring in other files or tools, as -modfile, -overlay
// and -compiler do.
func hasPlainFlags(goflags string) bool {
	plain := []string{"buildvcs", "count", "mod", "modcacherw", "p", "race", "tags", "trimpath"}
	return !slices.ContainsFunc(strings.Fields(goflags), func(word string) bool {
		name, _, _ := strings.Cut(strings.TrimLeft(word, "-"), "=")
		return !slices.Contains(plain, name)
	})
}

// addFolder watches the files of dir. If its subfolders are already watched, they stay so.
func (w watch) addFolder(dir string) {
	if !w.Folders[dir] {
		w.Folders[dir] = false
	}
}

// addPattern adds the folders that a pattern searches, and reports whether they are known. They are not for a set such
// as all, a file, a query such as file=a.go, or a wildcard of import paths, which may match in any module. The folder
// of a plain import path is added with its package.
func (w watch) addPattern(dir, pattern string) (isKnown bool) {
	start, _, isWildcard := strings.Cut(pattern, "...")
	isPath := filepath.IsAbs(pattern) || build.IsLocalImport(filepath.ToSlash(pattern))
	switch {
	case pattern == "std":
		w.Folders[filepath.Join(w.GOROOT, "src")] = true
	case pattern == "cmd":
		w.Folders[filepath.Join(w.GOROOT, "src", "cmd")] = true
	case slices.Contains([]string{"all", "tool", "work"}, pattern),
		strings.HasSuffix(pattern, ".go"), strings.Contains(pattern, "="):
		return false
	case isWildcard && isPath:
		w.Folders[record.Absolute(dir, filepath.Dir(start))] = true
	case isWildcard:
		return false
	}
	return true
}

// addPackage adds the files that the go command read for p, and reports whether they are known.
func (w watch) addPackage(p *packages.Package, moduleCache string) (isKnown bool) {
	for _, file := range p.CompiledGoFiles {
		if filepath.Dir(file) == p.Dir {
			continue
		}
		// The file is in the build cache: it is the output of cgo, or the generated main file of a test.
		w.Fixed[file] = true
		isTestMain := slices.Contains(p.GoFiles, file)
		if p.Module != nil && !isTestMain {
			w.Cgo[p.PkgPath] = w.Cgo[p.PkgPath] || p.ForTest == p.PkgPath
		}
	}
	if moduleCache != "" && record.IsUnder(moduleCache, p.Dir) {
		w.Fixed[p.Dir] = true
		if p.Module != nil && p.Module.GoMod != "" {
			w.Fixed[p.Module.GoMod] = true
		}
		return true
	}
	w.addFolder(p.Dir)
	// The go command looks for the files that tests embed, even when it is not asked to.
	for _, file := range p.GoFiles {
		if p.Imports["embed"] == nil || !record.IsTestFile(file) {
			continue
		}
		if ok := w.addEmbeds(file); !ok {
			return false
		}
	}
	return true
}

var embedDirective = regexp.MustCompile(`//go:embed\s(.*)`)

// addEmbeds adds the first element of each //go:embed pattern in file, and reports whether the file could be read.
func (w watch) addEmbeds(file string) (isKnown bool) {
	text, err := record.ReadFile(file)
	for _, directive := range embedDirective.FindAllSubmatch(text, -1) {
		for pattern := range strings.FieldsSeq(string(directive[1])) {
			if pattern[0] == '"' || pattern[0] == '`' { // a quoted pattern may hold spaces and escapes
				pattern = "*"
			}
			first, _, _ := strings.Cut(strings.TrimPrefix(pattern, "all:"), "/")
			w.Embeds[filepath.Dir(file)+string(filepath.Separator)+first] = true
		}
	}
	return err == nil
}

// addCandidates adds the folder that a package has, or would have, in each module that could provide it. It also adds
// the folders on the way there, where a new go.mod would take the package out of that module.
func (w watch) addCandidates(importPath string, modules []module) {
	for _, m := range modules {
		rest, isInside := strings.CutPrefix(importPath, m.prefix)
		for ; isInside && rest != "."; rest = path.Dir(rest) {
			w.addFolder(filepath.Join(m.dir, rest))
		}
	}
}

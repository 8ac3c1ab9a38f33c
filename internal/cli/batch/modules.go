package batch

import (
	"fmt"
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/report"
)

// This file turns the patterns on the command line into targets. The go command lists one module or workspace at a
// time, so a wildcard that spans others needs a call for each.

const everything = "./..."

// noOverlay stands for the files as they are on disk.
var noOverlay driver.Overlay

// addPatterns adds the packages that the patterns match. The go command gets the patterns that it can resolve from the
// working folder; other modules are listed one by one.
func (b *Batch) addPatterns(patterns []string) error {
	if len(patterns) == 0 {
		return nil
	}
	here := b.request.Dir
	if UsesPackagesDriver() || os.Getenv("GO111MODULE") == "off" {
		return b.add(target{dir: here, patterns: patterns})
	}
	var (
		plain   []string // the patterns to pass to the go command as they are
		folders []string // the folders to list separately
		nested  []string // the modules below the wildcards
	)
	home := nearest(noOverlay, here, "go.mod")
	for _, pattern := range patterns {
		root, isWildcard := wildcardRoot(here, pattern)
		if !isWildcard {
			plain = append(plain, pattern)
			continue
		}
		below := b.modulesBelow(root)
		own := nearest(noOverlay, root, "go.mod")
		work, used := workspaceOf(noOverlay, root)
		isWorkspace := root == here && work == filepath.Join(here, "go.work") && used != nil
		switch {
		// At the root of a workspace, take its modules, unless the user's ./... has a module of its own to match.
		case isWorkspace && (len(b.request.Patterns) == 0 || own == ""):
			folders = append(folders, used...)
		case own == "" && below != nil: // a folder that only holds modules
			folders = append(folders, outermost(below)...)
		// The go command cannot resolve the pattern from outside any module, and may not from another module.
		case own != "" && (home == "" || b.request.Nested):
			folders = append(folders, root)
		default:
			plain = append(plain, pattern)
		}
		nested = append(nested, below...)
	}
	if b.request.Nested {
		folders = append(folders, nested...)
	}
	if plain != nil {
		if err := b.add(target{dir: here, patterns: plain}); err != nil {
			return err
		}
	}
	b.noteNested(slices.DeleteFunc(nested, func(dir string) bool { return slices.Contains(folders, dir) }))
	slices.Sort(folders)
	return b.addFolders(slices.Compact(folders), patterns)
}

// addFolders adds all the packages in and below each folder. It continues after a module that cannot be listed, as a
// run does after a package that does not compile. patterns is only for the error message.
func (b *Batch) addFolders(folders, patterns []string) error {
	for _, dir := range folders {
		if !b.request.Wants(record.Canonical(dir)) {
			continue
		}
		t := target{dir: dir, patterns: []string{everything}, env: workspaceEnv(noOverlay, dir), optional: true}
		if err := b.add(t); err != nil {
			b.errors = append(b.errors, fmt.Sprintf("mfplint: in %s: %v", b.relative(dir), err))
		}
	}
	isEmpty := b.parts == nil && b.errors == nil
	if isEmpty && folders != nil {
		return fmt.Errorf("%s %w", strings.Join(patterns, " "), driver.ErrNoMatch)
	}
	return nil
}

// noteNested adds a notice that names the nested modules that were left out.
func (b *Batch) noteNested(modules []string) {
	const most = 4 // how many modules to name
	var names []string
	slices.Sort(modules)
	for _, dir := range slices.Compact(modules) {
		if !b.lists(dir) {
			names = append(names, b.relative(dir))
		}
	}
	switch {
	case len(names) == 1:
		b.note("left out the nested module " + names[0] + "; -nested takes it")
	case len(names) > most:
		names = append(names[:most-1], fmt.Sprint(len(names)-most+1, " more"))
		fallthrough
	case len(names) > 1:
		b.note("left out the nested modules " + report.List(names, "and") + "; -nested takes them")
	}
}

// lists reports whether some pattern has matched a package of the module in dir.
func (b *Batch) lists(dir string) bool {
	for _, p := range b.parts {
		for _, root := range p.Roots() {
			if root.Module != nil && root.Module.Dir == dir {
				return true
			}
		}
	}
	return false
}

// relative returns path relative to the working folder, if possible.
func (b *Batch) relative(path string) string {
	if relative, err := filepath.Rel(b.request.Dir, path); err == nil {
		return relative
	}
	return path
}

// wildcardRoot returns the folder of a pattern such as ./cmd/..., if there is one.
func wildcardRoot(dir, pattern string) (string, bool) {
	root, isWildcard := strings.CutSuffix(filepath.ToSlash(pattern), "/...")
	if !isWildcard || !build.IsLocalImport(root) && !filepath.IsAbs(root) {
		return "", false
	}
	root = record.Absolute(dir, root)
	info, err := os.Stat(root)
	return root, err == nil && info.IsDir()
}

// walk visits the files and folders below root that a wildcard would reach, apart from excluded folders. It enters a
// folder only if visit returns true.
func (b *Batch) walk(root string, visit func(path string, entry fs.DirEntry) (enter bool)) {
	entries, _ := os.ReadDir(root) // the go command reports a folder that it needs and cannot read
	for _, entry := range entries {
		name := entry.Name()
		path := filepath.Join(root, entry.Name())
		if name[0] == '.' || name[0] == '_' || slices.Contains([]string{"testdata", "vendor", "node_modules"}, name) {
			continue
		}
		if entry.IsDir() && !b.request.Wants(record.Canonical(path)) {
			continue
		}
		enter := visit(path, entry)
		if enter {
			b.walk(path, visit)
		}
	}
}

func (b *Batch) modulesBelow(root string) (modules []string) {
	b.walk(root, func(path string, entry fs.DirEntry) bool {
		if entry.IsDir() && isModule(path) {
			modules = append(modules, path)
		}
		return entry.IsDir()
	})
	return modules
}

// outermost returns the modules that are not nested in another of the modules.
func outermost(modules []string) []string {
	return slices.DeleteFunc(slices.Clone(modules), func(dir string) bool {
		return slices.ContainsFunc(modules, func(other string) bool {
			return other != dir && record.IsUnder(other, dir)
		})
	})
}

func isModule(dir string) bool { return exists(noOverlay, filepath.Join(dir, "go.mod")) }

// exists reports whether file exists under overlay, which may be nil, and is not a folder.
func exists(overlay driver.Overlay, file string) bool {
	info, err := os.Stat(overlay.Actual(file))
	return err == nil && !info.IsDir()
}

// nearest returns the closest folder, at or above dir, that has the named file, or "" if there is none.
func nearest(overlay driver.Overlay, dir, name string) string {
	for ; !exists(overlay, filepath.Join(dir, name)); dir = filepath.Dir(dir) {
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
	return dir
}

// workspaceOf returns the go.work file that applies in dir, and the folders of its modules. It returns no modules if
// the file cannot be read, which the go command will report.
func workspaceOf(overlay driver.Overlay, dir string) (file string, modules []string) {
	file = os.Getenv("GOWORK")
	if file == "" || file == "auto" {
		dir = nearest(overlay, dir, "go.work")
		if dir == "" {
			return "", nil
		}
		file = filepath.Join(dir, "go.work")
	} else if file == "off" {
		return "", nil
	}
	text, _ := os.ReadFile(overlay.Actual(file))
	if work, err := modfile.ParseWork(file, text, nil); err == nil {
		for _, use := range work.Use {
			modules = append(modules, record.Absolute(filepath.Dir(file), use.Path))
		}
	}
	return file, modules
}

// workspaceEnv returns the environment entries that switch off the workspace if it does not use the module around dir,
// since the go command would refuse to list that module.
func workspaceEnv(overlay driver.Overlay, dir string) []string {
	module := record.RealPath(nearest(overlay, dir, "go.mod"))
	_, used := workspaceOf(overlay, dir)
	if used != nil && !slices.ContainsFunc(used, func(other string) bool { return record.RealPath(other) == module }) {
		return []string{"GOWORK=off"}
	}
	return nil
}

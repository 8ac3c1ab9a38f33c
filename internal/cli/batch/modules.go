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

const everything = "./..."

// addPatterns leaves to the go command what it can list from the working folder, and takes other modules one by one.
func (b *Batch) addPatterns(patterns []string) error {
	if len(patterns) == 0 {
		return nil
	}
	here := b.request.Dir
	if UsesPackagesDriver() || os.Getenv("GO111MODULE") == "off" {
		return b.add(target{dir: here, patterns: patterns})
	}
	var plain, folders, nested []string
	home := nearest(nil, here, "go.mod")
	for _, pattern := range patterns {
		root, isWildcard := wildcardRoot(here, pattern)
		if !isWildcard {
			plain = append(plain, pattern)
			continue
		}
		below := b.modulesBelow(root)
		own := nearest(nil, root, "go.mod")
		work, used := workspaceOf(nil, root)
		switch isWorkspace := root == here && work == filepath.Join(here, "go.work") && used != nil; {
		case isWorkspace && (len(b.request.Patterns) == 0 || own == ""):
			folders = append(folders, used...)
		case own == "" && below != nil:
			folders = append(folders, outermost(below)...)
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

// addFolders goes on after a module that cannot be listed, as after a package that does not compile.
func (b *Batch) addFolders(folders, patterns []string) error {
	for _, dir := range folders {
		if !b.request.Wants(record.Canonical(dir)) {
			continue
		}
		t := target{dir: dir, patterns: []string{everything}, env: workspaceEnv(nil, dir), optional: true}
		if err := b.add(t); err != nil {
			b.errors = append(b.errors, fmt.Sprintf("mfplint: in %s: %v", b.relative(dir), err))
		}
	}
	if isEmpty := b.parts == nil && b.errors == nil; isEmpty && folders != nil {
		return fmt.Errorf("%s %w", strings.Join(patterns, " "), driver.ErrNoMatch)
	}
	return nil
}

func (b *Batch) noteNested(modules []string) {
	const most = 4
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

// walk visits what a wildcard would, apart from what is excluded.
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
		if visit(path, entry) {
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

func outermost(modules []string) []string {
	return slices.DeleteFunc(slices.Clone(modules), func(dir string) bool {
		return slices.ContainsFunc(modules, func(other string) bool { return other != dir && record.IsUnder(other, dir) })
	})
}

func isModule(dir string) bool { return exists(nil, filepath.Join(dir, "go.mod")) }

func exists(overlay driver.Overlay, file string) bool {
	info, err := os.Stat(overlay.Actual(file))
	return err == nil && !info.IsDir()
}

// nearest returns the folder, dir or one above it, that has the named file. It is empty if none has.
func nearest(overlay driver.Overlay, dir, name string) string {
	for ; !exists(overlay, filepath.Join(dir, name)); dir = filepath.Dir(dir) {
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
	return dir
}

// workspaceOf returns the go.work that holds in dir, and its modules. There are none if it cannot be read, which the go command reports.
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

// workspaceEnv switches off a workspace that does not have the module around dir, since the go command would refuse that.
func workspaceEnv(overlay driver.Overlay, dir string) []string {
	module := record.RealPath(nearest(overlay, dir, "go.mod"))
	_, used := workspaceOf(overlay, dir)
	if used != nil && !slices.ContainsFunc(used, func(other string) bool { return record.RealPath(other) == module }) {
		return []string{"GOWORK=off"}
	}
	return nil
}

package driver

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// This file finds the module of a file, and tells whether -fix may change that file.

// enclosingModule returns the module whose go.mod is nearest above dir, or nil.
// It serves where go/packages names no module.
func enclosingModule(dir string) *packages.Module {
	for ; ; dir = filepath.Dir(dir) {
		path := filepath.Join(dir, "go.mod")
		if text, err := os.ReadFile(path); err == nil {
			module := &packages.Module{Path: modfile.ModulePath(text), Dir: dir, GoMod: path}
			if file, err := modfile.ParseLax(path, text, nil); err == nil && file.Go != nil {
				module.GoVersion = file.Go.Version
			}
			return module
		}
		if dir == filepath.Dir(dir) {
			return nil
		}
	}
}

// mainModules returns the folders of the main modules, which GOPATH mode has none of.
func (c *Config) mainModules() (dirs []string) {
	output, _ := c.goCommand("list", "-m", "-f", "{{.Dir}}")
	for line := range strings.Lines(string(output)) {
		if dir := strings.TrimRight(line, "\r\n"); dir != "" {
			dirs = append(dirs, record.RealPath(dir))
		}
	}
	return dirs
}

// Owns reports whether file is the user's to change: it belongs to a main module
// or to none, and is not vendored, downloaded or part of Go. A link counts as its target.
func (p *Program) Owns(file string) bool {
	dir := filepath.Dir(record.RealPath(file))
	isUnder := func(root string) bool { return root != "" && record.IsUnder(record.RealPath(root), dir) }
	module := enclosingModule(dir)
	if isUnder(p.env["GOMODCACHE"]) || isVendored(dir, module) {
		return false
	}
	if main := p.mainModules(); module != nil && main != nil {
		return slices.Contains(main, module.Dir)
	}
	return !isUnder(p.env["GOROOT"])
}

// isVendored reports whether dir is in a vendor folder. In a module, only one that has a modules.txt counts.
func isVendored(dir string, module *packages.Module) bool {
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if filepath.Base(dir) != "vendor" {
			continue
		}
		if _, err := os.Stat(filepath.Join(dir, "modules.txt")); err == nil || module == nil {
			return true
		}
	}
	return false
}

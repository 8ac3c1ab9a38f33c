// Package config reads a project's .mfplint.yml.
package config

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/report"
)

// A File holds a project's settings.
type File struct {
	Checks            report.Selection
	Strict, Generated bool
	Baseline          string // absolute
	NoReturn          model.FuncNames
	Severities        map[string]report.Severity // by check

	dir     string // the folder to which the globs are relative
	exclude []glob
	paths   []rule
}

// A rule changes the checks for some files.
type rule struct {
	glob
	checks string // a comma-separated list, applied on top of the project's checks
}

// Default returns the settings of a project that has no file, for a suite that has the given checks.
func Default(checks *report.Catalogue) *File {
	return &File{Checks: checks.Default(), Severities: map[string]report.Severity{}}
}

// Find reads the nearest file in dir or above it. If there is none, it gives the defaults.
func Find(checks *report.Catalogue, dir string) (*File, error) {
	for ; ; dir = filepath.Dir(dir) {
		names := []string{filepath.Join(dir, ".mfplint.yml"), filepath.Join(dir, ".mfplint.yaml")}
		found := slices.DeleteFunc(names, func(name string) bool {
			_, err := os.Lstat(name)
			return err != nil
		})
		switch {
		case len(found) > 1:
			return nil, fmt.Errorf("there are both %s and %s; keep one", found[0], found[1])
		case len(found) == 1:
			return Read(checks, found[0])
		case dir == filepath.Dir(dir):
			return Default(checks), nil
		}
	}
}

// Read reads the named file.
func Read(checks *report.Catalogue, name string) (*File, error) {
	text, err := record.ReadFile(name)
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(filepath.Dir(name))
	if err != nil {
		return nil, err
	}
	p := parser{name: name, catalogue: checks, file: Default(checks)}
	p.file.dir = record.RealPath(dir)
	return p.file, p.parse(text)
}

// Includes reports whether a file or folder is not excluded. path must be [record.Canonical].
func (f *File) Includes(path string) bool {
	return !slices.ContainsFunc(f.exclude, func(g glob) bool { return g.covers(f.dir, path) })
}

// ChecksIn returns the checks for a file: the project's checks, changed in turn by each rule that covers the file.
func (f *File) ChecksIn(file string) report.Selection {
	checks := f.Checks
	for _, r := range f.paths {
		if r.covers(f.dir, file) {
			_ = checks.Set(checks.String() + "," + r.checks) // both lists were validated by the parser
		}
	}
	return checks
}

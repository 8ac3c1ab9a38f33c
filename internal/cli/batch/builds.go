package batch

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// A Build is a GOOS/GOARCH pair. The empty Build stands for the pair that the environment selects.
type Build string

func (b Build) env() []string {
	if system, arch, ok := strings.Cut(string(b), "/"); ok {
		return []string{"GOOS=" + system, "GOARCH=" + arch}
	}
	return nil
}

// Builds implements flag.Value.
type Builds []Build

func (list *Builds) String() string {
	var names []string
	for _, b := range *list {
		names = append(names, string(b))
	}
	return strings.Join(names, ",")
}

var buildForm = regexp.MustCompile(`^[a-z0-9]+/[a-z0-9]+$`)

// Set parses a comma-separated list. It checks only the form; the go command rejects an unknown pair later.
func (list *Builds) Set(text string) error {
	for name := range strings.SplitSeq(text, ",") {
		name = strings.TrimSpace(name)
		if !buildForm.MatchString(name) {
			return fmt.Errorf("%q is not of the form GOOS/GOARCH, such as linux/amd64", name)
		} else if !slices.Contains(*list, Build(name)) {
			*list = append(*list, Build(name))
		}
	}
	return nil
}

func (list *Builds) orDefault() Builds {
	if len(*list) == 0 {
		return Builds{""}
	}
	return *list
}

// LeftOut counts the Go files that are in none of the builds.
func (b *Batch) LeftOut() (count int) {
	built := map[string]bool{}
	all := map[string]bool{}
	for _, p := range b.parts {
		var ignored []string
		for _, root := range p.Roots() {
			ignored = append(ignored, root.IgnoredFiles...)
			for _, file := range record.AllCanonical(root.GoFiles) {
				built[file] = true
			}
		}
		// A wildcard does not even list a folder whose files are all left out.
		for _, pattern := range p.target.patterns {
			if root, ok := wildcardRoot(p.target.dir, pattern); ok {
				b.walk(root, func(path string, entry fs.DirEntry) (enter bool) {
					ignored = append(ignored, path)
					return entry.IsDir() && !isModule(path)
				})
			}
		}
		for _, file := range record.AllCanonical(ignored) {
			isAskedFor := p.Wants(file) && (p.Tests || !record.IsTestFile(file))
			all[file] = all[file] || isAskedFor && filepath.Ext(file) == ".go"
		}
	}
	for file, isWanted := range all {
		if isWanted && !built[file] {
			count++
		}
	}
	return count
}

package mfplint_test

import (
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// TestImportsFollowTheArchitecture holds each package to its row in the table of docs/architecture.md.
func TestImportsFollowTheArchitecture(t *testing.T) {
	const module = "github.com/mfplint/mfplint/"
	page, err := os.ReadFile("docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	tableRow := regexp.MustCompile("(?m)^\\| `((?:internal|passes)/\\S+)` \\|[^|]*\\|([^|]*)\\|$")
	rows := tableRow.FindAllStringSubmatch(string(page), -1)
	config := &packages.Config{Mode: packages.NeedName | packages.NeedImports}
	all, err := packages.Load(config, "./internal/...", "./passes/...")
	if err != nil || len(all) < len(rows) {
		t.Fatalf("%d packages for %d rows: %v", len(all), len(rows), err)
	}
	isEntry := regexp.MustCompile(`^internal/(cli|oracle|monotone/laws)\b`)
	for _, p := range all {
		name := strings.TrimPrefix(p.PkgPath, module)
		row := slices.IndexFunc(rows, func(row []string) bool { return endsIn(name, row[1]) })
		if row < 0 {
			if !isEntry.MatchString(name) {
				t.Errorf("%s has no row", name)
			}
			continue
		}
		allowed := strings.Fields(strings.ReplaceAll(rows[row][2], "`", ""))
		for imported := range p.Imports {
			isOwn := strings.HasPrefix(imported+"/", module)
			if isOwn && !slices.ContainsFunc(allowed, func(pattern string) bool { return endsIn(imported, pattern) }) {
				t.Errorf("%s imports %s", name, imported)
			}
		}
	}
}

// endsIn reports whether the last elements of an import path match pattern.
func endsIn(importPath, pattern string) bool {
	elements := strings.Split(importPath, "/")
	matches, _ := path.Match(pattern, path.Join(elements[max(len(elements)-strings.Count(pattern, "/")-1, 0):]...))
	return matches
}

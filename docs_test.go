package mfplint_test

import (
	"flag"
	"fmt"
	"go/doc/comment"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/mfplint/mfplint"
)

var update = flag.Bool("update", false, "rewrite the catalogue in docs/checks.md")

// TestCatalogueIsCurrent keeps docs/checks.md equal to the passes' own documentation.
func TestCatalogueIsCurrent(t *testing.T) {
	const path = "docs/checks.md"
	const marker = "<!-- The rest is written by `go test . -update`, from each pass's doc.go. -->\n"
	var table, sections strings.Builder
	var listed []string
	for _, pass := range mfplint.Suite.PassNames {
		for _, c := range mfplint.Suite.Named(pass) {
			if slices.Contains(listed, c.Name) {
				continue
			}
			listed = append(listed, c.Name)
			doc := mfplint.Suite.CheckDoc(c)
			if !strings.Contains(doc, "\n\t") {
				t.Errorf("%s has no example", c.Name)
			}
			if c.OptIn {
				c.Summary += " (opt-in)"
			}
			fmt.Fprintf(&table, "| [%s](#%[1]s) | %s | %s |\n", c.Name, strings.Join(c.Passes, ", "), c.Summary)
			markdown := new(comment.Printer).Markdown(new(comment.Parser).Parse(doc))
			fmt.Fprintf(&sections, "\n### %s\n\n%s", c.Name, markdown)
		}
	}
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	written, _, _ := strings.Cut(string(page), marker)
	want := written + marker + "\n| check | pass | it says |\n|---|---|---|\n" + table.String() + sections.String()
	if *update {
		err = os.WriteFile(path, []byte(want), 0o666)
	} else if string(page) != want {
		t.Errorf("%s is out of date: run go test . -update", path)
	}
	if err != nil {
		t.Fatal(err)
	}
}

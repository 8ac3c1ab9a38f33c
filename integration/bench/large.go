//go:build unix

package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
)

// editLarge generates a very large package, and prints a table of mfplint's times on it: cold, which is with an empty
// cache, and after edits that the cache has never seen.
func (b bench) editLarge() {
	root := b.path("large")
	lines, err := writeLarge(root)
	if err != nil {
		log.Fatal(err)
	}
	count := 0
	// edit returns c, changed to insert code at the marker in the named file before each run. In code, # is a new
	// number, and @ that of some part.
	edit := func(name, code string, c command) command {
		c.prepare = func() {
			count++
			path := filepath.Join(root, name)
			text, err := os.ReadFile(path)
			if err == nil {
				added := strings.NewReplacer("#", fmt.Sprint(count), "@", fmt.Sprint(count%sourceFiles)).Replace(code)
				err = os.WriteFile(path, []byte(strings.Replace(string(text), marker, marker+added+"\n", 1)), 0o666)
			}
			if err != nil {
				log.Fatal(err)
			}
		}
		return c
	}
	const deadStore = "unread# := 1\nunread# = 2\nprintln(unread#)"
	const newMethod = "return p.added#(m, subject, n)\n}\n\n" +
		"func (p *Part5) added#(m *Message, subject string, n int) (*Message, error) {"
	const setsField = "var a# struct{ set# *int }\na#.set# = &n\nprintln(a#.set#)"
	lint := b.tool(root, "mfplint")
	cold := b.tool(root, "mfplint", "MFPLINT_CACHE") // that variable names a new, empty folder for each run
	settled := lint
	settled.prepare = func() { lint.run() } // the last round ended in edits that no full run has cached
	rows := []struct {
		name string
		command
	}{
		{"its cache empty", cold},
		{"nothing changed", settled},
		{"a statement added to a method", edit("part1.go", deadStore, lint)},
		{"one added to a test", edit("part2_test.go", deadStore, lint)},
		{"a method sets another field, which changes its summary", edit("part3.go", setsField, lint)},
		{"a method locks another mutex, which does too",
			edit("part4.go", "p.server.part@.mu.Lock()\np.server.part@.mu.Unlock()", lint)},
		{"a method split in two", edit("part5.go", newMethod, lint)},
		{"one file named, after an edit to it", edit("part6.go", deadStore, b.tool(root, "mfplint part6.go"))},
		{"explain, after an edit to its file",
			edit("part7.go", deadStore, b.tool(root, "mfplint explain part7.go:55"))},
	}
	var commands []command
	for _, row := range rows {
		commands = append(commands, row.command)
	}
	lint.run() // fills the cache
	m := medians(commands...)
	if lint.run().output != cold.run().output {
		log.Fatal("the cache changed the findings")
	}
	table(fmt.Sprintf("a package of %d lines", lines), "time over the cold run's")
	for i, row := range rows {
		fmt.Printf("| %s | %v | %.2f |\n", row.name, m[i], m[i].over(m[0]))
	}
}

//go:build unix

package main

import (
	"errors"
	"fmt"
	"go/format"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// This file generates the large package that the benchmark "large" lints, from the templates in templates.go.

// The large package is shaped like that of a big server: a third of it is methods of a few dozen types,
// which call one another across files and sometimes in cycles, and the rest is tests.
const (
	largeLines     = 400_000
	sourceFiles    = 50
	testFiles      = 60
	methodsPerFile = 76
)

// marker stands once in each part and each test file, where an edit can go.
const marker = "// Edits go here.\n"

// A generator writes the files of the large package.
type generator struct {
	*rand.Rand
	counter int // the number of templates expanded so far
}

// placeholder matches @, or a % with the character after it, unless that makes a verb of package fmt.
var placeholder = regexp.MustCompile(`@|%($|[^a-z+])`)

// expand fills in a template for the file with the given number: # becomes a new number, % the type of the file, and @
// a random method. The number of that method is mostly at most highest, and server is the expression for the server
// that it is reached through. Those two do not matter for a template without @.
func (g *generator) expand(template string, file, highest int, server string) string {
	g.counter++
	numbered := strings.ReplaceAll(template, "#", strconv.Itoa(g.counter%9000+1))
	return placeholder.ReplaceAllStringFunc(numbered, func(found string) string {
		if found != "@" {
			return fmt.Sprint("Part", file, found[1:])
		}
		callee := g.IntN(highest + 1)
		if g.IntN(12) == 0 { // these calls close the cycles
			callee = g.IntN(sourceFiles * methodsPerFile)
		}
		return fmt.Sprintf("%s.part%d.handle%d", server, callee%sourceFiles, callee)
	})
}

// sourceFile returns the file with the given number, which declares one type and its methods. The numbers of the
// methods go round the files, so a call of a lower number mostly leads to another file.
func (g *generator) sourceFile(file int) string {
	text := g.expand(strings.ReplaceAll(fileStart, "% is", "part is"), file, 0, "")
	for i := range methodsPerFile {
		method := i*sourceFiles + file
		text += fmt.Sprintf("\n// handle%d takes one kind of message.\n", method)
		text += fmt.Sprintf("func (p *Part%d) handle%d(subject string, n int) (*Message, error) {\n", file, method)
		text += "m := &Message{Subject: subject}\n"
		if i == methodsPerFile/2 {
			text += marker
		}
		for range 1 + g.IntN(8) {
			text += g.expand(statements[g.IntN(len(statements))], file, method, "p.server") + "\n"
		}
		text += "m.Sequence += uint64(n)\nreturn m, nil\n}\n"
	}
	return text
}

// testFile returns the test file with the given number, with at least that many lines of tests.
func (g *generator) testFile(file, lines int) string {
	var text strings.Builder
	text.WriteString(g.expand(testStart, file, 0, ""))
	for test, written := 0, 0; written < lines; test++ {
		body := fmt.Sprintf("\nfunc TestPart%dCase%d(t *testing.T) {\n"+
			"s, replies := newServer(), make(chan *Message)\ndefer close(replies)\n", file, test)
		if test == 0 {
			body += marker
		}
		// The first template calls a method, so s is always used.
		body += g.expand(testStatements[0], file, sourceFiles*methodsPerFile-1, "s") + "\n"
		for range 2 + g.IntN(12) {
			statement := testStatements[g.IntN(len(testStatements))]
			body += g.expand(statement, file, sourceFiles*methodsPerFile-1, "s") + "\n"
		}
		text.WriteString(body + "}\n")
		written += strings.Count(body, "\n") + 1
	}
	return text.String()
}

// writeLarge writes the module of the large package into root, and returns its number of lines.
func writeLarge(root string) (lines int, err error) {
	g := &generator{Rand: rand.New(rand.NewPCG(4, 0))} // any fixed seed, so that runs can be compared
	errs := []error{os.MkdirAll(root, 0o777),
		os.WriteFile(filepath.Join(root, "go.mod"), []byte("module server\n\ngo 1.26\n"), 0o666)}
	write := func(name, text string) {
		formatted, err := format.Source([]byte(text))
		errs = append(errs, err, os.WriteFile(filepath.Join(root, name), formatted, 0o666))
		lines += strings.Count(string(formatted), "\n")
	}
	server := serverStart
	for file := range sourceFiles {
		write(fmt.Sprintf("part%d.go", file), g.sourceFile(file))
		server += fmt.Sprintf("part%d *Part%[1]d\n", file)
	}
	write("server.go", server+"}\n")
	for file := range testFiles {
		write(fmt.Sprintf("part%d_test.go", file), g.testFile(file, (largeLines-lines)/(testFiles-file)))
	}
	return lines, errors.Join(errs...)
}

package oracle

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mfplint/mfplint/internal/oracle/generate"
)

// This file writes, builds and runs the temporary programs in which generated functions are tested, and maps the lines
// of those programs back to the functions.

// A module is a temporary folder that holds a program.
type module struct{ dir string }

const goMod = "module subject\n\ngo 1.26\n"

// embedded returns the source of a package below this one, by file name.
func embedded(pkg string) map[string][]byte {
	files := map[string][]byte{}
	names, _ := fs.Glob(copied, pkg+"/*.go")
	for _, name := range names {
		files[path.Base(name)], _ = copied.ReadFile(name)
	}
	return files
}

// asMain is like embedded, but changes the package clauses to main.
func asMain(pkg string) map[string][]byte {
	files := embedded(pkg)
	for name, text := range files {
		files[name] = bytes.Replace(text, []byte("package "+pkg), []byte("package main"), 1)
	}
	return files
}

// write writes files into the module. Each key is a path from its root.
func (m module) write(files map[string][]byte) error {
	var errs []error
	for name, text := range files {
		name = filepath.Join(m.dir, name)
		errs = append(errs, os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, text, 0o666))
	}
	return errors.Join(errs...)
}

// build compiles the program. If that fails, it returns all the compiler's errors.
func (m module) build() (complaints string, _ error) {
	// -N -l turns optimisation and inlining off, and -e lifts the limit on errors. The rest omits debugging data.
	build := exec.Command("go", "build", "-gcflags=-N -l -e -dwarf=false", "-ldflags=-s -w", "-o", "subject.exe", ".")
	build.Dir = m.dir
	// Without GOGC, the compiler would spend a third of its time on collecting garbage.
	build.Env = append(build.Environ(), "GOWORK=off", "GOGC=400")
	output, err := build.CombinedOutput()
	return string(output), err
}

// run runs the program that build has made.
func (m module) run() (stdout []byte, stderr string, _ error) {
	// A wrong fix can make a loop endless, so the run has a time limit.
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	var changes strings.Builder
	run := exec.CommandContext(ctx, filepath.Join(m.dir, "subject.exe"))
	run.Stderr = &changes
	stdout, err := run.Output()
	if err != nil {
		return nil, "", fmt.Errorf("the planted program failed: %w\n%.2000s", err, changes.String())
	}
	return stdout, changes.String(), nil
}

// A listing is a file of functions, each renamed to a prefix and its index.
type listing struct {
	file           string
	text           []byte
	offsets, lines []int    // where each function starts
	values         []string // an expression for each function as a value, or "nil" if it is left out
}

// list returns a listing with the name file, which holds header and then the functions. Each F is renamed to prefix and
// its index. An empty function is left out, but keeps its index.
func list(header, file, prefix string, functions []string) *listing {
	l := &listing{file: file, text: []byte(header)}
	line := 1 + bytes.Count(l.text, []byte("\n"))
	for i, f := range functions {
		name := fmt.Sprint(prefix, i)
		l.offsets = append(l.offsets, len(l.text))
		l.lines = append(l.lines, line)
		l.text = append(l.text, strings.Replace(f, "func F", "func "+name, 1)...)
		line += strings.Count(f, "\n")
		switch {
		case f == "":
			name = "nil"
		case strings.HasPrefix(f, "func F["): // a generic function is a value only once it is instantiated
			name += generate.TypeArguments
		}
		l.values = append(l.values, name)
	}
	return l
}

// locate returns the function that holds a line of the file, and the line's number within it.
func (l *listing) locate(line int) (function, within int) {
	next, _ := slices.BinarySearch(l.lines, line+1)
	function = max(next-1, 0)
	return function, line - l.lines[function] + 1
}

var citedLine = regexp.MustCompile(`\bline \d+`)

// relative makes the lines that a message cites count from the start of their function.
func (l *listing) relative(message string) string {
	return citedLine.ReplaceAllStringFunc(message, func(cited string) string {
		line, _ := strconv.Atoi(strings.TrimPrefix(cited, "line "))
		_, within := l.locate(line)
		return fmt.Sprint("line ", within)
	})
}

// diagnostic matches "file.go:line:column: text", in which the column is optional.
var diagnostic = regexp.MustCompile(`(?m)(\w+\.go):(\d+)(?::\d+)?: (.*)$`)

// blame returns the diagnostics in output that are about this file, each with its function, line and text.
func (l *listing) blame(output string) (found []Planted) {
	for _, match := range diagnostic.FindAllStringSubmatch(output, -1) {
		if match[1] == l.file {
			line, _ := strconv.Atoi(match[2])
			p := Planted{Text: match[3]}
			p.Function, p.Position.Line = l.locate(line)
			found = append(found, p)
		}
	}
	return found
}

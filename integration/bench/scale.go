//go:build unix

package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
)

// This file measures how mfplint's time grows with the size of one function.

// A shape is a function body that repeats one piece: start, all the pieces, a closing for each piece, and end. In a
// piece or closing, # is its number, and @ the number of a piece far away.
type shape struct{ name, start, piece, closing, end string }

var shapes = []shape{
	{"chain", "x := data[0]", "x = 5*x ^ data[#]", "", "out(x)"},
	{"locals", "", "a# := #\nif data[#] != 0 { a# = data[@] }", "out(a#)", ""},
	{"branches", "p, q := 3, 4", "if data[#] < 0 { p -= # } else { q += @ }", "", "out(p * q)"},
	{"checks", "var err error\ndefer func() { if err == nil { out(1) } }()",
		"if err = call(#); err != nil { return }", "", ""},
	{"automaton", "at := 0\nfor _, b := range data {\nswitch at {",
		"case #: if b == # { at = @ } else { out(b); at = 0 }", "", "}\n}"},
	{"jumps", "x := data[0]", "to#: x -= data[#]\nif x&3 == 0 { goto to@ }", "", "out(x)"},
	{"callbacks", "total := 0", "add# := func() { total += data[#] }\nadd#()", "", "out(total)"},
}

// write writes a package under root whose one function has size pieces, and ends in a dead store.
func (s shape) write(root string, size int) error {
	var text strings.Builder
	fmt.Fprintf(&text, "package %s\nfunc F(data []int, out func(int), call func(int) error) {\n%s\n", s.name, s.start)
	for _, piece := range []string{s.piece, s.closing} {
		for i := range size {
			numbers := strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint((i+size/3)%size))
			fmt.Fprintln(&text, numbers.Replace(piece))
		}
	}
	fmt.Fprintf(&text, "%s\nfinal := len(data)\nout(final)\nfinal = 1\n}\n", s.end)
	dir := filepath.Join(root, s.name)
	return errors.Join(os.MkdirAll(dir, 0o777), os.WriteFile(filepath.Join(dir, "f.go"), []byte(text.String()), 0o666))
}

// scale lints functions of two sizes, each of which ends in a dead store that must be found.
func (b bench) scale() {
	var commands []command
	for _, size := range []int{1000, 10_000} {
		root := b.path(fmt.Sprint("size", size))
		var errs []error
		for _, s := range shapes {
			errs = append(errs, s.write(root, size))
		}
		errs = append(errs, os.WriteFile(filepath.Join(root, "go.mod"), []byte("module large\n\ngo 1.26\n"), 0o666))
		if err := errors.Join(errs...); err != nil {
			log.Fatal(err)
		}
		commands = append(commands, command{
			dir: root, env: []string{"MFPLINT_CACHE=off"}, args: []string{b.path("mfplint")},
		})
	}
	m := medians(commands...)
	table("very large functions", "final dead stores found", "time over that of size 1000")
	for i, size := range []int{1000, 10_000} {
		fmt.Printf("| size %d | %v | %d of %d | %.1f |\n",
			size, m[i], strings.Count(m[i].output, "final is never read"), len(shapes), m[i].over(m[0]))
	}
}

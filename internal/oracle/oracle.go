// Package oracle tests the analyses' claims by planting them as assertions in
// programs, which the Go compiler builds and runs. Whether a claim holds is
// decided by execution alone.
package oracle

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	_ "github.com/mfplint/mfplint" // registers the passes
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/oracle/claim"
)

//go:embed probe/probe.go world/world.go
var copied embed.FS

// A Tally counts claims by kind.
type Tally struct {
	Planted, Executed map[claim.Kind]int
	Contradicted      []Planted
}

// NewTally returns an empty tally.
func NewTally() *Tally { return &Tally{Planted: map[claim.Kind]int{}, Executed: map[claim.Kind]int{}} }

// count adds claims, whose states are as in package probe.
func (t *Tally) count(claims []Planted, states []byte) {
	for id, c := range claims {
		t.Planted[c.Kind]++
		if states[id] > 0 {
			t.Executed[c.Kind]++
		}
		if states[id] > 1 {
			t.Contradicted = append(t.Contradicted, c)
		}
	}
}

// Add adds another tally to t.
func (t *Tally) Add(other *Tally) {
	for kind, planted := range other.Planted {
		t.Planted[kind] += planted
		t.Executed[kind] += other.Executed[kind]
	}
	t.Contradicted = append(t.Contradicted, other.Contradicted...)
}

// Print writes t as a table.
func (t *Tally) Print(w io.Writer) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "claim\tplanted\texecuted")
	for _, kind := range slices.Sorted(maps.Keys(t.Planted)) {
		fmt.Fprintf(table, "%s\t%d\t%d\n", kind, t.Planted[kind], t.Executed[kind])
	}
	_ = table.Flush()
	fmt.Fprintln(w, len(t.Contradicted), "contradicted")
}

const worlds = 24 // how many inputs each function gets

// harness runs each function in each world, once with the assertions and once
// with scrambled dead stores, and names those that the scrambling changed.
const harness = `package main

import (
	"os"
	"strconv"

	"subject/probe"
)

func main() {
	for i, f := range functions {
		for n := range uint64(%d) {
			probe.Scrambling = false
			plain := NewWorld(n).Run(f)
			probe.Scrambling = true
			if NewWorld(n).Run(f) != plain {
				os.Stderr.WriteString("F" + strconv.Itoa(i) + "\n")
				break
			}
		}
	}
	os.Stdout.Write(probe.State[:])
}

var functions = []func(*World) (int, error){%s}
`

// Check runs functions, which are each named F as [Generate] writes them. In
// the tally, Func is "F" and the index.
func Check(functions []string) (*Tally, error) {
	dir, err := os.MkdirTemp("", "mfplint-oracle-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	probe, _ := copied.ReadFile("probe/probe.go")
	world, _ := copied.ReadFile("world/world.go")
	subject, names := []byte("package main\n"), make([]string, len(functions))
	for i, f := range functions {
		names[i] = fmt.Sprint("F", i)
		subject = append(subject, strings.Replace(f, "func F(", "func "+names[i]+"(", 1)...)
	}
	write := func(name string, text []byte) error {
		return errors.Join(os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777), os.WriteFile(filepath.Join(dir, name), text, 0o666))
	}
	err = errors.Join(write("go.mod", []byte("module subject\n\ngo 1.26\n")), write("subject.go", subject),
		write("world.go", bytes.Replace(world, []byte("package world"), []byte("package main"), 1)))
	if err != nil {
		return nil, err
	}

	var claims []Planted
	var plantErr error
	result, err := driver.Run(driver.Config{Dir: dir, Patterns: []string{"."}, Cache: cache.Default(), Visit: func(pkg *source.Package) {
		subject, plantErr = plant(pkg, pkg.Files[0], subject, "subject/probe", &claims)
	}})
	if err == nil && result.Errors != nil {
		err = errors.New(strings.Join(result.Errors, "\n"))
	}
	err = errors.Join(err, plantErr, write("subject.go", subject), write("probe/probe.go", probe),
		write("main.go", fmt.Appendf(nil, harness, worlds, strings.Join(names, ", "))))
	if err != nil {
		return nil, err
	}

	build := exec.Command("go", "build", "-gcflags=-N -l -dwarf=false", "-ldflags=-s -w", "-o", "subject.exe", ".")
	build.Dir, build.Env = dir, append(build.Environ(), "GOWORK=off")
	if output, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("the planted program does not compile: %w\n%s", err, output)
	}
	var changed bytes.Buffer
	run := exec.Command(filepath.Join(dir, "subject.exe"))
	run.Stderr = &changed
	states, err := run.Output()
	if err != nil {
		return nil, fmt.Errorf("the planted program failed: %w\n%.2000s", err, changed.Bytes())
	}
	tally := NewTally()
	tally.count(claims, states)
	for name := range strings.FieldsSeq(changed.String()) {
		var stores []string
		for _, c := range claims {
			if c.Func == name && c.Kind == claim.DeadStore {
				stores = append(stores, c.Text)
			}
		}
		tally.Contradicted = append(tally.Contradicted, Planted{Kind: claim.DeadStore, Pass: "liveness or verybusy", Func: name, Text: "one of " + strings.Join(stores, ", ")})
	}
	return tally, nil
}

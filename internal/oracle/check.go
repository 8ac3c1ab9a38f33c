package oracle

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/mfplint/mfplint"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file tests a batch of generated functions, the subjects. It lints them, plants the claims, applies the fixes to
// copies, and builds and runs all that as one program. The main function of the program is in harness.go.txt.

// Check tests the claims about the functions, and their fixes. Each function is named F, as package generate writes it.
func Check(functions []string) (*Tally, error) {
	dir, err := os.MkdirTemp("", "mfplint-oracle-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	t := &checkRun{
		module:    module{dir},
		functions: functions,
		subjects:  list(fileHeader, "subject.go", "F", functions),
		tally:     NewTally(),
	}
	for _, step := range []func() error{t.lint, t.plant, t.fix, t.compile, t.execute} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(t.tally.Contradicted, func(a, b Planted) int { return a.Function - b.Function })
	return t.tally, nil
}

// A checkRun is the state of one call of [Check], which tests a batch of functions in a single program.
type checkRun struct {
	module
	functions []string
	subjects  *listing // the file that holds the functions
	tally     *Tally

	findings []record.Finding
	claims   []Planted // indexed by the number of the assertion
	stores   [][]int   // for each function, the indexes of its claims that are tested by storing another value
	repairs  []repair  // for each function, its fixes
	fixed    []string  // for each function, its text with the fixes applied, or ""
}

func (t *checkRun) contradict(p Planted) { t.tally.Contradicted = append(t.tally.Contradicted, p) }

// strictConfig returns a configuration that lints the package in dir, idioms included.
func strictConfig(dir string) driver.Config {
	s := mfplint.Suite
	return driver.Config{Suite: s, Checks: s.Default(), Dir: dir, Patterns: []string{"."},
		Strict: true, Cache: cache.Default()}
}

// analyse runs mfplint on the module with every check, idioms included, and records internal errors as contradictions.
// It calls visit, unless that is nil, with each package that it has loaded.
func (t *checkRun) analyse(visit func(*source.Package)) ([]record.Finding, error) {
	config := strictConfig(t.dir)
	if visit != nil {
		config.Visit = func(pkg *source.Package, _ *interproc.CallGraph) { visit(pkg) }
	}
	if err := config.Checks.Set("all"); err != nil {
		return nil, err
	}
	result, err := driver.Run(context.Background(), config)
	if err != nil {
		return nil, err
	}
	return result.Findings, t.noteCrashes(result.Errors)
}

// noteCrashes records each internal error as a contradiction in its function, and returns the other errors.
func (t *checkRun) noteCrashes(messages []string) error {
	var others []error
	for _, message := range messages {
		blamed := t.subjects.blame(message)
		if blamed == nil || !strings.Contains(message, "internal error") {
			others = append(others, errors.New(message))
			continue
		}
		blamed[0].Kind = NoCrash
		blamed[0].Pass = "mfplint"
		t.contradict(blamed[0])
	}
	return errors.Join(others...)
}

// lint writes the functions and package world into the module, and records the findings in the functions.
func (t *checkRun) lint() error {
	files := asMain("world")
	files["go.mod"] = []byte(goMod)
	files[t.subjects.file] = t.subjects.text
	if err := t.write(files); err != nil {
		return err
	}
	findings, err := t.analyse(nil)
	t.findings = slices.DeleteFunc(findings, func(f record.Finding) bool {
		return !strings.HasSuffix(f.Start.Filename, t.subjects.file)
	})
	return err
}

// plant rewrites the functions with an assertion for each claim, fills in t.claims and t.stores, and adds package probe
// and the harness to the module.
func (t *checkRun) plant() error {
	var planted []byte
	var crashes error
	_, err := t.analyse(func(pkg *source.Package) {
		for _, file := range pkg.Files {
			if strings.HasSuffix(pkg.Fset.File(file.Syntax.FileStart).Name(), t.subjects.file) {
				planted, crashes = plant(pkg, file, t.subjects.text, t.findings, "subject/probe", &t.claims)
			}
		}
	})
	if crashes != nil {
		err = errors.Join(err, t.noteCrashes(strings.Split(crashes.Error(), "\n")))
	}
	t.stores = make([][]int, len(t.functions))
	for id := range t.claims {
		c := &t.claims[id]
		c.Function, c.Position.Line = t.subjects.locate(c.Position.Line)
		if isScrambled(c.Kind) {
			t.stores[c.Function] = append(t.stores[c.Function], id)
		}
	}
	probe, _ := copied.ReadFile("probe/probe.go")
	harness, _ := copied.ReadFile("harness.go.txt")
	files := map[string][]byte{t.subjects.file: planted, "probe/probe.go": probe, "main.go": harness}
	return errors.Join(err, t.write(files))
}

// fix applies each function's fixes to a copy of it. Fixes that cannot be applied are a contradiction.
func (t *checkRun) fix() error {
	t.repairs = repairs(t.subjects, t.findings)
	t.fixed = make([]string, len(t.functions))
	for i, r := range t.repairs {
		if r.edits == nil {
			continue
		}
		t.tally.Fixes += len(r.messages)
		t.tally.Fixed++
		if text, err := r.apply(t.subjects, i); err != nil {
			t.contradict(r.claim(ValidFix, i, err.Error()))
		} else {
			t.fixed[i] = text
		}
	}
	return nil
}

// compile writes the fixed functions, their originals and the harness's table of subjects, and builds the program. A
// fixed function that the compiler rejects is recorded as a contradiction, and the build is tried again without it.
func (t *checkRun) compile() error {
	// The original of a function is needed only for comparison with its fixed version.
	unfixed := slices.Clone(t.functions)
	for i, text := range t.fixed {
		if text == "" {
			unfixed[i] = ""
		}
	}
	originals := list(fileHeader, "original.go", "Original", unfixed)
	fixed := list(fileHeader, "fixed.go", "Fixed", t.fixed)
	table := []byte("package main\n\nvar subjects = []subject{\n")
	for i := range t.functions {
		table = fmt.Appendf(table, "{%s, %s, %s, %#v},\n",
			t.subjects.values[i], originals.values[i], fixed.values[i], t.stores[i])
	}
	table = append(table, "}\n"...)
	files := map[string][]byte{originals.file: originals.text, fixed.file: fixed.text, "table.go": table}
	if err := t.write(files); err != nil {
		return err
	}
	complaints, err := t.build()
	if err == nil {
		return nil
	}
	rejected := false
	for _, complaint := range fixed.blame(complaints) {
		i := complaint.Function
		if t.fixed[i] != "" {
			t.contradict(t.repairs[i].claim(ValidFix, i, complaint.Text))
			t.fixed[i] = ""
			rejected = true
		}
	}
	if !rejected {
		return fmt.Errorf("the planted program does not compile: %w\n%.4000s", err, complaints)
	}
	return t.compile()
}

// execute runs the program, and records the contradictions. The harness prints the state of each claim, and a line for
// each change of behaviour, which gives its cause, the function, and the scrambled store or -1.
func (t *checkRun) execute() error {
	states, changes, err := t.run()
	if err != nil {
		return err
	}
	t.tally.count(t.claims, states)
	for line := range strings.Lines(changes) {
		var cause string
		var i, id int
		if _, err := fmt.Sscan(line, &cause, &i, &id); err != nil {
			return fmt.Errorf("the planted program wrote %q: %w", line, err)
		}
		switch {
		case cause == "fixing":
			t.contradict(t.repairs[i].claim(SafeFix, i))
		case cause == "planting":
			t.contradict(Planted{Kind: Unchanged, Pass: "oracle", Function: i, Text: "the assertions change nothing"})
		case id >= 0: // scrambling this store alone changes the behaviour
			t.contradict(t.claims[id])
		default: // only scrambling several stores at once does
			together := t.claims[t.stores[i][0]]
			together.Text += ", along with the other stores"
			t.contradict(together)
		}
	}
	return nil
}

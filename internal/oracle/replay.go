package oracle

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/oracle/scenario"
	"github.com/mfplint/mfplint/internal/oracle/sham"
	"github.com/mfplint/mfplint/internal/suite/claim"
)

// This file tests the findings that show one path to a fault, their witness. It runs each generated function on all its
// inputs, with package sham in place of os and sync, and expects some input to reach each reported fault.

// faultKinds says what must happen at a finding of each check that is replayed.
var faultKinds = map[string]sham.Kind{
	"nilpath":    sham.NilPanic,
	"errpath":    sham.NilPanic,
	"nilresult":  sham.NilPanic,
	"boundspath": sham.IndexPanic,
	"doublelock": sham.SecondLock,
	"badunlock":  sham.BadUnlock,
	"lockleak":   sham.LeftLocked,
	"leak":       sham.LeftOpen,
}

// scenarioHeader starts a file of functions from package scenario.
const scenarioHeader = "package main\n\n" + scenario.Imports

// Replay tests the witnesses in functions like those of package scenario. In the result, each kind is the name of a
// check. A finding counts as executed if some input reaches its fault before any other fault, and as contradicted if no
// input reaches it at all.
func Replay(functions []string) (*Tally, error) { return replay(functions, module.witnesses) }

// replay is Replay with the findings that lint returns.
func replay(functions []string, lint func(module) ([]record.Finding, error)) (*Tally, error) {
	dir, err := os.MkdirTemp("", "mfplint-oracle-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	m := module{dir}
	subjects := list(scenarioHeader, sham.SubjectFile, "F", functions)
	files := asMain("stage")
	files["go.mod"] = []byte(goMod)
	files[subjects.file] = subjects.text
	if err := m.write(files); err != nil {
		return nil, err
	}
	findings, err := lint(m)
	if err != nil || len(findings) == 0 {
		return NewTally(), err
	}

	claims := make([][]Planted, len(functions))
	faults := make([][]sham.Fault, len(functions))
	for _, f := range findings {
		i, line := subjects.locate(f.Start.Line)
		fault := sham.Fault{Kind: faultKinds[f.Check], Line: f.Start.Line}
		for _, related := range f.Related {
			fault.Cited = append(fault.Cited, related.Start.Line)
		}
		faults[i] = append(faults[i], fault)
		claims[i] = append(claims[i], Planted{
			Kind: claim.Kind(f.Check), Pass: f.Pass, Function: i, Position: token.Position{Line: line},
			Text: subjects.relative(f.Message),
		})
	}
	outcomes, err := m.runOnAllInputs(subjects, faults)
	if err != nil {
		return nil, err
	}
	tally := NewTally()
	for id, c := range slices.Concat(claims...) {
		tally.Planted[c.Kind]++
		switch sham.Outcome(outcomes[id]) {
		case sham.Reached:
			tally.Executed[c.Kind]++
		case sham.Unreached: // a masked fault counts as neither
			tally.Contradicted = append(tally.Contradicted, c)
		}
	}
	return tally, nil
}

// witnesses lints the module with only the replayed checks: some of them may be opt-in, and the finding of a proof
// would hide that of a witness.
func (m module) witnesses() ([]record.Finding, error) {
	config := strictConfig(m.dir)
	if err := config.Checks.Set(strings.Join(slices.Sorted(maps.Keys(faultKinds)), ",")); err != nil {
		return nil, err
	}
	result, err := driver.Run(context.Background(), config)
	if err != nil {
		return nil, err
	}
	if len(result.Errors) > 0 {
		return nil, errors.New(strings.Join(result.Errors, "\n"))
	}
	return slices.DeleteFunc(result.Findings, func(f record.Finding) bool {
		return !strings.HasSuffix(f.Start.Filename, sham.SubjectFile)
	}), nil
}

// runOnAllInputs instruments, builds and runs the functions that have faults to look for. faults lists those by
// function, and the result has a [sham.Outcome] for each, in that order.
func (m module) runOnAllInputs(subjects *listing, faults [][]sham.Fault) ([]byte, error) {
	text, reads, err := instrument(subjects, func(i int) bool { return faults[i] != nil })
	if err != nil {
		return nil, err
	}
	files := asMain("stage")
	files[subjects.file] = text
	for name, text := range files {
		files[name] = []byte(shamImports.Replace(string(text)))
	}
	table := []byte("package main\n\nimport \"subject/sham\"\n\nvar replays = []replay{\n")
	for i, wanted := range faults {
		if wanted != nil {
			table = fmt.Appendf(table, "{%s, %#v, %#v},\n", subjects.values[i], reads[i], wanted)
		}
	}
	files["table.go"] = append(table, "}\n"...)
	files["choose.go"], _ = copied.ReadFile("replay.go.txt") // replaces the file of package stage, and adds main
	for name, text := range embedded("sham") {
		files["sham/"+name] = text
	}
	if err := m.write(files); err != nil {
		return nil, err
	}
	if complaints, err := m.build(); err != nil {
		return nil, fmt.Errorf("the instrumented program does not compile: %w\n%.4000s", err, complaints)
	}
	outcomes, _, err := m.run()
	return outcomes, err
}

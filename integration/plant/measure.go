package main

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
)

// An outcome says which checks have found a planted fault.
type outcome struct {
	fault
	position  string   // the file, from the root of the tree, and the line
	checks    []string // the checks that have a new finding in the fault's function
	byDefault bool     // whether one of them is on by default
}

func (o outcome) String() string {
	result := cmp.Or(strings.Join(o.checks, ","), "missed")
	return fmt.Sprintf("%s: %s in %s: %s", o.position, o.kind, o.function, result)
}

// measure lints t before and after it plants faults there, and returns the outcome of each. Both runs have every check.
// So where an opt-in check outranks a default one for the same fault, the default check gets no credit.
func measure(t tree, l linter, seed uint64) ([]outcome, error) {
	before, err := l.lint(t)
	if err != nil {
		return nil, err
	}
	faults, err := plant(t, seed)
	if err != nil {
		return nil, err
	}
	after, err := l.lint(t)
	if err != nil {
		return nil, err
	}
	fresh := map[string][]finding{}
	for f := range after {
		if !before[f] {
			fresh[f.file] = append(fresh[f.file], f)
		}
	}
	var outcomes []outcome
	for _, planted := range faults {
		name, err := filepath.Rel(t.dir, planted.file)
		if err != nil {
			return nil, err
		}
		o := outcome{fault: planted, position: fmt.Sprint(name, ":", planted.line)}
		for _, f := range fresh[planted.file] {
			if planted.holds(f.file, f.line) && !slices.Contains(o.checks, f.check) {
				o.checks = append(o.checks, f.check)
				o.byDefault = o.byDefault || !l.isOptIn[f.check]
			}
		}
		slices.Sort(o.checks)
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

// printShares writes a table of how many faults of each kind were planted and found.
func printShares(w io.Writer, outcomes []outcome) error {
	var rows [len(kindNames)]struct{ planted, byDefault, byAll int }
	for _, o := range outcomes {
		row := &rows[o.kind]
		row.planted++
		if o.byDefault {
			row.byDefault++
		}
		if o.checks != nil {
			row.byAll++
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "removed\tplanted\tfound by default\tshare\tfound by all\tshare")
	for k, row := range rows {
		share := func(found int) string {
			return fmt.Sprintf("%d\t%.0f%%", found, 100*float64(found)/float64(max(row.planted, 1)))
		}
		fmt.Fprintf(table, "%s\t%d\t%s\t%s\n", kind(k), row.planted, share(row.byDefault), share(row.byAll))
	}
	return table.Flush()
}

// Package oracle tests the analyses' claims by planting them as assertions in
// programs, which the Go compiler builds and runs, and tests their fixes by
// applying them. It tests witnesses by looking for an input that reaches the
// fault. Whether a claim holds is decided by execution alone.
package oracle

import (
	"embed"
	"fmt"
	"go/token"
	"io"
	"maps"
	"slices"
	"text/tabwriter"

	"github.com/mfplint/mfplint/internal/suite/claim"
)

// copied holds the source that is copied into the programs under test.
//
//go:embed probe/probe.go world/*.go harness.go.txt stage/*.go sham/*.go replay.go.txt
var copied embed.FS

// These are tested like claims, although no pass states them.
const (
	FaintStore claim.Kind = "faint store"      // nothing sees an element that a finding calls useless
	SafeFix    claim.Kind = "safe fix"         // the fixes of a function keep its behaviour
	ValidFix   claim.Kind = "compiling fix"    // the function still compiles with its fixes
	NoCrash    claim.Kind = "no crash"         // no pass has an internal error
	Unchanged  claim.Kind = "neutral planting" // the assertions do not change what a function does
)

// A Planted is a claim that has become an assertion.
type Planted struct {
	Kind     claim.Kind
	Pass     string
	Position token.Position
	Text     string

	// Function is an index into the argument of [Check] or [Replay], and Position.Line counts from the start of that
	// function. [Library] leaves Function zero, and gives positions in files.
	Function int
}

func (p Planted) String() string {
	return fmt.Sprintf("%s: %s claims %s: %s", p.Position, p.Pass, p.Kind, p.Text)
}

// A Tally counts claims by kind.
type Tally struct {
	Planted, Executed map[claim.Kind]int
	Contradicted      []Planted
	Fixes, Fixed      int // how many fixes were applied, to how many functions
}

// NewTally returns an empty tally.
func NewTally() *Tally { return &Tally{Planted: map[claim.Kind]int{}, Executed: map[claim.Kind]int{}} }

// count adds claims to t. states holds what the running program has recorded for each claim.
func (t *Tally) count(claims []Planted, states []byte) {
	const executed, contradicted = 1, 2 // as in package probe, which builds only on Unix
	for id, c := range claims {
		t.Planted[c.Kind]++
		if states[id] >= executed {
			t.Executed[c.Kind]++
		}
		if states[id] >= contradicted {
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
	t.Fixes += other.Fixes
	t.Fixed += other.Fixed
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
	if t.Fixes > 0 {
		fmt.Fprintln(w, t.Fixes, "fixes applied to", t.Fixed, "functions")
	}
	fmt.Fprintln(w, len(t.Contradicted), "contradicted")
}

// PrintWitnesses writes the tally of a [Replay] as a table.
func (t *Tally) PrintWitnesses(w io.Writer) {
	unreached := map[claim.Kind]int{}
	for _, c := range t.Contradicted {
		unreached[c.Kind]++
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "check\tfindings\treached\tbehind another fault\tunreached")
	for _, check := range slices.Sorted(maps.Keys(t.Planted)) {
		all := t.Planted[check]
		reached := t.Executed[check]
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\n", check, all, reached, all-reached-unreached[check], unreached[check])
	}
	_ = table.Flush()
}

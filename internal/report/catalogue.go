package report

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// A Pass is one analysis with its checks.
type Pass struct {
	Name   string
	Doc    string // the text of its doc.go
	Checks []Check

	// AnySize is set if its cost is close to linear, so that it needs no [source.SizeLimit].
	AnySize bool

	// Find reports on r.Func.
	Find func(r *Reporter)
}

// A Check is a kind of finding. Its name is the category of a diagnostic.
// Several passes may declare one check, if they do so alike.
type Check struct {
	Name    string
	Summary string
	OptIn   bool

	// Witnessed is set if its findings show one path to a fault, where the others hold on all.
	Witnessed bool

	// Rank says which check reports a fault that several see: the lowest, so the
	// more telling ones lead. Causes are below 100, decided conditions in the
	// 100s, useless stores in the 200s, what is only redundant in the 300s, and
	// witnessed checks above, since a proof says more.
	Rank int

	// AsksHabits is set if a finding depends on how the other callers of a function treat its result.
	AsksHabits bool

	// Replaces names the checks of other linters whose suppression comments
	// also silence this one.
	Replaces []string

	// Family is shared by checks that can each prove the same fault. Which of them
	// reports it may change as the analyses grow, so a directive for one is for all.
	Family string

	Passes []string // those that declare it; [Register] fills this in
}

// A Severity says how grave a finding is, in SARIF's words.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Severity follows from the rank: a cause is an error, and what is only redundant a note.
func (c Check) Severity() Severity {
	switch c.Rank / 100 {
	case 0:
		return Error
	case 3:
		return Note
	}
	return Warning
}

// Suppression is the name of the check, and of the pass, that examines directives.
const Suppression = "suppression"

// The catalogue holds the passes that are linked in. They are rivals: see [Suite.settle].
var (
	// Checks is sorted by rank.
	Checks = []Check{{Name: Suppression, Rank: 1000, Summary: "a suppression comment is malformed or suppresses nothing", Passes: []string{Suppression}}}

	// PassNames lists the passes in the order that they are presented.
	PassNames = []string{Suppression}

	passes = map[string]*Pass{}
)

// Register adds a pass to the catalogue, and returns its analyzer in the default suite.
func Register(p *Pass) *analysis.Analyzer {
	passes[p.Name] = p
	PassNames = slices.Insert(PassNames, len(PassNames)-1, p.Name)
	for _, c := range p.Checks {
		known := checkNamed(c.Name)
		if known == nil {
			Checks = append(Checks, c)
			known = &Checks[len(Checks)-1]
		} else if c.Passes = known.Passes; !reflect.DeepEqual(c, *known) {
			panic("the passes " + known.Passes[0] + " and " + p.Name + " declare " + c.Name + " differently")
		}
		known.Passes = append(known.Passes, p.Name)
		slices.Sort(known.Passes)
	}
	slices.SortFunc(Checks, func(a, b Check) int { return cmp.Or(a.Rank-b.Rank, strings.Compare(a.Name, b.Name)) })
	return Default.Analyzer(p.Name)
}

// Assemble returns the analyzers of registered passes, followed by the one that
// examines directives. From then on the passes are presented in that order.
func Assemble(analyzers ...*analysis.Analyzer) []*analysis.Analyzer {
	for _, a := range slices.Backward(analyzers) {
		PassNames = slices.Insert(slices.DeleteFunc(PassNames, func(name string) bool { return name == a.Name }), 0, a.Name)
	}
	return append(analyzers, Default.Analyzer(Suppression))
}

func checkNamed(name string) *Check {
	if i := slices.IndexFunc(Checks, func(c Check) bool { return c.Name == name }); i >= 0 {
		return &Checks[i]
	}
	return nil
}

// Named returns the checks that a check name or pass name stands for.
func Named(name string) (checks []Check) {
	for _, c := range Checks {
		if c.Name == name || slices.Contains(c.Passes, name) {
			checks = append(checks, c)
		}
	}
	return checks
}

// CheckNames lists the checks in alphabetical order.
func CheckNames() (names []string) {
	for _, c := range Checks {
		names = append(names, c.Name)
	}
	slices.Sort(names)
	return names
}

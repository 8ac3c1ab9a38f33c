package report

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
)

// A Pass is an analysis as its users see it.
type Pass struct {
	Name   string
	Doc    string // the text of its doc.go, which has a section for each check
	Checks []Check
}

// A Check is a kind of finding. Its name is the category of a diagnostic. Several passes may declare the same check, if
// their declarations are identical.
type Check struct {
	Name    string
	Summary string
	OptIn   bool // the check is off by default

	// Witnessed is set if each finding shows one path to a fault. The findings of other checks hold on every path.
	Witnessed bool

	// Rank says which check reports a fault that several see: the one with the lowest rank, which is the most
	// informative. Causes are below 100, decided conditions in the 100s, useless stores in the 200s, code that is only
	// redundant in the 300s, and witnessed checks above, since a proof says more.
	Rank int

	// Replaces names the checks of other linters whose suppression comments
	// also silence this one.
	Replaces []string

	// Family is shared by checks that can each prove the same fault. Which of them reports it may change as the
	// analyses grow, so a directive that names one of them silences them all.
	Family string

	Passes []string // the passes that declare it; a [Catalogue] fills this in
}

// A Severity says how grave a finding is, in SARIF's words.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Severity returns the severity that follows from the rank: a cause is an error, code that is only redundant is a note,
// and the rest are warnings.
func (c Check) Severity() Severity {
	switch c.Rank / 100 {
	case 0: // a cause
		return Error
	case 3: // redundant code
		return Note
	}
	return Warning
}

// Suppression is the name of the check, and of the pass, that examines directives: the comments that silence findings.
const Suppression = "suppression"

// suppressionRank is the rank of the suppression check, and is above every other rank.
const suppressionRank = 1000

// A Catalogue lists the passes of a suite and their checks. It never changes.
type Catalogue struct {
	Checks    []Check  // by rank
	PassNames []string // in the order that they are presented, with [Suppression] last

	docs map[string]string // by pass
}

// NewCatalogue returns the catalogue of the given passes and the suppression pass. It panics if two passes declare a
// check in different ways.
func NewCatalogue(passes ...Pass) *Catalogue {
	suppression := Pass{Suppression, suppressionDoc, []Check{{
		Name: Suppression, Rank: suppressionRank, Summary: "a suppression comment is malformed or suppresses nothing",
	}}}
	c := &Catalogue{docs: map[string]string{}}
	for _, p := range append(slices.Clip(passes), suppression) {
		c.PassNames = append(c.PassNames, p.Name)
		c.docs[p.Name] = p.Doc
		for _, check := range p.Checks {
			c.add(p.Name, check)
		}
	}
	slices.SortFunc(c.Checks, func(a, b Check) int { return cmp.Or(a.Rank-b.Rank, strings.Compare(a.Name, b.Name)) })
	return c
}

// add records that pass declares check.
func (c *Catalogue) add(pass string, check Check) {
	known := c.Check(check.Name)
	if known == nil {
		check.Passes = []string{pass}
		c.Checks = append(c.Checks, check)
		return
	}
	check.Passes = known.Passes
	if !reflect.DeepEqual(check, *known) {
		panic("the passes " + known.Passes[0] + " and " + pass + " declare " + check.Name + " differently")
	}
	known.Passes = append(known.Passes, pass)
	slices.Sort(known.Passes)
}

// Check returns the check of that name, or nil.
func (c *Catalogue) Check(name string) *Check {
	for i := range c.Checks {
		if c.Checks[i].Name == name {
			return &c.Checks[i]
		}
	}
	return nil
}

// Named returns the checks that the name of a check or of a pass stands for.
func (c *Catalogue) Named(name string) (checks []Check) {
	for _, check := range c.Checks {
		if check.Name == name || slices.Contains(check.Passes, name) {
			checks = append(checks, check)
		}
	}
	return checks
}

// CheckNames lists the checks in alphabetical order.
func (c *Catalogue) CheckNames() (names []string) {
	for _, check := range c.Checks {
		names = append(names, check.Name)
	}
	slices.Sort(names)
	return names
}

package report

import (
	"slices"
	"strings"
)

// A Check is a kind of finding. Its name is the category of a diagnostic.
type Check struct {
	Name    string
	Passes  []string
	Summary string
	OptIn   bool

	// Replaces names the checks of other linters whose suppression comments
	// also silence this one.
	Replaces []string
}

// Suppression is the name of the check, and of the pass, that examines directives.
const Suppression = "suppression"

func check(name, passes, summary, replaces string) Check {
	return Check{Name: name, Passes: strings.Fields(passes), Summary: summary, Replaces: strings.Fields(replaces)}
}

func optIn(c Check) Check {
	c.OptIn = true
	return c
}

// Checks is the catalogue. When several checks see one fault, the one that
// comes first here reports it, so the more telling ones lead.
var Checks = []Check{
	check("stuckloop", "reachdefs", "nothing in the loop changes its condition", "SA4008 SA5002 staticcheck"),
	check("nilerror", "nilflow", "a nil error is passed on in place of the one that failed", "nilnesserr nilerr"),
	check("mustpanic", "nilflow valuerange", "this operation panics whenever it is reached", "nilness govet SA5000 SA5010 SA5011 staticcheck"),
	check("nilcond", "nilflow", "this nil test or type test is already decided", "nilness govet SA4020 SA4022 SA4023 SA4031 SA5011 staticcheck"),
	check("constcond", "constprop", "constants decide this condition or case", ""),
	check("repeatcond", "availexpr", "the same test was already decided on every path here", "SA4014 staticcheck"),
	check("rangecond", "valuerange", "ranges or lengths decide this condition", "SA4003 SA4024 staticcheck"),
	check("samestore", "availexpr", "the place already holds this value", "ineffassign wastedassign SA4006 staticcheck"),
	check("deadparam", "liveness", "a parameter is overwritten before it is read", "SA4009 staticcheck"),
	check("deadstore", "liveness", "the value assigned to a local variable is never read", "ineffassign wastedassign SA4006 SA4010 staticcheck"),
	check("lostwrite", "liveness", "a write to a part of a local copy is never read", "unusedwrite govet SA4005 staticcheck"),
	check("shadowed", "reachdefs", "a variable is still zero because an inner := took its assignment", "shadow govet"),
	check("lasterror", "reachdefs", "each round of a loop overwrites the error unread", ""),
	check("faintvar", "liveness", "a variable is used only to update itself", "SA4010 staticcheck"),
	check("doublestore", "verybusy", "a store to shared memory is replaced before anything can see it", ""),
	check("constloss", "constprop", "an expression is constant although its operands differ by path", ""),
	optIn(check("recomputed", "availexpr", "a variable already holds this costly value", "")),
	optIn(check("hoistable", "verybusy", "every branch computes the same costly value", "")),
	check(Suppression, Suppression, "a suppression comment is malformed or suppresses nothing", ""),
}

// PassNames lists the passes in the order that they are presented.
var PassNames = []string{"liveness", "reachdefs", "availexpr", "verybusy", "constprop", "valuerange", "nilflow", Suppression}

func rank(name string) int {
	return slices.IndexFunc(Checks, func(c Check) bool { return c.Name == name })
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

// A Selection is a set of enabled checks. The zero Selection is the default one.
// It implements flag.Value.
type Selection struct {
	text    string
	enabled map[[2]string]bool // by pass and check
}

// Enabled reports whether pass should report check.
func (s *Selection) Enabled(pass, check string) bool {
	if s.enabled == nil {
		return !Checks[rank(check)].OptIn
	}
	return s.enabled[[2]string{pass, check}]
}

// Runs reports whether pass has an enabled check.
func (s *Selection) Runs(pass string) bool {
	return slices.ContainsFunc(Named(pass), func(c Check) bool { return s.Enabled(pass, c.Name) })
}

func (s *Selection) String() string {
	if s == nil || s.enabled == nil {
		return "default"
	}
	return s.text
}

// Set reads a comma-separated list from left to right. A list that begins by
// taking something away starts from the default checks.
func (s *Selection) Set(list string) error {
	enabled := map[[2]string]bool{{Suppression, Suppression}: true}
	items := strings.Split(list, ",")
	if strings.HasPrefix(strings.TrimSpace(list), "-") {
		items = append([]string{"default"}, items...)
	}
	for _, item := range items {
		name, remove := strings.CutPrefix(strings.TrimSpace(item), "-")
		known := false
		for _, c := range Checks {
			for _, pass := range c.Passes {
				if name == "all" || name == c.Name || name == "default" && !c.OptIn || name == pass {
					enabled[[2]string{pass, c.Name}], known = !remove, true
				}
			}
		}
		if !known {
			return UnknownCheck(name, "default", "all")
		}
	}
	*s = Selection{list, enabled}
	return nil
}

// Fingerprint is the same for any two selections that enable the same checks.
func (s *Selection) Fingerprint() string {
	var enabled []string
	for _, c := range Checks {
		for _, pass := range c.Passes {
			if s.Enabled(pass, c.Name) {
				enabled = append(enabled, pass+"."+c.Name)
			}
		}
	}
	return strings.Join(enabled, ",")
}

// KeepPasses disables the checks of every pass for which keep is false.
func (s *Selection) KeepPasses(keep func(pass string) bool) {
	enabled := map[[2]string]bool{}
	for _, c := range Checks {
		for _, pass := range c.Passes {
			enabled[[2]string{pass, c.Name}] = s.Enabled(pass, c.Name) && keep(pass)
		}
	}
	*s = Selection{s.String(), enabled}
}

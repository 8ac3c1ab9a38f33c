package report

import (
	"slices"
	"strings"
)

// A Selection is a set of enabled checks. The zero Selection is the default one.
// It implements flag.Value.
type Selection struct {
	text    string
	enabled map[[2]string]bool // by pass and check
}

// Enabled reports whether pass should report check.
func (s *Selection) Enabled(pass, check string) bool {
	if s.enabled == nil {
		return !checkNamed(check).OptIn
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
				inGroup := name == "all" || name == "default" && !c.OptIn
				if inGroup || name == c.Name || name == pass {
					enabled[[2]string{pass, c.Name}] = !remove
					known = true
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

// FollowsPaths reports whether a witnessed check is enabled, so that summaries are needed.
func (s *Selection) FollowsPaths() bool {
	return slices.ContainsFunc(Checks, func(c Check) bool { return c.Witnessed && s.Enabled(c.Passes[0], c.Name) })
}

// CountsHabits reports whether an enabled check needs the habits in the summaries.
func (s *Selection) CountsHabits() bool {
	return slices.ContainsFunc(Checks, func(c Check) bool { return c.AsksHabits && s.Enabled(c.Passes[0], c.Name) })
}

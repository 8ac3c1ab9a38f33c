package report

import (
	"slices"
	"strings"
)

// A Selection is a set of enabled checks from one catalogue. It implements flag.Value.
type Selection struct {
	catalogue *Catalogue
	text      string // the list that it was set from

	// enabled is nil for the default checks. The map is never changed, so copies of a Selection are independent.
	enabled map[passCheck]bool
}

// A passCheck is a check as one pass reports it. Passes that share a check can be switched off one by one.
type passCheck struct{ pass, check string }

// Default returns the selection of all the checks that are not opt-in.
func (c *Catalogue) Default() Selection { return Selection{catalogue: c} }

// Catalogue returns the catalogue that s selects from.
func (s *Selection) Catalogue() *Catalogue { return s.catalogue }

// Enabled reports whether pass should report check.
func (s *Selection) Enabled(pass, check string) bool {
	if s.enabled == nil {
		return !s.catalogue.Check(check).OptIn
	}
	return s.enabled[passCheck{pass, check}]
}

// Runs reports whether pass has an enabled check.
func (s *Selection) Runs(pass string) bool {
	return slices.ContainsFunc(s.catalogue.Named(pass), func(c Check) bool { return s.Enabled(pass, c.Name) })
}

// String returns the list that s was set from.
func (s *Selection) String() string {
	if s == nil || s.enabled == nil {
		return "default"
	}
	return s.text
}

// Set reads a comma-separated list from left to right. A list that begins by taking something away starts from the
// default checks. An item is a check, a pass, "default" or "all", and -item takes it away. The suppression check is on
// unless it is taken away.
func (s *Selection) Set(list string) error {
	enabled := map[passCheck]bool{{Suppression, Suppression}: true}
	items := strings.Split(list, ",")
	if strings.HasPrefix(strings.TrimSpace(list), "-") {
		items = append([]string{"default"}, items...)
	}
	for _, item := range items {
		name, remove := strings.CutPrefix(strings.TrimSpace(item), "-")
		known := false
		for _, c := range s.catalogue.Checks {
			for _, pass := range c.Passes {
				inGroup := name == "all" || name == "default" && !c.OptIn
				if inGroup || name == c.Name || name == pass {
					enabled[passCheck{pass, c.Name}] = !remove
					known = true
				}
			}
		}
		if !known {
			return s.catalogue.UnknownCheck(name, "default", "all")
		}
	}
	*s = Selection{s.catalogue, list, enabled}
	return nil
}

// Fingerprint returns a string that is the same for any two selections that enable the same checks.
func (s *Selection) Fingerprint() string {
	var enabled []string
	for _, c := range s.catalogue.Checks {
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
	enabled := map[passCheck]bool{}
	for _, c := range s.catalogue.Checks {
		for _, pass := range c.Passes {
			enabled[passCheck{pass, c.Name}] = s.Enabled(pass, c.Name) && keep(pass)
		}
	}
	*s = Selection{s.catalogue, s.String(), enabled}
}

package output

import (
	"slices"

	"github.com/mfplint/mfplint/internal/report"
)

// Rules describes the checks to the formats that name a severity or list the rules.
type Rules struct {
	*report.Catalogue
	Severities map[string]report.Severity // the severities that the project overrides, by check
}

func (r Rules) severityOf(check string) report.Severity {
	if chosen, ok := r.Severities[check]; ok {
		return chosen
	}
	return r.Check(check).Severity()
}

func (r Rules) indexOf(check string) int {
	return slices.IndexFunc(r.Checks, func(c report.Check) bool { return c.Name == check })
}

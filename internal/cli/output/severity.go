package output

import (
	"slices"

	"github.com/mfplint/mfplint/internal/report"
)

// Severities holds those that the project has changed, by check.
type Severities map[string]report.Severity

func (s Severities) of(check string) report.Severity {
	if chosen, ok := s[check]; ok {
		return chosen
	}
	return report.Checks[indexOf(check)].Severity()
}

func indexOf(check string) int {
	return slices.IndexFunc(report.Checks, func(c report.Check) bool { return c.Name == check })
}

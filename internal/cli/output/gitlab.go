package output

import (
	"encoding/json"
	"io"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/report"
)

// The part of GitLab's Code Quality report that it requires.
type (
	gitlabIssue struct {
		Description string         `json:"description"`
		Check       string         `json:"check_name"`
		Fingerprint string         `json:"fingerprint"`
		Severity    string         `json:"severity"`
		Location    gitlabLocation `json:"location"`
	}
	gitlabLocation struct {
		Path  string      `json:"path"`
		Lines gitlabLines `json:"lines"`
	}
	gitlabLines struct {
		Begin int `json:"begin"`
	}
)

var gitlabSeverities = map[report.Severity]string{report.Error: "major", report.Warning: "minor", report.Note: "info"}

// GitLab writes the findings as a Code Quality report.
func GitLab(w io.Writer, findings []record.Finding, files *Files, rules Rules) error {
	issues := []gitlabIssue{}
	roots := []*checkout{files.inCheckout()}
	for _, f := range findings {
		location := gitlabLocation{files.pathFrom(roots, f.Start.Filename), gitlabLines{max(f.Start.Line, 1)}}
		severity := gitlabSeverities[rules.severityOf(f.Check)]
		issues = append(issues, gitlabIssue{f.Message, f.Check, f.Fingerprint, severity, location})
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(issues)
}

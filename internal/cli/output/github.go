package output

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/report"
)

var (
	escapeData     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	escapeProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

var githubLevels = map[report.Severity]string{report.Error: "error", report.Warning: "warning", report.Note: "notice"}

// GitHub writes a workflow command for each finding, error and notice, which GitHub Actions shows as an annotation.
func GitHub(w io.Writer, result *record.Result, files *Files, rules Rules) {
	// Annotations are placed from the root of the checkout, wherever the job runs.
	roots := []*checkout{checkoutAt(os.Getenv("GITHUB_WORKSPACE")), files.inCheckout()}
	annotate := func(level, title string, span record.Span) {
		place := ""
		if span.Start.IsValid() {
			path := files.pathFrom(roots, span.Start.Filename)
			place = "file=" + escapeProperty.Replace(path) + "," + files.extent(span) + ","
		}
		fmt.Fprintf(w, "::%s %stitle=%s::%s\n",
			level, place, escapeProperty.Replace(title), escapeData.Replace(span.Message))
	}
	for _, f := range result.Findings {
		annotate(githubLevels[rules.severityOf(f.Check)], "mfplint ("+f.Check+")", f.Span)
	}
	for _, message := range result.Errors {
		annotate("error", "mfplint", files.spanOfMessage(message))
	}
	for _, message := range result.Notices {
		annotate("notice", "mfplint", files.spanOfMessage(message))
	}
}

// pathFrom returns name relative to the first of the roots that holds it.
func (f *Files) pathFrom(roots []*checkout, name string) string {
	for _, root := range roots {
		path, inside := root.path(name)
		if inside {
			return filepath.ToSlash(path)
		}
	}
	return filepath.ToSlash(f.Path(name))
}

// extent returns the properties of an annotation that give the lines and columns of span.
func (f *Files) extent(span record.Span) string {
	start, end := span.Start, span.End
	extent := fmt.Sprintf("line=%d,col=%d,endLine=%d", start.Line, f.characterColumn(start), max(end.Line, start.Line))
	if end.Line == start.Line {
		extent += fmt.Sprintf(",endColumn=%d", f.characterColumn(end))
	}
	return extent
}

// spanOfMessage converts an error or notice to a span, whose start is invalid if the message has no position.
func (f *Files) spanOfMessage(message string) record.Span {
	at, text := record.Locate(message)
	if !filepath.IsAbs(at.Filename) {
		at.Filename = filepath.Join(f.Dir, at.Filename)
	}
	return record.Span{Start: at, Message: f.Shorten(text)}
}

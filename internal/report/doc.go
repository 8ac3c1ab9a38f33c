package report

import "strings"

const suppressionDoc = `Package suppression reports suppression comments that are wrong or useless.

# suppression

A directive is reported if it names an unknown check, gives no reason, or
suppresses nothing although its check ran.

	//mfplint:ignore deadstor kept for the debugger
	last = n

A malformed directive suppresses nothing. The comments of other linters are
honoured but never reported. This check stays on under any -checks list that
does not take it away.
`

// docText returns the package comment of a pass, without the comment markers.
func docText(pass string) string {
	if pass == Suppression {
		return suppressionDoc
	}
	var text strings.Builder
	for line := range strings.Lines(strings.ReplaceAll(passes[pass].Doc, "\r\n", "\n")) {
		if line, ok := strings.CutPrefix(line, "//"); ok {
			text.WriteString(strings.TrimPrefix(line, " "))
		}
	}
	return text.String()
}

// PassDoc returns the help text of a pass, which starts with a summary such as
// "reports values that are never read".
func PassDoc(pass string) string { return strings.TrimPrefix(docText(pass), "Package "+pass+" ") }

// CheckDoc returns the sections that the passes have on c, in doc comment syntax.
func CheckDoc(c Check) string {
	var sections []string
	for _, pass := range c.Passes {
		_, section, _ := strings.Cut(docText(pass), "\n# "+c.Name+"\n\n")
		section, _, _ = strings.Cut(section, "\n# ")
		sections = append(sections, section)
	}
	return strings.Join(sections, "\n")
}

// PassSummary returns the first sentence of [PassDoc].
func PassSummary(pass string) string {
	summary, _, _ := strings.Cut(PassDoc(pass), "\n")
	return summary
}

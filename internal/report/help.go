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
func CheckDoc(c Check) string { return strings.Join(sectionsOn(c), "\n") }

// CheckDescription returns the first paragraphs of those sections, on one line.
func CheckDescription(c Check) string {
	var words []string
	for _, section := range sectionsOn(c) {
		paragraph, _, _ := strings.Cut(section, "\n\n")
		words = append(words, strings.Fields(paragraph)...)
	}
	return strings.Join(words, " ")
}

func sectionsOn(c Check) (sections []string) {
	for _, pass := range c.Passes {
		_, section, _ := strings.Cut(docText(pass), "\n# "+c.Name+"\n\n")
		section, _, _ = strings.Cut(section, "\n# ")
		sections = append(sections, section)
	}
	return sections
}

// PassSummary returns the first sentence of [PassDoc].
func PassSummary(pass string) string {
	summary, _, _ := strings.Cut(PassDoc(pass), "\n")
	return summary
}

const catalogueURL = "https://github.com/mfplint/mfplint/blob/HEAD/docs/checks.md"

// CheckURL returns the address of a check's section in the documentation.
func CheckURL(name string) string { return catalogueURL + "#" + name }

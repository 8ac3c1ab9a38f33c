package report

import "strings"

// This file cuts the help texts out of the doc.go of each pass, which has a section headed "# name" for each check.

// suppressionDoc stands in for the doc.go that the suppression pass does not have.
const suppressionDoc = `// Package suppression reports suppression comments that are wrong or useless.
//
// # suppression
//
// A directive is reported if it names an unknown check, gives no reason, or
// suppresses nothing although its check ran.
//
//	//mfplint:ignore deadstor kept for the debugger
//	last = n
//
// A malformed directive suppresses nothing. The comments of other linters are
// honoured but never reported. This check stays on under any -checks list that
// does not take it away.
`

// docText returns the package comment of a pass, without the comment markers.
func (c *Catalogue) docText(pass string) string {
	var text strings.Builder
	for line := range strings.Lines(strings.ReplaceAll(c.docs[pass], "\r\n", "\n")) {
		if line, ok := strings.CutPrefix(line, "//"); ok {
			text.WriteString(strings.TrimPrefix(line, " "))
		}
	}
	return text.String()
}

// PassDoc returns the help text of a pass, which starts with a summary such as
// "reports values that are never read".
func (c *Catalogue) PassDoc(pass string) string {
	return strings.TrimPrefix(c.docText(pass), "Package "+pass+" ")
}

// CheckDoc returns the sections that the passes have on a check, in doc comment syntax.
func (c *Catalogue) CheckDoc(check Check) string { return strings.Join(c.sectionsOn(check), "\n") }

// CheckDescription returns the first paragraph of each section of [Catalogue.CheckDoc], all on one line.
func (c *Catalogue) CheckDescription(check Check) string {
	var words []string
	for _, section := range c.sectionsOn(check) {
		paragraph, _, _ := strings.Cut(section, "\n\n")
		words = append(words, strings.Fields(paragraph)...)
	}
	return strings.Join(words, " ")
}

// sectionsOn returns the section on check from the documentation of each pass that declares it.
func (c *Catalogue) sectionsOn(check Check) (sections []string) {
	for _, pass := range check.Passes {
		_, section, _ := strings.Cut(c.docText(pass), "\n# "+check.Name+"\n\n")
		section, _, _ = strings.Cut(section, "\n# ")
		sections = append(sections, section)
	}
	return sections
}

// CatalogueURL is the address of the documentation of all the checks.
const CatalogueURL = "https://github.com/mfplint/mfplint/blob/HEAD/docs/checks.md"

// CheckURL returns the address of a check's section in the documentation.
func CheckURL(name string) string { return CatalogueURL + "#" + name }

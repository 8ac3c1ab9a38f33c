package output

import (
	"fmt"
	"go/token"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// A Style says how much a text listing shows.
type Style struct {
	Excerpts bool // the source lines, with the evidence marked
	Colour   bool
	Context  int // if not negative, the number of plain source lines to show around each finding
}

// The parameters of the ANSI escape sequences that paint uses.
const bold, faint, red, cyan = "1", "2", "1;31", "36"

func (s Style) paint(code, text string) string {
	if !s.Colour {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// Printable replaces the control characters in text, with which a source file could steer a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Text writes one line for each finding, and whatever else the style asks for.
func Text(w io.Writer, findings []record.Finding, files *Files, style Style) {
	for _, f := range findings {
		at := f.Start
		at.Filename = Printable(files.Path(at.Filename))
		fmt.Fprintf(w, "%s %s %s\n",
			style.paint(bold, at.String()+":"), Printable(f.Message), style.paint(faint, "("+f.Check+")"))
		if style.Context >= 0 {
			for number := max(f.Start.Line-style.Context, 1); number <= f.End.Line+style.Context; number++ {
				line, ok := files.line(f.Start.Filename, number)
				if !ok {
					break
				}
				fmt.Fprintf(w, "%d\t%s\n", number, Printable(line))
			}
		} else if style.Excerpts {
			excerpt(w, f, files, style)
		}
	}
}

// A mark is a range of source to underline.
type mark struct {
	record.Span
	fault bool // the range is the finding itself, not evidence for it
}

// marks returns the ranges to underline for f: the steps of its witness in execution order or, if it has none, the
// finding and its evidence in source order.
func marks(f record.Finding) (all []mark) {
	for i, step := range f.Steps {
		step.Message = fmt.Sprintf("%d. %s", i+1, step.Message)
		all = append(all, mark{step, i == len(f.Steps)-1})
	}
	if all != nil {
		return all
	}
	all = []mark{{record.Span{Start: f.Start, End: f.End}, true}}
	for _, related := range f.Related {
		all = append(all, mark{related, false})
	}
	slices.SortStableFunc(all, func(a, b mark) int { return a.Start.Line - b.Start.Line })
	return all
}

// excerpt writes the source lines of f with its marks underlined.
func excerpt(w io.Writer, f record.Finding, files *Files, style Style) {
	var shown token.Position
	for _, span := range marks(f) {
		line, ok := files.line(span.Start.Filename, span.Start.Line)
		if !ok {
			continue
		}
		if span.Start.Line != shown.Line || span.Start.Filename != shown.Filename {
			fmt.Fprintf(w, "%s %s\n", style.paint(faint, fmt.Sprintf("%5d │", span.Start.Line)), expand(line))
		}
		shown = span.Start
		from := min(max(span.Start.Column-1, 0), len(line))
		to := len(line)
		if span.End.Line == span.Start.Line {
			to = min(max(span.End.Column-1, from), to)
		}
		length := max(columns(line[from:to]), 1)
		colour, stroke := cyan, "-"
		if span.fault {
			colour = red
			stroke = "^"
		}
		underline := style.paint(colour, strings.TrimSpace(strings.Repeat(stroke, length)+" "+Printable(span.Message)))
		indent := strings.Repeat(" ", columns(line[:from]))
		fmt.Fprintf(w, "%s %s%s\n", style.paint(faint, "      │"), indent, underline)
	}
	fmt.Fprintln(w)
}

// expand makes text printable, and replaces its tabs with spaces.
func expand(text string) string { return strings.ReplaceAll(Printable(text), "\t", "    ") }

// columns returns the width of text on a terminal.
func columns(text string) int { return uniseg.StringWidth(expand(text)) }

// Count writes n with a noun, as in "1 finding" or "2 findings".
func Count(n int, noun string) string {
	if n != 1 && strings.HasSuffix(noun, "x") {
		noun += "es"
	} else if stem, ok := strings.CutSuffix(noun, "y"); ok && n != 1 {
		noun = stem + "ies"
	} else if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

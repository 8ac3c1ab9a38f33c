package explain

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/mfplint/mfplint/internal/cli/output"
)

// Text writes the function with the facts or the path of one pass under its lines.
func (s *Subject) Text(w io.Writer, pass string) error {
	solution, err := s.solve(pass)
	if err != nil {
		return err
	}
	say := func(format string, args ...any) { fmt.Fprintln(w, output.Printable(fmt.Sprintf(format, args...))) }
	first := s.lineOf(solution.Func.Pos())
	last := s.lineOf(solution.Func.End())
	trail := s.trail(pass, solution)
	say("%s:%d: %s in %s, %s",
		s.file, first, pass, s.title(solution), cmp.Or(trail.Heading, "solved "+direction(solution)))
	if trail.Own != "" {
		say("its summary: %s", trail.Own)
	}
	say("")
	notes := s.notes(solution)
	for line := first; line <= min(last, len(s.lines)); line++ {
		code := strings.ReplaceAll(s.lines[line-1], "\t", "    ")
		margin := " "
		if trail.lines[line] {
			margin = ">"
		}
		say("%s", strings.TrimRight(fmt.Sprintf("%5d%s %s", line, margin, code), " "))
		// Notes line up with the code, which comes after 7 columns of line number and margin.
		indent := strings.Repeat(" ", 7+len(code)-len(strings.TrimLeft(code, " ")))
		for _, n := range notes[line] {
			if len(notes[line]) > 1 {
				say("%s  · %s", indent, n.Label)
			}
			say("%s  │ before  %s", indent, n.Before)
			say("%s  │ after   %s", indent, n.After)
		}
		for _, summary := range trail.summaries[line] {
			say("%s  │ %s", indent, summary)
		}
		for _, step := range trail.stepsAt(line) {
			say("%s  %v", indent, step)
		}
		for _, f := range s.findings {
			if s.lineOf(f.Node.Pos()) == line {
				say("%s  ! %s (%s)", indent, f.Message, f.Check)
			}
		}
	}
	rows := s.comparisons(solution)
	if rows != nil {
		say("")
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "line\texpression\tMFP\tAlgorithm 2\tMOP")
		for _, row := range rows {
			if row.Note != "" {
				row.MOP += "  ← " + row.Note
			}
			cells := fmt.Sprintf("%d\t%s\t%s\t%s\t%s", row.Line, row.Expr, row.MFP, row.Algorithm2, row.MOP)
			fmt.Fprintln(table, output.Printable(cells))
		}
		return table.Flush()
	}
	return nil
}

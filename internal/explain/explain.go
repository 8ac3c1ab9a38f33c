// Package explain shows the dataflow solution of one function as text, as a graph or as a page.
package explain

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/printer"
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
	"github.com/mfplint/mfplint/internal/suite/view"
)

// Passes lists the passes of a suite that can be explained.
func Passes(s *suite.Suite) (names []string) {
	for _, a := range s.Analyses {
		if a.Explain != nil || a.FollowsPaths() {
			names = append(names, a.Name)
		}
	}
	return names
}

// A Subject is the function that the user has asked about, with its findings.
type Subject struct {
	file     string    // as the user named it
	lines    []string  // the text of the file
	line     int       // the line that was asked about, from 1
	pos      token.Pos // the code that is meant on that line; the innermost function or closure around it is shown
	suite    *suite.Suite
	funcPass *interproc.Pass // fn with what is known of its callees, which linting it and showing a path need
	fn       *source.Func
	findings []*report.Finding
	focused  *report.Finding // the finding at the position, if any
}

// DefaultPass is the pass that reports on the line, or else liveness.
func (s *Subject) DefaultPass() string {
	if s.focused != nil {
		return s.focused.Pass()
	}
	return "liveness"
}

// solve returns the solution of the named pass for the function.
func (s *Subject) solve(name string) (solution *view.Solution, err error) {
	a := s.suite.Analysis(name)
	if !a.Takes(s.fn) {
		return nil, fmt.Errorf("%s is too large for %s (%d syntax nodes; the limit is %d)",
			s.fn.Name, name, s.fn.Size(), source.SizeLimit)
	}
	err = s.fn.Guard(func() {
		if a.Explain != nil {
			solution = a.Explain(s.fn, s.pos)
			return
		}
		f := s.witnessed(name)
		if f != nil {
			solution = view.OfPath(s.funcPass, s.pos, f.Witness)
		} else {
			solution = view.OfPath(s.funcPass, s.pos, nil)
		}
	})
	return solution, err
}

// A note is a statement with the facts before and after it. The statement may be split over several blocks.
type note struct {
	Label, Before, After string
	pos                  token.Pos
}

// notes returns the notes of all statements, by the line that they start on. A pass that follows paths has none.
func (s *Subject) notes(solution *view.Solution) map[int][]*note {
	if solution.Path != nil {
		return nil
	}
	byLine := map[int][]*note{}
	byNode := map[ast.Node]*note{}
	for _, block := range solution.Order {
		for _, stmt := range solution.Blocks[block].Statements {
			n := byNode[stmt.Node]
			if n == nil {
				n = &note{Label: s.label(stmt.Node), Before: stmt.Before, After: stmt.After, pos: stmt.Node.Pos()}
				line := s.lineOf(n.pos)
				if loop, ok := stmt.Node.(*ast.RangeStmt); ok {
					n.pos = loop.X.End() // its variables are set after its operand is evaluated
				}
				byNode[stmt.Node] = n
				byLine[line] = append(byLine[line], n)
			} else if stmt.After != view.Unreachable {
				n.After = stmt.After
			}
		}
	}
	for _, notes := range byLine {
		slices.SortStableFunc(notes, func(a, b *note) int { return int(a.pos - b.pos) })
	}
	return byLine
}

// label returns the start of a statement's text, short enough to name it by.
func (s *Subject) label(n ast.Node) string {
	const longest = 48
	if loop, ok := n.(*ast.RangeStmt); ok {
		return "next " + source.Text(cmp.Or(loop.Value, loop.Key, loop.X))
	}
	var printed strings.Builder
	_ = printer.Fprint(&printed, token.NewFileSet(), n)
	first, _, _ := strings.Cut(printed.String(), "\n")
	if _, ok := n.(*ast.ValueSpec); ok {
		first = "var " + first
	}
	text := []rune(strings.TrimSuffix(strings.Join(strings.Fields(first), " "), " {"))
	if len(text) > longest {
		return string(text[:longest]) + "…"
	}
	return string(text)
}

func direction(solution *view.Solution) string {
	if solution.Backward {
		return "backward"
	}
	return "forward"
}

// A comparison is one row of the table of solvers.
type comparison struct {
	Line                             int
	Expr, MFP, Algorithm2, MOP, Note string
}

func (s *Subject) comparisons(solution *view.Solution) (rows []comparison) {
	for _, c := range solution.Comparisons {
		row := comparison{s.lineOf(c.Expr.Pos()), source.Text(c.Expr), c.MFP, c.Algorithm2, c.MOP, ""}
		var joins []string
		for _, line := range c.LostAt {
			joins = append(joins, fmt.Sprint(line))
		}
		if len(joins) == 1 {
			row.Note = "they differ: lost at the join before line " + joins[0]
		} else if len(joins) > 1 {
			row.Note = "they differ: lost at the joins before lines " + report.List(joins, "and")
		} else if c.Differs {
			row.Note = "they differ: MFP lets a path through that cannot be taken"
		}
		rows = append(rows, row)
	}
	return rows
}

// title names the function that solution is for.
func (s *Subject) title(solution *view.Solution) string {
	if solution.Func != s.fn.Node {
		return "a closure in " + s.fn.Name
	}
	return s.fn.Name
}

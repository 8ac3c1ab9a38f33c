package explain

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite/view"
)

// This file shows the passes that follow paths. They have no facts to print, so the witness of a finding is marked on
// the source, with the summaries of the calls on it.

// witnessed returns the finding whose witness a pass shows: the finding at the position, or else the first of that pass
// in the same function or closure, or nil.
func (s *Subject) witnessed(pass string) *report.Finding {
	for _, f := range slices.Concat([]*report.Finding{s.focused}, s.findings) {
		if f == nil || f.Witness == nil {
			continue
		}
		if f.Pass() == pass && s.closureAt(f.Node.Pos()) == s.closureAt(s.pos) {
			return f
		}
	}
	return nil
}

// A step is a numbered point of a path.
type step struct {
	Number, Line int
	Block        int // -1 if no statement of the path holds the step
	Note         string
	Fault        bool
}

func (st step) String() string { return fmt.Sprintf("%d. %s", st.Number, st.Note) }

// A trail is a witness path in terms of source lines.
type trail struct {
	Heading string
	Own     string // the summary of the function itself
	Steps   []step

	lines     map[int]bool     // the lines that the path runs through
	summaries map[int][]string // the summaries of the callees, by the line of the call
}

// trail returns the trail of solution, which is empty for a pass that follows no paths.
func (s *Subject) trail(pass string, solution *view.Solution) (t trail) {
	path := solution.Path
	if path == nil {
		return t
	}
	t = trail{
		Heading: "no path to a fault", Own: strings.Join(path.Own, "; "),
		lines: map[int]bool{}, summaries: map[int][]string{},
	}
	for _, stmt := range path.Statements {
		t.lines[s.lineOf(stmt.Pos())] = true
	}
	for _, call := range path.Calls {
		line := s.lineOf(call.Pos)
		t.summaries[line] = append(t.summaries[line], call.Callee+": "+strings.Join(call.Summary, "; "))
	}
	f := s.witnessed(pass)
	if f != nil {
		t.Heading = fmt.Sprintf("the path to the %s at line %d", f.Check, s.lineOf(f.Node.Pos()))
		steps := f.Steps()
		for i, related := range steps {
			st := step{
				Number: i + 1, Line: s.lineOf(related.Pos), Block: s.blockAt(solution, related.Pos),
				Note: related.Message, Fault: i == len(steps)-1,
			}
			if st.Fault && st.Block < 0 { // the implicit return at the end of the function
				st.Block = path.Blocks[len(path.Blocks)-1]
			}
			t.Steps = append(t.Steps, st)
			t.lines[st.Line] = true
		}
	}
	return t
}

// blockAt returns the block of the path that has the innermost statement around pos, or else a statement on the same
// line, or -1.
func (s *Subject) blockAt(solution *view.Solution, pos token.Pos) int {
	found := -1
	size := token.NoPos
	for _, index := range solution.Path.Blocks {
		for _, stmt := range solution.Blocks[index].Statements {
			own := stmt.Node.End() - stmt.Node.Pos()
			isInner := size == 0 || own < size
			if isInner && source.Contains(stmt.Node, pos) {
				found = index
				size = own
			} else if found < 0 && s.lineOf(stmt.Node.Pos()) == s.lineOf(pos) {
				found = index
			}
		}
	}
	return found
}

func (t trail) stepsAt(line int) []step {
	return slices.DeleteFunc(slices.Clone(t.Steps), func(st step) bool { return st.Line != line })
}

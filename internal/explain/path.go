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

// witnessed returns the finding whose path a pass shows: the one at the position, or else its first in that function, or nil.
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
	Block        int // -1 if no statement of the path holds it
	Note         string
	Fault        bool
}

func (st step) String() string { return fmt.Sprintf("%d. %s", st.Number, st.Note) }

// A trail is a path by the lines of the source.
type trail struct {
	Heading string
	Own     string
	Steps   []step

	lines     map[int]bool
	summaries map[int][]string
}

// trail returns an empty one for a pass that follows no paths.
func (s *Subject) trail(pass string, solution *view.Solution) (t trail) {
	path := solution.Path
	if path == nil {
		return t
	}
	t = trail{Heading: "no path to a fault", Own: strings.Join(path.Own, "; "), lines: map[int]bool{}, summaries: map[int][]string{}}
	for _, stmt := range path.Statements {
		t.lines[s.lineOf(stmt.Pos())] = true
	}
	for _, call := range path.Calls {
		line := s.lineOf(call.Pos)
		t.summaries[line] = append(t.summaries[line], call.Callee+": "+strings.Join(call.Summary, "; "))
	}
	if f := s.witnessed(pass); f != nil {
		t.Heading = fmt.Sprintf("the path to the %s at line %d", f.Check, s.lineOf(f.Node.Pos()))
		steps := f.Steps()
		for i, related := range steps {
			st := step{i + 1, s.lineOf(related.Pos), s.blockAt(solution, related.Pos), related.Message, i == len(steps)-1}
			if st.Fault && st.Block < 0 { // a return that is not written
				st.Block = path.Blocks[len(path.Blocks)-1]
			}
			t.Steps = append(t.Steps, st)
			t.lines[st.Line] = true
		}
	}
	return t
}

// blockAt returns the block of the path whose statement holds pos, or else is on its line, or -1.
func (s *Subject) blockAt(solution *view.Solution, pos token.Pos) int {
	found, size := -1, token.NoPos
	for _, index := range solution.Path.Blocks {
		for _, stmt := range solution.Blocks[index].Statements {
			own := stmt.Node.End() - stmt.Node.Pos()
			if isInner := size == 0 || own < size; isInner && source.Contains(stmt.Node, pos) {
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

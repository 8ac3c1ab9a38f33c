package oracle

import (
	"fmt"
	"go/format"
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/suite/claim"
)

// This file applies mfplint's fixes to generated functions, the subjects, so that [Check] can test that each still
// compiles and behaves as before.

// A repair is the fixes of one function.
type repair struct {
	edits    []record.Edit
	passes   []string
	messages []string
	line     int // the line of the first fixed finding, counted from the start of the function
}

// repairs returns a repair for each function, with the first fix of each of its findings. As with -fix, a fix that
// overlaps an earlier fix is left out.
func repairs(subjects *listing, findings []record.Finding) []repair {
	all := make([]repair, len(subjects.lines))
	for _, f := range findings {
		function, line := subjects.locate(f.Start.Line)
		r := &all[function]
		if len(f.Fixes) == 0 || slices.ContainsFunc(f.Fixes[0].Edits, r.overlaps) {
			continue
		}
		if r.edits == nil {
			r.line = line
		}
		r.edits = append(r.edits, f.Fixes[0].Edits...)
		r.passes = append(r.passes, f.Pass)
		r.messages = append(r.messages, fmt.Sprintf("%s (%s, line %d)", f.Fixes[0].Message, f.Check, line))
	}
	return all
}

// overlaps reports whether edit conflicts with an edit of r. Equal edits conflict even if they only insert.
func (r *repair) overlaps(edit record.Edit) bool {
	return slices.ContainsFunc(r.edits, func(other record.Edit) bool {
		return edit == other || max(edit.Start, other.Start) < min(edit.End, other.End)
	})
}

// apply returns function i of subjects with its fixes, named F again. It fails if that does not parse.
func (r *repair) apply(subjects *listing, i int) (string, error) {
	done := subjects.offsets[i]
	end := len(subjects.text)
	if i+1 < len(subjects.offsets) {
		end = subjects.offsets[i+1]
	}
	var text []byte
	slices.SortStableFunc(r.edits, func(a, b record.Edit) int { return a.Start - b.Start })
	for _, edit := range r.edits {
		if edit.Start < done || edit.End > end {
			return "", fmt.Errorf("the edit at offset %d is out of place", edit.Start)
		}
		text = append(append(text, subjects.text[done:edit.Start]...), edit.New...)
		done = edit.End
	}
	text, err := format.Source(append(text, subjects.text[done:end]...))
	return strings.Replace(string(text), fmt.Sprint("func F", i), "func F", 1), err
}

// claim returns the claim that the fixes of function i make, with the reasons to doubt it appended to its text.
func (r *repair) claim(kind claim.Kind, i int, doubts ...string) Planted {
	passes := slices.Compact(slices.Sorted(slices.Values(r.passes)))
	return Planted{
		Kind: kind, Pass: strings.Join(passes, " or "), Function: i, Position: token.Position{Line: r.line},
		Text: strings.Join(slices.Concat(r.messages, doubts), "; "),
	}
}

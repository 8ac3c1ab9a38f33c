package hazards

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// boundsPaths runs boundspath from each call that returns a position or -1, as strings.Index does, and from each branch
// on a length.
func (s *search) boundsPaths() {
	if !slices.ContainsFunc(s.f.Values, isAccess) {
		return
	}
	for v := range s.f.Steps(valueflow.Binary, valueflow.Call) {
		if v.Op == valueflow.Call && v.Model().Has(model.Position) {
			s.searchResult(v)
		} else if sequence, other := lengthTest(v); sequence != nil && v.IsCondition() {
			s.lengthTested(v, sequence, other)
		}
	}
}

// isAccess reports whether v is an index or slice expression in the source that can be out of bounds.
func isAccess(v *valueflow.Value) bool {
	hasBounds := v.Op == valueflow.Slice && !v.IsWholeSlice()
	return v.Pos.IsValid() && (v.Op == valueflow.Index || hasBounds)
}

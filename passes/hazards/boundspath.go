package hazards

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// This file starts the check boundspath, which reports an index or slice expression that is out of bounds on some path.
// One half, in notfound.go, finds the -1 of a failed search in use as an index or bound:
//
//	colon := strings.Index(address, ":")
//	return address[:colon] // panics if there is no colon
//
// The other, in lengthtest.go and toolate.go, finds a test of a length that admits too much, or comes too late:
//
//	if len(fields) >= 3 {
//		use(fields[3]) // panics for a length of 3
//	}

// boundsPaths runs boundspath from each call that returns a position or -1, as strings.Index does, and from each branch
// on a length.
func (s *search) boundsPaths() {
	if !slices.ContainsFunc(s.f.Values, isAccess) {
		return
	}
	for v := range s.f.Steps(valueflow.Binary, valueflow.Call) {
		if v.Op == valueflow.Call && v.Model().Has(model.Position) {
			s.followNotFound(v)
			continue
		}
		sequence, comparand := lengthTest(v) // fields and 3, for len(fields) >= 3
		if sequence != nil && v.IsCondition() {
			s.followLengthTest(v, sequence, comparand)
		}
	}
}

// isAccess reports whether v is an index or slice expression in the source that can be out of bounds.
func isAccess(v *valueflow.Value) bool {
	hasBounds := v.Op == valueflow.Slice && !v.IsWholeSlice()
	return v.Pos.IsValid() && (v.Op == valueflow.Index || hasBounds)
}

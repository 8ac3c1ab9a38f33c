package hazards

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// lengthTest returns the two operands if v is a comparison in the source of len(sequence) with other, and otherwise
// nils.
func lengthTest(v *valueflow.Value) (sequence, other *valueflow.Value) {
	if !v.IsComparison() || !v.Pos.IsValid() {
		return nil, nil
	}
	for i, arg := range v.Args {
		if arg.Op == valueflow.Len {
			return arg.Args[0], v.Args[1-i]
		}
	}
	return nil, nil
}

// A shortfall is the phase of the machine in [search.lengthTested]: the least length that the test admits on the edge
// taken.
type shortfall struct{ length monotone.Bound }

// lengthTested follows a sequence from both edges of a test of its length, and reports the first access that the test
// admits but that fails.
func (s *search) lengthTested(test, sequence, other *valueflow.Value) {
	accessesIt := func(v *valueflow.Value) bool { return isAccess(v) && v.Args[0] == sequence }
	if !slices.ContainsFunc(s.f.Values, accessesIt) {
		return
	}
	if other.Op == valueflow.Const {
		s.lengthTestedTooLate(test, sequence)
	}
	m := paths.Machine[shortfall]{Origin: test.Block, Ranges: true}
	m.Edge = func(e monotone.Edge, t *paths.Track[shortfall]) {
		branch := s.f.Blocks[e.From].Branch
		switch {
		case !t.Started && e.From == test.Block.Index:
			t.Start(sequence)
			t.Learn(branch.Teaches[e.Index])
			t.Phase = shortfall{ranges.Of(sequence, t.Facts.Ranges).Lo}
		case !t.Started:
		case s.f.Flow.Retreats(e), branch != nil && isOpaqueTest(s.f, branch.Cond, &t.Subject):
			// The next iteration, or a further test of the sequence, may rule out the length.
			t.Stop()
		}
	}
	m.Step = func(v *valueflow.Value, t *paths.Track[shortfall]) {
		if t.Started && accessesIt(v) && s.isAdmitted(v, other, t) {
			t.Raise(fails)
			t.Stop()
		}
	}
	run := paths.Search(s.x, m, paths.OfKind[shortfall](fails))
	for _, a := range run.Alarms {
		w := run.Witness(a)
		access, _ := s.f.Operation(a.Step).(ast.Expr)
		if w == nil || access == nil {
			continue
		}
		s.reportAdmitted(a, w, access, test, other.Op == valueflow.Const)
		return
	}
}

// reportAdmitted reports an access that fails at the limit of test, which compares the length with a constant or else
// an index.
func (s *search) reportAdmitted(
	a paths.Alarm[shortfall], w *paths.Witness, access ast.Expr, test *valueflow.Value, withConstant bool,
) {
	// Each further branch on the path may imply a greater length, in a way that the ranges do not show.
	allowedTurns := 2
	if withConstant && a.Step.Op == valueflow.Index {
		allowedTurns = 1
	}
	idiom := len(w.Turns) > allowedTurns
	if s.r.Skips(idiom) {
		return
	}
	d, _ := s.add("boundspath", w, idiom)
	line := evidence.Path(d, w, s.f.Operation(test), "this test admits the length")
	if withConstant {
		d.Say("%s panics for a length of %v, which the test at %s admits", evidence.Brief(access), a.Phase.length, line)
	} else {
		d.Say("%s can be one past the end: the index has moved on since the test at %s", evidence.Brief(access), line)
	}
}

// isOpaqueTest reports whether cond depends on the subject, and so may say something that ranges do not learn, such as
// that its length is even.
func isOpaqueTest(f *valueflow.Trace, cond *valueflow.Value, subject *paths.Aliases) bool {
	const maxDepth = 3 // levels of operands
	var mentions func(v *valueflow.Value, depth int) bool
	mentions = func(v *valueflow.Value, depth int) bool {
		if call, _ := f.Producer(v); call != nil {
			return subject.Among(call.Event())
		}
		if subject.Has(v) {
			return true
		}
		looksInside := depth > 0 && v.Op != valueflow.Phi
		return looksInside && slices.ContainsFunc(v.Args, func(arg *valueflow.Value) bool {
			return arg != nil && mentions(arg, depth-1)
		})
	}
	return mentions(cond, maxDepth)
}

// isAdmitted reports whether the access v fails at the limit that a comparison of the length with other has set.
func (s *search) isAdmitted(v, other *valueflow.Value, t *paths.Track[shortfall]) bool {
	if other.Op != valueflow.Const {
		return s.isOnePastEnd(v, other, t.Facts.Ranges)
	}
	length := ranges.Of(v.Args[0], t.Facts.Ranges)
	isLimit := length.Lo == t.Phase.length && length.Lo.Sign() > 0 && !length.IsPoint()
	// A test for emptiness does not say that one element is enough, unless the code counts from the end.
	isVariable := func(bound *valueflow.Value) bool { return bound != nil && bound.Op != valueflow.Const }
	countsFromEnd := slices.ContainsFunc(v.Args[1:], isVariable)
	if !isLimit || length.Lo == monotone.Signed(1) && !countsFromEnd {
		return false
	}
	return failsAtLength(v, length.Lo, t.Facts.Ranges)
}

// isOnePastEnd reports whether the index of v is a local variable that holds tested+1, and can equal the length.
func (s *search) isOnePastEnd(v, tested *valueflow.Value, e ranges.Env) bool {
	if v.Op != valueflow.Index {
		return false
	}
	x, k, isOffset := v.Args[1].Offset()
	isNext := isOffset && x == tested && k == 1
	index, _ := s.f.Operation(v).(*ast.IndexExpr)
	isStepped := isNext && index != nil && s.r.Func.Pkg.Local(index.Index) != nil
	return isStepped && ranges.Difference(v.Args[1], v.Args[0], e).Hi.Sign() == 0
}

// failsAtLength reports whether the access v is just out of bounds for a sequence of the given length.
func failsAtLength(v *valueflow.Value, length monotone.Bound, e ranges.Env) bool {
	sequence := v.Args[0]
	// atLimit returns the value of an index or bound at that length, and whether that value is known.
	atLimit := func(bound *valueflow.Value) (monotone.Bound, bool) {
		if bound.Op == valueflow.Const {
			return ranges.Of(bound, e).Lo, true
		}
		distance := ranges.Difference(bound, sequence, e)
		return length.Add(distance.Lo), distance.IsPoint()
	}
	if v.Op == valueflow.Index {
		i, known := atLimit(v.Args[1])
		return known && (i == length || i.Sign() < 0)
	}
	low := monotone.Signed(0)
	high := length
	knownLow := true
	knownHigh := true
	if v.Args[1] != nil {
		low, knownLow = atLimit(v.Args[1])
	}
	if v.Args[2] != nil {
		high, knownHigh = atLimit(v.Args[2])
	}
	if !knownLow || !knownHigh {
		return false
	}
	passesEnd := sequence.Class == valueflow.String && length.Less(high) // a slice may have the capacity
	return high.Less(low) || low.Sign() < 0 || passesEnd
}

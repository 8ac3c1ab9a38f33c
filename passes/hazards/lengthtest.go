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

// This file has the part of boundspath that starts from a test of the length of a sequence: a slice or a string. It
// seeks an access, which is an index or slice expression, that fails at the limit of what the test admits. If the test
// is against a constant, that limit is the least length:
//
//	if len(fields) >= 3 {
//		use(fields[3]) // panics for a length of 3
//	}
//
// If it is against an index, the limit is the last element:
//
//	for i := 0; i < len(args); i++ {
//		i++
//		use(args[i]) // one past the end
//	}
//
// To package ranges a sequence stands for its own length, so ranges.Of(s) is the range of len(s), and
// ranges.Difference(i, s) that of i - len(s). The Args of an access are the sequence, and then its index or its two
// bounds.

// lengthTest returns the two operands if v is a comparison in the source of len(sequence) with comparand, and otherwise
// nils.
func lengthTest(v *valueflow.Value) (sequence, comparand *valueflow.Value) {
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

// A leastLength is the phase of the machine in [search.followLengthTest]: the least length that the test admits on the
// edge taken.
type leastLength struct{ length monotone.Bound }

// followLengthTest follows a sequence from both edges of test, which compares its length with comparand, and reports
// the first access that fails at the limit of the test. It also has [search.findLateLengthTest] look for an index
// before the test. The block of test must branch on it.
func (s *search) followLengthTest(test, sequence, comparand *valueflow.Value) {
	accessesIt := func(v *valueflow.Value) bool { return isAccess(v) && v.Args[0] == sequence }
	if !slices.ContainsFunc(s.f.Values, accessesIt) {
		return
	}
	if comparand.Op == valueflow.Const {
		s.findLateLengthTest(test, sequence)
	}
	m := paths.Machine[leastLength]{Origin: test.Block, Ranges: true}
	m.Edge = func(e monotone.Edge, t *paths.Track[leastLength]) {
		branch := s.f.Blocks[e.From].Branch
		switch {
		case !t.Started && e.From == test.Block.Index:
			t.Start(sequence)
			// Edge runs before the facts learn from e, but the phase needs the length that the test leaves.
			t.Learn(branch.Teaches[e.Index])
			t.Phase = leastLength{ranges.Of(sequence, t.Facts.Ranges).Lo}
		case !t.Started:
		case s.f.Flow.Retreats(e), branch != nil && dependsOn(s.f, branch.Cond, &t.Subject):
			// The next iteration may rule out the least length. So may a further test of the sequence, in a way that
			// the ranges do not learn, as len(s)%2 == 0 does.
			t.Stop()
		}
	}
	m.Step = func(v *valueflow.Value, t *paths.Track[leastLength]) {
		if t.Started && accessesIt(v) && s.failsAtLimit(v, comparand, t) {
			t.Raise(fails)
			t.Stop()
		}
	}
	run := paths.Search(s.x, m, paths.OfKind[leastLength](fails))
	for _, a := range run.Alarms {
		w := run.Witness(a)
		access, _ := s.f.Operation(a.Step).(ast.Expr)
		if w == nil || access == nil {
			continue
		}
		s.reportAtLimit(a, w, access, test, comparand.Op == valueflow.Const)
		return
	}
}

// reportAtLimit reports an access that fails at the limit of test. withConstant says that test compares the length with
// a constant, and not with an index.
func (s *search) reportAtLimit(
	a paths.Alarm[leastLength], w *paths.Witness, access ast.Expr, test *valueflow.Value, withConstant bool,
) {
	// Each further branch on the path may imply a greater length, in a way that the ranges do not show. The test itself
	// is the first turn, and an index under a constant limit is allowed no other. The other forms are allowed one more,
	// since they typically follow a look at an element: args[i] == "-o" before i++, or s[0] == '"' before
	// s[1:len(s)-1].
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

// dependsOn reports whether cond is computed from a value in subject, or by a call that is given one.
func dependsOn(f *valueflow.Trace, cond *valueflow.Value, subject *paths.Aliases) bool {
	const maxDepth = 3 // levels of operands
	var mentions func(v *valueflow.Value, depth int) bool
	mentions = func(v *valueflow.Value, depth int) bool {
		if call, _ := f.Producer(v); call != nil {
			return subject.Among(call.Event())
		}
		if subject.Has(v) {
			return true
		}
		// Only one operand of a phi belongs to this path. If that one is the sequence, subject has the phi itself.
		looksInside := depth > 0 && v.Op != valueflow.Phi
		return looksInside && slices.ContainsFunc(v.Args, func(arg *valueflow.Value) bool {
			return arg != nil && mentions(arg, depth-1)
		})
	}
	return mentions(cond, maxDepth)
}

// failsAtLimit reports whether the access v fails at the limit that a comparison of the length with comparand has set.
func (s *search) failsAtLimit(v, comparand *valueflow.Value, t *paths.Track[leastLength]) bool {
	if comparand.Op != valueflow.Const {
		return s.isOnePastEnd(v, comparand, t.Facts.Ranges)
	}
	length := ranges.Of(v.Args[0], t.Facts.Ranges)
	// The least length must still be the one that the test has set. Zero is no limit, since it holds without any test.
	// And if only one length is possible, an access that fails always does, which is for mustpanic to report.
	isLimitOfTest := length.Lo == t.Phase.length && length.Lo.Sign() > 0 && !length.IsPoint()
	// A test for emptiness does not say that one element is enough, so s[1] after len(s) > 0 is silent. A variable
	// bound still counts: failsAtLength accepts it only if it counts from the end, as in s[1:len(s)-1].
	isVariable := func(bound *valueflow.Value) bool { return bound != nil && bound.Op != valueflow.Const }
	hasVariableBound := slices.ContainsFunc(v.Args[1:], isVariable)
	if !isLimitOfTest || length.Lo == monotone.Signed(1) && !hasVariableBound {
		return false
	}
	return failsAtLength(v, length.Lo, t.Facts.Ranges)
}

// isOnePastEnd reports whether the index of v is a local variable that holds tested+1, and can equal the length. The
// fault sought is a variable that has moved on since its test, as in i++; s[i]. So s[i+1] does not count.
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

// failsAtLength reports whether the access v is just out of bounds for a sequence of the given length. Each index or
// bound must be a constant, or lie at a fixed distance from the length, as len(s)-1 does.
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

package hazards

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

func (s *search) boundsPaths() {
	if !slices.ContainsFunc(s.f.Values, isAccess) {
		return
	}
	for v := range s.f.Steps(valueflow.Binary, valueflow.Call) {
		if v.Op == valueflow.Call && v.Contract().Has(contract.Position) {
			s.searchResult(v)
		} else if sequence, other := lengthTest(v); sequence != nil && v.Block.Branch != nil && v.Block.Branch.Cond == v {
			s.lengthTested(v, sequence, other)
		}
	}
}

func isAccess(v *valueflow.Value) bool {
	return v.Pos.IsValid() && (v.Op == valueflow.Index || v.Op == valueflow.Slice && !v.IsWholeSlice())
}

// lengthTest returns x and y if v is a comparison in the source of len(x) with y.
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

// A shortfall is the length that a test has admitted, at which an access fails.
type shortfall struct{ length monotone.Bound }

// lengthTested follows a sequence from both edges of a test of its length.
func (s *search) lengthTested(test, sequence, other *valueflow.Value) {
	if !slices.ContainsFunc(s.f.Values, func(v *valueflow.Value) bool { return isAccess(v) && v.Args[0] == sequence }) {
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
		case t.Started && (s.f.Flow.Retreats(e) || branch != nil && isUnread(s.f, branch.Cond, &t.Subject)):
			t.Stop()
		}
	}
	m.Step = func(v *valueflow.Value, t *paths.Track[shortfall]) {
		if t.Started && isAccess(v) && v.Args[0] == sequence && s.isAdmitted(v, other, t) {
			t.Raise(fails)
			t.Stop()
		}
	}
	run := paths.Find(s.x, m, paths.OfKind[shortfall](fails))
	for _, a := range run.Alarms {
		w := run.Witness(a)
		access, _ := s.f.Operation(a.Step).(ast.Expr)
		if w == nil || access == nil {
			continue
		}
		idiom := len(w.Turns) > 2 || other.Op == valueflow.Const && len(w.Turns) > 1 && a.Step.Op == valueflow.Index
		if s.r.Skips(idiom) {
			return
		}
		d, _ := s.add("boundspath", w, idiom)
		line := evidence.Path(d, w, s.f.Operation(test), "this test admits the length")
		if other.Op == valueflow.Const {
			d.Say("%s panics for a length of %v, which the test at %s admits", evidence.Brief(access), a.Phase.length, line)
		} else {
			d.Say("%s can be one past the end: the index has moved on since the test at %s", evidence.Brief(access), line)
		}
		return
	}
}

// isUnread reports whether cond says something about the subject that ranges do not learn, such as that its length is even.
func isUnread(f *valueflow.Func, cond *valueflow.Value, subject *paths.Aliases) bool {
	var mentions func(v *valueflow.Value, depth int) bool
	mentions = func(v *valueflow.Value, depth int) bool {
		if call, _ := f.Producer(v); call != nil {
			return subject.Among(call.Event())
		}
		return subject.Has(v) || depth > 0 && v.Op != valueflow.Phi && slices.ContainsFunc(v.Args, func(arg *valueflow.Value) bool { return arg != nil && mentions(arg, depth-1) })
	}
	return mentions(cond, 3)
}

// isAdmitted reports whether the access v fails at the limit that a comparison of the length with other has set.
func (s *search) isAdmitted(v, other *valueflow.Value, t *paths.Track[shortfall]) bool {
	e, sequence := t.Facts.Ranges, v.Args[0]
	length := ranges.Of(sequence, e)
	if other.Op != valueflow.Const {
		if v.Op != valueflow.Index {
			return false
		}
		x, k, isOffset := v.Args[1].Offset()
		index, _ := s.f.Operation(v).(*ast.IndexExpr)
		isStepped := isOffset && x == other && k == 1 && index != nil && s.r.Func.Pkg.Local(index.Index) != nil
		return isStepped && ranges.Difference(v.Args[1], sequence, e).Hi.Sign() == 0
	}
	isLimit := length.Lo == t.Phase.length && length.Lo.Sign() > 0 && !length.IsPoint()
	// A test for emptiness does not say that one element is enough, unless the code counts from the end.
	countsFromEnd := slices.ContainsFunc(v.Args[1:], func(bound *valueflow.Value) bool { return bound != nil && bound.Op != valueflow.Const })
	if !isLimit || length.Lo == monotone.Signed(1) && !countsFromEnd {
		return false
	}
	atLimit := func(bound *valueflow.Value) (monotone.Bound, bool) {
		if bound.Op == valueflow.Const {
			return ranges.Of(bound, e).Lo, true
		}
		distance := ranges.Difference(bound, sequence, e)
		return length.Lo.Add(distance.Lo), distance.IsPoint()
	}
	if v.Op == valueflow.Index {
		i, known := atLimit(v.Args[1])
		return known && (i == length.Lo || i.Sign() < 0)
	}
	low, high, knownLow, knownHigh := monotone.Signed(0), length.Lo, true, true
	if v.Args[1] != nil {
		low, knownLow = atLimit(v.Args[1])
	}
	if v.Args[2] != nil {
		high, knownHigh = atLimit(v.Args[2])
	}
	return knownLow && knownHigh && (high.Less(low) || low.Sign() < 0 || sequence.Class == valueflow.String && length.Lo.Less(high))
}

// lengthTestedTooLate reports x[0] on one path to a test that refuses an empty x.
func (s *search) lengthTestedTooLate(test, sequence *valueflow.Value) {
	comparison, _ := s.f.Operation(test).(*ast.BinaryExpr)
	if comparison == nil || test.Token() != token.EQL || !evidence.ComparesWithZero(comparison) || !s.refuses(test, true) {
		return
	}
	uses := func(v *valueflow.Value) bool {
		return v.Op == valueflow.Index && v.Args[0] == sequence && v.Args[1].Op == valueflow.Const
	}
	w := s.useBefore(test, sequence, uses, func(t *track) {
		if !ranges.Refine(sequence, monotone.Interval{}, t.Facts.Ranges) {
			t.Stop()
		}
	})
	if w != nil {
		d, _ := s.add("boundspath", w, false)
		d.Witness = w
		d.Say("this element is read before the test at %s, which is too late if there can be none, and otherwise needless", d.Cite("the length is tested only here", comparison))
	}
}

// searchResult follows the -1 of a search to an index or a bound.
func (s *search) searchResult(found *valueflow.Value) {
	var haystack paths.Aliases
	haystack.Add(found.Args[0])
	isCompared := slices.ContainsFunc(s.f.Values, func(v *valueflow.Value) bool { return v.IsComparison() && slices.Contains(v.Args, found) })
	asksAboutIt := func(v *valueflow.Value) bool {
		call, _ := s.f.Producer(v)
		return call != nil && haystack.Among(call.Event())
	}
	for guard := range s.f.Approaches(found.Block) {
		if cond := guard.Block.Branch.Cond; asksAboutIt(cond) || slices.ContainsFunc(cond.Args, asksAboutIt) {
			return
		}
	}
	run := paths.Find(s.x, machine{Origin: found.Block, Ranges: true, Step: func(v *valueflow.Value, t *track) {
		switch {
		case !t.Started && v.Op == valueflow.Invoke && v.Event().Results != nil && slices.Contains(v.Event().Results, found):
			if t.Start(found); !ranges.Refine(found, monotone.Point(monotone.Signed(-1)), t.Facts.Ranges) {
				t.Stop()
			}
		case t.Started && isAccess(v) && slices.ContainsFunc(v.Args[1:], t.Subject.Has):
			t.Raise(fails)
			t.Stop()
		case t.Started && v.Op == valueflow.Invoke && slices.ContainsFunc(v.Event().Operands, func(o valueflow.Operand) bool { return t.Subject.Has(o.Value) || t.Subject.Decide(s.f, o.Value) }):
			t.Stop()
		}
	}}, paths.OfKind[struct{}](fails))
	if len(run.Alarms) == 0 {
		return
	}
	w, call := run.Witness(run.Alarms[0]), s.f.Operation(found)
	idiom := s.r.Func.File.Test || isCompared && w != nil && len(w.Turns) > 1
	if w == nil || call == nil || s.r.Skips(idiom) {
		return
	}
	d, _ := s.add("boundspath", w, idiom)
	line := evidence.Path(d, w, call, "this search finds nothing")
	d.Say("this panics if %s at %s finds nothing and returns -1%s", source.Text(call.(*ast.CallExpr).Fun), line, evidence.When(w))
}

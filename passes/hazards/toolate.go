package hazards

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file finds, for nilpath and boundspath, a use that some path makes before the test that should protect it:
//
//	if verbose {
//		trace(args[0])
//	}
//	if len(args) == 0 {
//		return errNoCommand
//	}

// findLateNilTest reports a dereference of x on some path to a test that returns if x is nil. test must compare x with
// nil.
func (s *search) findLateNilTest(test, x *valueflow.Value) {
	if !s.isUsed(x) || !s.returnsIf(test, test.Token() == token.EQL) {
		return
	}
	operand, inMemory := s.spelledOperand(test)
	uses := func(v *valueflow.Value) bool {
		return v.Op == valueflow.Deref && v.Access() != valueflow.Communication && v.Args[0] == x
	}
	w := s.useBefore(test, x, uses, func(t *track) { t.Assume(x, token.EQL) })
	// Other code may set a field or global between the use and the test, which then has a point of its own.
	idiom := inMemory || s.r.Func.File.Test
	if w == nil || operand == nil || s.r.Skips(idiom) {
		return
	}
	d, _ := s.add("nilpath", w, idiom)
	d.Witness = w
	d.Say("%s is dereferenced here before the test at %s, which is too late if it can be nil, and otherwise needless",
		source.Text(operand), d.Cite("it is tested only here", s.f.Operation(test)))
}

// findLateLengthTest reports a constant index into sequence on some path to a test that returns if it is empty.
func (s *search) findLateLengthTest(test, sequence *valueflow.Value) {
	comparison, _ := s.f.Operation(test).(*ast.BinaryExpr)
	asksIfEmpty := comparison != nil && test.Token() == token.EQL && evidence.ComparesWithZero(comparison)
	if !asksIfEmpty || !s.returnsIf(test, true) {
		return
	}
	uses := func(v *valueflow.Value) bool {
		return v.Op == valueflow.Index && v.Args[0] == sequence && v.Args[1].Op == valueflow.Const
	}
	w := s.useBefore(test, sequence, uses, func(t *track) {
		canBeEmpty := ranges.Refine(sequence, monotone.Interval{}, t.Facts.Ranges) // the zero interval holds only 0
		if !canBeEmpty {
			t.Stop()
		}
	})
	if w != nil {
		const idiom = false
		d, _ := s.add("boundspath", w, idiom)
		d.Witness = w
		d.Say("this element is read before the test at %s, "+
			"which is too late if there can be none, and otherwise needless",
			d.Cite("the length is tested only here", comparison))
	}
}

// returnsIf reports whether the function returns at once if test has the given value.
func (s *search) returnsIf(test *valueflow.Value, holds bool) bool {
	edge := 1 // a branch takes edge 0 if its condition holds, and otherwise edge 1
	if holds {
		edge = 0
	}
	if !test.IsCondition() {
		return false
	}
	next := s.f.Blocks[s.f.Flow.Out(test.Block.Index)[edge].To]
	return slices.ContainsFunc(next.Values, func(v *valueflow.Value) bool { return v.Op == valueflow.Return })
}

// useBefore returns a witness for a use of x that some paths make on their way to test, or nil. uses picks the steps
// that count as a use. assume keeps only the paths on which such a step would fail, and stops the track if there are
// none.
func (s *search) useBefore(
	test, x *valueflow.Value, uses func(*valueflow.Value) bool, assume func(*track),
) *paths.Witness {
	isForward := func(e monotone.Edge) bool { return !s.f.Flow.Retreats(e) }
	var leading monotone.Bits // the blocks that lead to test within one iteration; found when first needed
	for use := range s.f.Steps(valueflow.Deref, valueflow.Index) {
		isEarlierUse := uses(use) && use.Pos <= test.Pos
		// After a use that dominates it, the test is decided, which is for the proofs to report.
		if !isEarlierUse || s.isDeliberate(use) || s.f.Dominates(use.Block, test.Block) {
			continue
		}
		if leading == nil {
			leading = s.f.Flow.Search(test.Block.Index, monotone.Backward, isForward)
		}
		if !leading.Has(use.Block.Index) || s.mayBeGuarded(use, x) {
			continue
		}
		// The use is a fault only if the facts that hold there leave room for the assumption.
		run := paths.Simulate(s.x, machine{Origin: use.Block, Step: func(v *valueflow.Value, t *track) {
			if v == use {
				assume(t)
				if !t.IsStopped() {
					t.Raise(fails)
				}
				t.Stop()
			}
		}}, paths.Full)
		if len(run.Alarms) > 0 {
			return run.Witness(run.Alarms[0])
		}
	}
	return nil
}

// mayBeGuarded reports whether a branch on the way to use may imply that x is valid: it depends on x or on another
// result of the same call, or tests a flag or an ok.
func (s *search) mayBeGuarded(use, x *valueflow.Value) bool {
	var related paths.Aliases
	if call, _ := s.f.Producer(x); call != nil {
		for _, result := range call.Event().Results {
			related.Add(result)
		}
	}
	related.Add(x)
	for guard := range s.f.Approaches(use.Block) {
		cond := guard.Block.Branch.Cond
		testsFlag := cond.Is(valueflow.Phi, valueflow.TypeTest, valueflow.Found)
		if related.Has(cond) || related.FeedInto(s.f, cond) || testsFlag {
			return true
		}
	}
	return false
}

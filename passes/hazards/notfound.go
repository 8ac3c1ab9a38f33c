package hazards

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file has the part of boundspath that starts from a call such as strings.Index, which searches a haystack, its
// first argument, and returns -1 if it finds nothing:
//
//	colon := strings.Index(address, ":")
//	return address[:colon]

// followNotFound follows found, the result of such a call, on the paths where it is -1, and reports its use as an index
// or a bound.
func (s *search) followNotFound(found *valueflow.Value) {
	if s.isHaystackTested(found) {
		return
	}
	run := paths.Search(s.x, s.failedSearch(found), paths.OfKind[struct{}](fails))
	if len(run.Alarms) == 0 {
		return
	}
	w := run.Witness(run.Alarms[0])
	call := s.f.Operation(found)
	if w == nil || call == nil {
		return
	}
	isCompared := slices.ContainsFunc(s.f.Values, func(v *valueflow.Value) bool {
		return v.IsComparison() && slices.Contains(v.Args, found)
	})
	// An author who compares the result has thought of -1, and several branches may together rule it out.
	idiom := s.r.Func.File.Test || isCompared && len(w.Turns) > 1
	if s.r.Skips(idiom) {
		return
	}
	d, _ := s.add("boundspath", w, idiom)
	line := evidence.Path(d, w, call, "this search finds nothing")
	callee := source.Text(call.(*ast.CallExpr).Fun)
	d.Say("this panics if %s at %s finds nothing and returns -1%s", callee, line, evidence.When(w))
}

// isHaystackTested reports whether a branch on the way to found asks another call, such as strings.Contains, about the
// haystack. The search may then be known to succeed.
func (s *search) isHaystackTested(found *valueflow.Value) bool {
	var haystack paths.Aliases
	haystack.Add(found.Args[0])
	asksAboutIt := func(v *valueflow.Value) bool {
		call, _ := s.f.Producer(v)
		return call != nil && haystack.Among(call.Event())
	}
	for guard := range s.f.Approaches(found.Block) {
		if cond := guard.Block.Branch.Cond; asksAboutIt(cond) || slices.ContainsFunc(cond.Args, asksAboutIt) {
			return true
		}
	}
	return false
}

// failedSearch is the machine for the paths on which found is -1. A path ends at a call that is given found, or a
// condition on it, since that call may be an assertion.
func (s *search) failedSearch(found *valueflow.Value) machine {
	return machine{Origin: found.Block, Ranges: true, Step: func(v *valueflow.Value, t *track) {
		tellsOfIt := func(o valueflow.Operand) bool {
			return t.Subject.Has(o.Value) || t.Subject.FeedInto(s.f, o.Value)
		}
		switch isCall := v.Op == valueflow.Invoke; {
		case !t.Started && isCall && slices.Contains(v.Event().Results, found):
			t.Start(found)
			isFeasible := ranges.Refine(found, monotone.Point(monotone.Signed(-1)), t.Facts.Ranges)
			if !isFeasible {
				t.Stop()
			}
		case t.Started && isAccess(v) && slices.ContainsFunc(v.Args[1:], t.Subject.Has):
			t.Raise(fails)
			t.Stop()
		case t.Started && isCall && slices.ContainsFunc(v.Event().Operands, tellsOfIt):
			t.Stop()
		}
	}}
}

package hazards

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// nilResult follows the first result of a callee that can leave it nil without an error, and reports a use that panics:
//
//	user := s.find(name)
//	user.hits++
func (s *search) nilResult(call *valueflow.Value) {
	e := call.Event()
	if e.Callee == nil || !isDereferenceable(e.FirstResult()) || !s.summaryOf(e).NilAlone.Has(0) {
		return
	}
	callers := nilTests.Of(s.calls, e.Callee.Origin())
	// Another result, such as an ok, may say when the first is nil.
	hasOtherResult := len(e.Results) > 2 || len(e.Results) == 2 && !e.CanFail()
	// Unless some callers test the result, and at least as many as trust it, an invariant probably rules the nil out.
	idiom := callers.Tested < max(callers.Trusted, 1) || hasOtherResult
	if s.r.Skips(idiom) {
		return
	}
	sus := suspect{value: e.Results[0], step: call, assume: func(t *track) { t.Assume(e.Error(), token.EQL) }}
	w, _ := s.follow(sus, nil)
	if w == nil {
		return
	}
	idiom = idiom || len(w.Turns) > mostTurns || s.isVouchedFor(call)
	if s.r.Skips(idiom) {
		return
	}
	d, use := s.add("nilresult", w, idiom)
	name := evidence.Result(s.f, call, 0)
	callee := evidence.Callee(s.f, call)
	line := evidence.Path(d, w, evidence.Step(s.f, call), "this call returns nil")
	how := ""
	if e.CanFail() {
		how = " without an error"
	}
	d.Say("%s can be nil here%s: %s at %s can return nil%s, %s", name, use, callee, line, how, describeCallers(callers))
}

// describeCallers returns the clause of the message that says how many callers test for nil.
func describeCallers(callers callerCounts) string {
	switch callers.Tested {
	case 0:
		return "although no caller tests for that"
	case 1:
		return "and another caller tests for that"
	}
	return fmt.Sprintf("and %d other callers test for that", callers.Tested)
}

// isVouchedFor reports whether a guard of the call has asked about the same receiver and arguments, and so may have
// ruled out a nil result:
//
//	if q.Len() > 0 {
//		use(q.Front().Value)
//	}
func (s *search) isVouchedFor(call *valueflow.Value) bool {
	asksAlike := func(v *valueflow.Value) bool {
		other, _ := s.f.Producer(v)
		return other != nil && v.Class != valueflow.Interface && sharesOperands(other.Event(), call.Event())
	}
	for guard := range s.f.Guards(call.Block) {
		cond := guard.Block.Branch.Cond
		if asksAlike(cond) || cond.IsComparison() && slices.ContainsFunc(cond.Args, asksAlike) {
			return true
		}
	}
	return false
}

// sharesOperands reports whether all the operands of b are among those of a.
func sharesOperands(a, b *valueflow.Event) bool {
	if len(a.Operands) == 0 || len(a.Operands) < len(b.Operands) {
		return false
	}
	return !slices.ContainsFunc(b.Operands, func(o valueflow.Operand) bool {
		return !slices.ContainsFunc(a.Operands, func(other valueflow.Operand) bool { return other.Place == o.Place })
	})
}

// typedNilTests reports a nil test of a result of call that is an interface and can hold a nil pointer:
//
//	func validate() error { var e *Invalid; …; return e }
//
//	if validate() != nil { … } // true even if e is nil
func (s *search) typedNilTests(call *valueflow.Value) {
	for i, result := range call.Event().Results {
		if result == nil || !s.summaryOf(call.Event()).TypedNil.Has(i) {
			continue
		}
		run := paths.Search(s.x, machine{Origin: call.Block, Step: func(v *valueflow.Value, t *track) {
			if v == call {
				t.Start(result)
			} else if t.Subject.Has(v.NilTested()) && v.Pos.IsValid() {
				t.Raise(fails)
				t.Stop()
			}
		}}, paths.OfKind[struct{}](fails))
		if len(run.Alarms) == 0 {
			continue
		}
		w := run.Witness(run.Alarms[0])
		if w != nil {
			const idiom = false
			d, _ := s.add("nilresult", w, idiom)
			line := evidence.Path(d, w, evidence.Step(s.f, call), "this call returns a nil pointer in an interface")
			d.Say("this test misses a nil: %s at %s can return a nil pointer in an interface, "+
				"which is not equal to nil", evidence.Callee(s.f, call), line)
		}
	}
}

package obligations

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file has the check losterror, which has two forms:
//
//	if err := save(); err != nil {
//		return nil // reports success
//	}
//	if closeErr := f.Close(); closeErr != nil {
//		return fmt.Errorf("close: %w", err) // blames another
//	}

// These are the kinds of alarm in [search.lostError].
const (
	reportsSuccess = iota // the function returns a nil error, and only zeros beside it
	blamesAnother         // a step uses the error of an earlier call instead
)

// lostError follows the failure of a call whose error is only ever compared with nil.
func (s search) lostError(call *valueflow.Value) {
	err := call.Event().Error()
	if err == nil || !s.isOnlyTested(err) {
		return
	}
	step := func(v *valueflow.Value, t *track) {
		if v == call && !t.Started {
			t.Start(err)
			t.Assume(err, token.NEQ)
			return
		}
		if !t.Started || v.Event() == nil || v.Op == valueflow.Alias {
			return
		}
		if earlier := s.earlierError(v, call); earlier != nil && !t.Facts.IsNil(earlier) {
			t.Raise(blamesAnother)
		} else if v.Op == valueflow.Return && givesNothing(v.Event()) {
			t.Raise(reportsSuccess)
		}
		t.Stop() // only the first event counts: any other is taken to deal with the failure
	}
	run := paths.Search(s.x, machine{Origin: call.Block, Lasting: true, Step: step}, func(alarm) bool { return true })
	for _, a := range run.Alarms {
		w := run.Witness(a)
		// The first branch on the path must be the test of the error. The reports below rely on that.
		if w == nil || len(w.Turns) == 0 || !w.Turns[0].OnSubject {
			continue
		}
		if a.Kind == reportsSuccess {
			s.reportSuccess(call, w)
		} else {
			s.reportBlame(call, w)
		}
		return
	}
}

// isOnlyTested reports whether a branch compares err with nil, and nothing else uses it.
func (s search) isOnlyTested(err *valueflow.Value) (tested bool) {
	for _, v := range s.f.Values {
		switch {
		case !slices.Contains(v.Args, err): // no use of err
		case v.NilTested() == err && v.IsCondition():
			tested = true
		default:
			return false
		}
	}
	return tested
}

// earlierError returns an operand of v that is the error of a call before the given one, or nil.
func (s search) earlierError(v, call *valueflow.Value) *valueflow.Value {
	for _, o := range v.Event().Operands {
		other, _ := s.f.Producer(o.Value)
		if other != nil && other.Event().Error() == o.Value && s.isUnrelated(other, call) {
			return o.Value
		}
	}
	return nil
}

// isUnrelated reports whether the earlier call comes first in the source, and its error is not passed to the later one.
// A call such as errors.New does not count, since it constructs an error and does not fail.
func (s search) isUnrelated(earlier, later *valueflow.Value) bool {
	isMade := s.calls.Model(earlier.Event()).Has(model.NonNil)
	return !isMade && earlier.Pos < later.Pos && !slices.Contains(later.Args, earlier.Event().Error())
}

// givesNothing reports whether a return has a nil error, and only zeros beside it.
func givesNothing(ret *valueflow.Event) bool {
	isNonZero := func(o valueflow.Operand) bool { return o.Boxed || !o.Value.IsZeroConstant() }
	return ret.CanFail() && !slices.ContainsFunc(ret.Operands, isNonZero)
}

// reportSuccess reports the return at the end of w, which claims success although call has failed.
func (s search) reportSuccess(call *valueflow.Value, w *paths.Witness) {
	// The call may be only an attempt, as in: if v, err := try(); err == nil { use(v) }.
	isOptional := !s.isInFailureBranch(w) && (len(call.Event().Results) > 1 || len(w.Turns) > 1)
	isMeant := isOptional || isProbe(call.Event()) || s.isExplained(w)
	idiom := isMeant || !s.passesOnOtherFailures() || s.r.Func.File.Test
	if s.r.Skips(idiom) {
		return
	}
	d := s.r.Add("losterror", evidence.Step(s.f, w.Fault))
	d.Idiom = idiom
	line := evidence.Path(d, w, evidence.Step(s.f, call), "this call fails")
	d.Say("this reports success although %s failed at %s: its error is tested, and then dropped",
		evidence.Callee(s.f, call), line)
}

// passesOnOtherFailures reports whether some return of the function has an error other than the constant nil. If none
// has, the function presumably means never to fail. Its last result must be an error.
func (s search) passesOnOtherFailures() bool {
	for ret := range s.f.Steps(valueflow.Return) {
		if operands := ret.Event().Operands; !operands[len(operands)-1].Value.IsNil() {
			return true
		}
	}
	return false
}

// isProbe recognises calls whose failure is an answer: there is no such thing, or the text is not of that kind.
// That is a matter of intent, which no body can show, so the name counts even where one is visible.
func isProbe(e *valueflow.Event) bool {
	return e.Callee != nil && model.Guess(e.Callee).Has(model.Probes)
}

// isExplained reports whether a comment ends between two lines above the test of the error and the line above the
// return. Such a comment presumably says why the failure is dropped. Two lines leave room for the call between the
// comment and the test.
func (s search) isExplained(w *paths.Witness) bool {
	pkg := s.r.Func.Pkg
	from := pkg.RawLine(w.Turns[0].Expr.Pos()) - 2
	to := pkg.RawLine(evidence.Step(s.f, w.Fault).Pos())
	return slices.ContainsFunc(s.r.Func.File.Syntax.Comments, func(group *ast.CommentGroup) bool {
		line := pkg.RawLine(group.End())
		return from <= line && line < to && source.Contains(s.f.Node, group.Pos())
	})
}

// reportBlame reports a step that passes on an earlier error where call has failed.
// To return the first of two failures is usual, so this is an idiom unless the step formats the error.
func (s search) reportBlame(call *valueflow.Value, w *paths.Witness) {
	idiom := w.Fault.Op != valueflow.Invoke || !s.formats(w.Fault.Event()) || isProbe(call.Event())
	if s.r.Skips(idiom) || !s.isInFailureBranch(w) {
		return
	}
	earlier, _ := s.f.Producer(s.earlierError(w.Fault, call))
	d := s.r.Add("losterror", evidence.Step(s.f, w.Fault))
	d.Idiom = idiom
	line := evidence.Path(d, w, evidence.Step(s.f, call), "this call fails")
	d.Say("this passes on the error of %s from line %d, and drops that of %s, which failed at %s",
		evidence.Callee(s.f, earlier), s.r.Func.Pkg.Line(earlier.Pos), evidence.Callee(s.f, call), line)
}

// formats reports whether a call is one that prints its arguments, or makes a text or an error of them.
func (s search) formats(call *valueflow.Event) bool {
	return s.calls.Model(call).Has(model.Logs) || s.calls.Sees(call) && source.TakesAnyArguments(call.Signature)
}

// isInFailureBranch reports whether the fault is in the body of the if statement that has found the failure.
func (s search) isInFailureBranch(w *paths.Witness) bool {
	stmt, ok := s.r.Func.Ancestors(w.Turns[0].Expr)[0].(*ast.IfStmt)
	return ok && w.Turns[0].Holds && source.Contains(stmt.Body, w.Fault.Pos)
}

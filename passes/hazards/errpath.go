package hazards

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file has errpath, which follows a result of a call on the paths where that call has failed:
//
//	resp, err := client.Get(address)
//	if err != nil {
//		log.Print(err)
//	}
//	defer resp.Body.Close()
//
// The subject of the machine is the result. Its companions are the error, and the errors that wrap it.

// mayFailWithNil reports whether fn makes a call that gives an error, and before that a result that can be nil.
// If it does not, errpath needs no trace.
func mayFailWithNil(fn *source.Func) bool {
	return slices.ContainsFunc(fn.Nodes(), func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			return false
		}
		results, _ := fn.Pkg.Info.Types[call].Type.(*types.Tuple)
		last := results.Len() - 1
		return last > 0 && source.IsError(results.At(last).Type()) &&
			slices.ContainsFunc(slices.Collect(results.Variables())[:last], isPointerVariable)
	})
}

// failedCall follows the results of a call on the paths where it has failed.
func (s *search) failedCall(call *valueflow.Value) {
	e := call.Event()
	if !e.CanFail() || e.Timing != valueflow.Now {
		return
	}
	for i, result := range e.Results[:len(e.Results)-1] {
		if isDereferenceable(result) && s.isNilOnFailure(e, i) {
			s.failedResult(call, i)
		}
	}
}

// isNilOnFailure reports whether the i'th result of a call can be nil when the call fails. Without a visible body,
// Go's convention is assumed for the first of two results, and for any result of the standard library.
func (s *search) isNilOnFailure(e *valueflow.Event, i int) bool {
	result := s.summaryOf(e).result(i)
	if s.calls.Sees(e) {
		return result&nilOnFailure != 0
	}
	isError := source.IsError(e.Signature.Results().At(i).Type())
	if result&usableOnFailure != 0 || isError {
		return false
	}
	return len(e.Results) == 2 || s.calls.IsStandard(e)
}

// failedResult follows the i'th result of a call that has failed, and reports the first use that panics.
func (s *search) failedResult(call *valueflow.Value, i int) {
	e := call.Event()
	err := e.Error()
	isDiscarded := err == nil
	// An author who gives the error to _ may know that the call cannot fail for these operands. Nobody can know that of
	// an unreliable call, such as os.Stat.
	idiom := isDiscarded && (s.r.Func.File.Test || !s.calls.Model(e).Has(model.Unreliable))
	if s.r.Skips(idiom) {
		return
	}
	assumeFailure := func(t *track) {
		t.Companion.Add(err)
		t.Assume(err, token.NEQ)
		// By convention, the other results of a call that has failed are zero too.
		for j, other := range e.Results[:len(e.Results)-1] {
			if j != i && other != nil && other.Class != valueflow.Float {
				t.Assume(other, token.EQL)
			}
		}
	}
	sus := suspect{value: e.Results[i], step: call, dealsWithError: s.mayDealWithError, assume: assumeFailure}
	w, inevitable := s.follow(sus, func(edge monotone.Edge, t *track) {
		if s.isExpected(e, edge, t) {
			t.Stop()
		}
	})
	if w == nil {
		return
	}
	last := lastTurnOnError(w)
	isMixed := s.summaryOf(e).UsableOnFailure.Has(i)
	isGamble := isDiscarded && !inevitable // the author may know that the call cannot fail on this path
	idiom = idiom || isGamble || s.acceptsFailure(w, last, isMixed)
	if s.r.Skips(idiom) {
		return
	}
	d, use := s.add("errpath", w, idiom)
	origin := evidence.Step(s.f, call)
	d.Covers = append(d.Covers, origin.Pos())
	line := evidence.Path(d, w, origin, "this call fails")
	d.Say("%s is nil here if %s failed at %s%s: %s",
		evidence.Result(s.f, call, i), evidence.Callee(s.f, call), line, use, s.treatment(w, last, err))
}

// acceptsFailure reports whether the path goes on with a result that may be partial, or is in a test file, where the
// panic only fails a test that has gone wrong anyway. last is the last branch of the path on the error, or nil. isMixed
// says that the result is usable after some failures.
func (s *search) acceptsFailure(w *paths.Witness, last *paths.Turn, isMixed bool) bool {
	if last == nil {
		return s.r.Func.File.Test
	}
	isInside := s.isInside(w, last)
	// The path has skipped a branch for err == nil, as in a test that expects the call to fail.
	skipsSuccess := last.Cond.Token() == token.EQL && !last.Holds && !isInside
	mayBePartial := isMixed && (skipsSuccess || isInside)
	failsAnyway := s.r.Func.File.Test && skipsSuccess
	return mayBePartial || failsAnyway
}

// mayDealWithError reports whether v hands the error to code that may stop the program, or stores it where other code
// can test it. If v only wraps the error, the new error is added to the track's companions.
func (s *search) mayDealWithError(v *valueflow.Value, t *track) bool {
	e := v.Event()
	switch {
	case !t.Companion.Among(e):
		return false
	case v.Is(valueflow.Store, valueflow.Send):
		return e.Target != valueflow.Place{} // only storage that has a name
	case v.Op == valueflow.Enclose: // a closure captures the error, and may test it
		return true
	}
	readsText := func() bool { return t.Companion.Has(e.Operands[0].Value) && asksForText(e, e.Operands[0].Value) }
	// A deferred call comes too late to prevent the use, and errors.Is or err.Error() only looks at the error.
	if e.Timing == valueflow.Deferred || s.calls.Model(e).Has(model.Classifies) || readsText() {
		return false
	}
	if s.wraps(e) {
		t.Companion.Add(e.Results[0])
		t.Assume(e.Results[0], token.NEQ)
		return false
	}
	return !s.logs(e)
}

// wraps reports whether a call makes a new error of its operands, by its model or because it is like Errorf.
func (s *search) wraps(e *valueflow.Event) bool {
	if s.calls.Model(e).Has(model.Wraps) {
		return true
	}
	return s.logs(e) && e.CanFail() && len(e.Results) == 1
}

// isExpected reports whether edge is taken for some kind of failure of call, after which the result may be usable:
//
//	if err == io.EOF { … }
//
// If the callee is visible, both edges count, since that kind may be the only one that it returns.
func (s *search) isExpected(call *valueflow.Event, edge monotone.Edge, t *track) bool {
	if !s.classifies(edge, t) {
		return false
	}
	branch := s.f.Blocks[edge.From].Branch
	// The error is of that kind on the false edge of a !=, and on the true edge of any other test.
	matches := (edge.Index == 0) != (branch.Cond.IsComparison() && branch.Cond.Token() == token.NEQ)
	isVisible := s.calls.Sees(call)
	return isVisible || matches && !s.calls.Model(call).Has(model.Unreliable)
}

// classifies reports whether edge leaves a branch that asks what kind of error the companion is.
func (s *search) classifies(edge monotone.Edge, t *track) bool {
	branch := s.f.Blocks[edge.From].Branch
	return branch != nil && branch.Cond.NilTested() == nil && t.Companion.FeedInto(s.f, branch.Cond)
}

// lastTurnOnError returns the last branch of w that tests the error, or nil.
func lastTurnOnError(w *paths.Witness) *paths.Turn {
	for i, turn := range slices.Backward(w.Turns) {
		if turn.OnCompanion {
			return &w.Turns[i]
		}
	}
	return nil
}

// ifOf returns the innermost statement around the turn's condition if that is an if statement, and otherwise nil.
func (s *search) ifOf(turn *paths.Turn) *ast.IfStmt {
	for _, n := range s.r.Func.Ancestors(turn.Expr) {
		if stmt, ok := n.(ast.Stmt); ok {
			branch, _ := stmt.(*ast.IfStmt)
			return branch
		}
	}
	return nil
}

// isInside reports whether the fault of w is in the if statement that turn belongs to.
func (s *search) isInside(w *paths.Witness, turn *paths.Turn) bool {
	stmt := s.ifOf(turn)
	return stmt != nil && source.Contains(stmt, w.Fault.Pos)
}

// treatment says, for the message, what the path does about err. last is the path's last test of err, or nil.
func (s *search) treatment(w *paths.Witness, last *paths.Turn, err *valueflow.Value) string {
	switch idle := s.idleTest(w, err); {
	case err == nil:
		return "the error is discarded"
	case last == nil && idle != nil:
		return fmt.Sprintf("the test at line %d does nothing about that", s.r.Func.Pkg.Line(idle.Pos))
	case last == nil:
		return "nothing has tested that error yet"
	}
	stmt := s.ifOf(last)
	line := s.r.Func.Pkg.Line(last.Expr.Pos())
	failsIntoBody := stmt != nil && last.Holds && ast.Unparen(stmt.Cond) == last.Expr
	switch {
	case last.Cond.NilTested() == nil && !last.Holds:
		return fmt.Sprintf("the test at line %d lets other failures through", line)
	case failsIntoBody && source.Contains(stmt.Body, w.Fault.Pos):
		return fmt.Sprintf("this is the branch for that failure, from line %d", line)
	case failsIntoBody && s.logsIn(stmt.Body):
		return fmt.Sprintf("the branch at line %d logs the error and goes on", line)
	case failsIntoBody:
		return fmt.Sprintf("the branch at line %d goes on after the failure", line)
	}
	return "it gets here" + evidence.When(w)
}

// idleTest returns a nil test of err above the fault of w that decides no branch, as when its body is empty; or nil.
func (s *search) idleTest(w *paths.Witness, err *valueflow.Value) *valueflow.Value {
	for test := range s.f.Steps(valueflow.Binary) {
		isAbove := test.Pos < w.Fault.Pos && s.f.Dominates(test.Block, w.Fault.Block)
		if err != nil && test.NilTested() == err && isAbove {
			return test
		}
	}
	return nil
}

// logsIn reports whether body has a call that only records its operands, and whose results are unused.
func (s *search) logsIn(body *ast.BlockStmt) bool {
	for call := range s.f.Steps(valueflow.Invoke) {
		e := call.Event()
		if source.Contains(body, call.Pos) && s.logs(e) && !e.UsesResult() {
			return true
		}
	}
	return false
}

// logs reports whether a call only records its operands.
func (s *search) logs(call *valueflow.Event) bool { return !heeding.At(s.calls, call) }

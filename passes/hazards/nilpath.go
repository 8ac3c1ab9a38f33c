package hazards

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file starts the check nilpath, which reports a dereference on a path where the function's own code shows the
// value to be nil: it has tested the value, left it unassigned, or got it from a lookup or assertion that failed.

// mostTurns is how many branches a path may take from its nil before the finding becomes an idiom. Each branch may be
// correlated with the value in a way that the facts do not show.
const mostTurns = 3

// nilPaths runs nilpath from each nil test, each lookup or assertion that can fail, and each variable that can be left
// nil.
func (s *search) nilPaths() {
	for test := range s.f.Steps(valueflow.Binary) {
		if x := test.NilTested(); isDereferenceable(x) && test.Pos.IsValid() && !s.isNeverNil(x) {
			s.followNilTest(test, x)
			s.findLateNilTest(test, x)
		}
	}
	for _, index := range s.f.Flow.Order() {
		block := s.f.Blocks[index]
		s.followMissing(block)
		for _, phi := range block.Phis {
			if isDereferenceable(phi) {
				s.followUnassigned(phi)
			}
		}
	}
}

// spelledOperand returns the expression that test compares with nil, or nil. inMemory says that other code can set it,
// since it is no local variable of this function or literal.
func (s *search) spelledOperand(test *valueflow.Value) (operand ast.Expr, inMemory bool) {
	comparison, ok := s.f.Operation(test).(*ast.BinaryExpr)
	if !ok {
		return nil, false
	}
	operand = comparison.X
	if s.r.Func.Pkg.IsNil(operand) {
		operand = comparison.Y
	}
	v := s.r.Func.Pkg.Local(operand)
	return ast.Unparen(operand), v == nil || !source.Contains(s.f.Node, v.Pos())
}

// failedWith returns the [suspect.assume] for a nil value that a call may have returned. A nil result suggests that the
// call has failed, so its ok is assumed false, or its error not nil unless that is known to be nil.
func (s *search) failedWith(value *valueflow.Value) func(*track) {
	call, i := s.f.Producer(value)
	return func(t *track) {
		if call == nil || i == len(call.Event().Results)-1 {
			return
		}
		switch status := call.Event().Results[len(call.Event().Results)-1]; {
		case status == nil:
		case call.Event().CanFail() && !t.Facts.IsNil(status):
			t.Assume(status, token.NEQ)
			t.Companion.Add(status)
		case status.Class == valueflow.Bool:
			t.Assume(status, token.EQL)
		}
	}
}

// followNilTest follows x from test, a comparison with nil, on the paths where it is nil, and reports a use that
// panics:
//
//	if user == nil {
//		log.Print("no user")
//	}
//	return user.name
func (s *search) followNilTest(test, x *valueflow.Value) {
	if !s.isUsed(x) {
		return
	}
	operand, inMemory := s.spelledOperand(test)
	if operand == nil {
		return
	}
	sus := suspect{value: x, step: test, assume: s.failedWith(x), inMemory: inMemory}
	w, inevitable := s.follow(sus, func(e monotone.Edge, t *track) {
		// After some kinds of failure the result is usable, so a test of the kind of its error ends the path.
		if s.classifies(e, t) {
			t.Stop()
		}
	})
	if w == nil {
		return
	}
	idiom := !inevitable || len(w.Turns) > mostTurns || slices.ContainsFunc(w.Turns, mayBeCorrelated)
	if s.r.Skips(idiom) {
		return
	}
	d, use := s.add("nilpath", w, idiom)
	origin := s.f.Operation(test)
	d.PeersReportAt("SA5011 staticcheck", origin.Pos())
	line := evidence.Path(d, w, origin, "here it is nil")
	if len(w.Turns) > 0 && w.Turns[0].Expr == origin {
		d.Say("%s is nil here%s%s", source.Text(operand), evidence.When(w), use)
	} else {
		d.Say("%s can be nil here, as the test at %s allows%s", source.Text(operand), line, use)
	}
}

// mayBeCorrelated reports whether a turn compares another variable that paths have set differently. That variable may
// have been set together with the value that is followed, so that the turn is never taken when the value is nil.
func mayBeCorrelated(turn paths.Turn) bool {
	isPhi := func(v *valueflow.Value) bool { return v != nil && v.Op == valueflow.Phi }
	return !turn.OnSubject && slices.ContainsFunc(turn.Cond.Args, isPhi)
}

// isUsed reports whether x is an operand of a phi, or of a step that could panic on nil. Most tested values are not,
// and need no search.
func (s *search) isUsed(x *valueflow.Value) bool {
	if s.used == nil {
		s.used = monotone.NewBits(len(s.f.Values))
		for _, v := range s.f.Values {
			if v.Is(valueflow.Deref, valueflow.Assert, valueflow.Invoke, valueflow.Phi) {
				for _, arg := range v.Args {
					s.used.Add(arg.ID)
				}
			}
		}
	}
	return s.used.Has(x.ID)
}

// followMissing follows the result of a lookup or assertion from a branch that finds its ok false:
//
//	user, ok := users[name]
//	if !ok {
//		log.Print("no user")
//	}
//	return user.name
func (s *search) followMissing(block *valueflow.Block) {
	branch := block.Branch
	if branch == nil || branch.Expr == nil || !branch.Cond.Is(valueflow.Found, valueflow.TypeTest) {
		return
	}
	const falseEdge = 1
	// The false edge teaches that the result is nil, which tells us which value that is.
	isNilFact := func(fact valueflow.Fact) bool { return fact.Op == token.EQL && fact.Y != nil && fact.Y.IsNil() }
	i := slices.IndexFunc(branch.Teaches[falseEdge], isNilFact)
	if i < 0 {
		return
	}
	x := branch.Teaches[falseEdge][i].X
	if !isDereferenceable(x) || !s.isUsed(x) {
		return
	}
	w, inevitable := s.follow(suspect{value: x, edge: s.f.Flow.Out(block.Index)[falseEdge]}, nil)
	if w == nil || s.r.Skips(!inevitable) {
		return
	}
	d, use := s.add("nilpath", w, !inevitable)
	evidence.Path(d, w, branch.Expr, "there is no value")
	d.Say("%s is nil here%s%s", nameOf(x), evidence.When(w), use)
}

// nameOf names v for a message: by its variable, or else by its expression.
func nameOf(v *valueflow.Value) string {
	if v.Op == valueflow.Phi && v.Name() != "" {
		return v.Name()
	}
	if v.Node != nil {
		return evidence.Brief(v.Node)
	}
	return "the value"
}

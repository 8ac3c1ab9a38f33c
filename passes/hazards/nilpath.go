package hazards

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// mostTurns is how many branches a path may take from its nil. Each further one may go with the value in a way that nothing shows.
const mostTurns = 3

func (s *search) nilPaths() {
	for test := range s.f.Steps(valueflow.Binary) {
		if x := test.NilTested(); isDereferenceable(x) && test.Pos.IsValid() && !s.table.IsNeverNil(s.f, x) {
			s.tested(test, x)
			s.testedTooLate(test, x)
		}
	}
	for _, index := range s.f.Flow.Order() {
		block := s.f.Blocks[index]
		s.missing(block)
		for _, phi := range block.Phis {
			if isDereferenceable(phi) {
				s.unassigned(phi)
			}
		}
	}
}

// spelledOperand returns the source of what test compares with nil, and whether other code can set that.
func (s *search) spelledOperand(test *valueflow.Value) (operand ast.Expr, inMemory bool) {
	comparison, ok := s.f.Operation(test).(*ast.BinaryExpr)
	if !ok {
		return nil, false
	}
	if operand = comparison.X; s.r.Func.Pkg.IsNil(operand) {
		operand = comparison.Y
	}
	v := s.r.Func.Pkg.Local(operand)
	return ast.Unparen(operand), v == nil || !source.Contains(s.f.Node, v.Pos())
}

// failedWith makes a suspect that a call has returned come with its error, or its ok false, unless that is known not to be so.
func (s *search) failedWith(value *valueflow.Value) func(*track) {
	call, i := s.f.Producer(value)
	return func(t *track) {
		if call == nil || i == len(call.Event().Results)-1 {
			return
		}
		switch status := call.Event().Results[len(call.Event().Results)-1]; {
		case status == nil:
		case call.Event().Fails() && !t.Facts.IsNil(status):
			t.Assume(status, token.NEQ)
			t.Companion.Add(status)
		case status.Class == valueflow.Bool:
			t.Assume(status, token.EQL)
		}
	}
}

// tested follows x from a comparison with nil.
func (s *search) tested(test, x *valueflow.Value) {
	if !s.isUsed(x) {
		return
	}
	operand, inMemory := s.spelledOperand(test)
	if operand == nil {
		return
	}
	w, inevitable := s.follow(suspect{value: x, step: test, assume: s.failedWith(x), inMemory: inMemory}, func(e monotone.Edge, t *track) {
		if s.classifies(e, t) {
			t.Stop()
		}
	})
	if w == nil {
		return
	}
	idiom := !inevitable || len(w.Turns) > mostTurns || slices.ContainsFunc(w.Turns, testsKin)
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

// testsKin reports whether a turn compares a variable that paths have set differently, perhaps in step with the suspect.
func testsKin(turn paths.Turn) bool {
	return !turn.OnSubject && slices.ContainsFunc(turn.Cond.Args, func(v *valueflow.Value) bool { return v != nil && v.Op == valueflow.Phi })
}

// isUsed reports whether anything that could fail gets x, or a phi does. That spares most tests a search.
func (s *search) isUsed(x *valueflow.Value) bool {
	if s.used == nil {
		s.used = monotone.NewBits(len(s.f.Values))
		for _, v := range s.f.Values {
			if v.Op == valueflow.Deref || v.Op == valueflow.Assert || v.Op == valueflow.Invoke || v.Op == valueflow.Phi {
				for _, arg := range v.Args {
					s.used.Add(arg.ID)
				}
			}
		}
	}
	return s.used.Has(x.ID)
}

// missing follows the result of a lookup or assertion from a branch that finds its ok false.
func (s *search) missing(block *valueflow.Block) {
	branch := block.Branch
	if branch == nil || branch.Expr == nil || branch.Cond.Op != valueflow.Found && branch.Cond.Op != valueflow.TypeTest {
		return
	}
	i := slices.IndexFunc(branch.Teaches[1], func(fact valueflow.Fact) bool { return fact.Op == token.EQL && fact.Y != nil && fact.Y.IsNil() })
	if i < 0 {
		return
	}
	x := branch.Teaches[1][i].X
	if !isDereferenceable(x) || !s.isUsed(x) {
		return
	}
	w, inevitable := s.follow(suspect{value: x, edge: s.f.Flow.Out(block.Index)[1]}, nil)
	if w == nil || s.r.Skips(!inevitable) {
		return
	}
	d, use := s.add("nilpath", w, !inevitable)
	evidence.Path(d, w, branch.Expr, "there is no value")
	d.Say("%s is nil here%s%s", nameOf(x), evidence.When(w), use)
}

// unassigned follows a variable from each edge that brings it its zero value.
func (s *search) unassigned(phi *valueflow.Value) {
	for i, e := range s.f.Flow.In(phi.Block.Index) {
		if !phi.Args[i].IsNil() || !s.f.Flow.Reachable(e.From) || !s.isUsed(phi) {
			continue
		}
		skipping := s.skippedAssignment(e)
		if s.r.Skips(skipping == nil) {
			continue
		}
		w, inevitable := s.follow(suspect{value: phi.Args[i], edge: e}, nil)
		idiom := skipping == nil || !inevitable
		if w == nil || s.r.Skips(idiom) {
			continue
		}
		d, use := s.add("nilpath", w, idiom)
		if skipping != nil && (len(w.Turns) == 0 || w.Turns[0].Expr != skipping.Expr) {
			w.Turns = slices.Insert(w.Turns, 0, *skipping)
		}
		var origin ast.Node = report.At(cmp.Or(phi.Pos, w.Fault.Pos))
		if spelled := phi.Args[i].Node; spelled != nil && spelled.Pos() < w.Fault.Pos {
			origin = spelled
		}
		line := evidence.Path(d, w, origin, "it starts as nil")
		d.Say("%s is still nil here, as at %s,%s%s", nameOf(phi), line, cmp.Or(evidence.When(w), " on one path"), use)
	}
}

// skippedAssignment returns the turn by which e passes over the assignment in a plain if, or nil. Where a loop
// has no round, or a switch or chain of ifs matches nothing, its author most often knows that it cannot.
func (s *search) skippedAssignment(e monotone.Edge) *paths.Turn {
	for in := s.f.Flow.In(e.From); s.f.Blocks[e.From].Branch == nil && len(in) == 1; in = s.f.Flow.In(e.From) {
		e = in[0]
	}
	branch := s.f.Blocks[e.From].Branch
	if branch == nil || branch.Expr == nil {
		return nil
	}
	turn := &paths.Turn{Expr: branch.Expr, Holds: e.Index == 0, Cond: branch.Cond}
	stmt := s.ifOf(turn)
	if stmt == nil || source.Contains(stmt.Body, turn.Expr.Pos()) {
		return nil
	}
	if _, isChained := s.r.Func.Ancestors(stmt)[0].(*ast.IfStmt); isChained {
		return nil
	}
	return turn
}

// nameOf returns the name of the variable that holds v.
func nameOf(v *valueflow.Value) string {
	if v.Op == valueflow.Phi && v.Name() != "" {
		return v.Name()
	}
	if v.Node != nil {
		return evidence.Brief(v.Node)
	}
	return "the value"
}

// testedTooLate reports a use of x on one path to a test that refuses nil.
func (s *search) testedTooLate(test, x *valueflow.Value) {
	if !s.isUsed(x) || !s.refuses(test, test.Token() == token.EQL) {
		return
	}
	operand, inMemory := s.spelledOperand(test)
	uses := func(v *valueflow.Value) bool {
		return v.Op == valueflow.Deref && v.Access() != valueflow.Communication && v.Args[0] == x
	}
	w := s.useBefore(test, x, uses, func(t *track) { t.Assume(x, token.EQL) })
	idiom := inMemory || s.r.Func.File.Test
	if w == nil || operand == nil || s.r.Skips(idiom) {
		return
	}
	d, _ := s.add("nilpath", w, idiom)
	d.Witness = w
	d.Say("%s is dereferenced here before the test at %s, which is too late if it can be nil, and otherwise needless",
		source.Text(operand), d.Cite("it is tested only here", s.f.Operation(test)))
}

// refuses reports whether the function returns at once if test has the given value.
func (s *search) refuses(test *valueflow.Value, holds bool) bool {
	branch, edge := test.Block.Branch, 1
	if holds {
		edge = 0
	}
	if branch == nil || branch.Cond != test {
		return false
	}
	next := s.f.Blocks[s.f.Flow.Out(test.Block.Index)[edge].To]
	return slices.ContainsFunc(next.Values, func(v *valueflow.Value) bool { return v.Op == valueflow.Return })
}

// useBefore returns a witness for a use of x that some paths make on their way to test, and that fails if assume holds.
func (s *search) useBefore(test, x *valueflow.Value, uses func(*valueflow.Value) bool, assume func(*track)) *paths.Witness {
	var leading monotone.Bits
	for use := range s.f.Steps(valueflow.Deref, valueflow.Index) {
		if !uses(use) || use.Pos > test.Pos || s.isDeliberate(use) || s.f.Dominates(use.Block, test.Block) {
			continue
		}
		if leading == nil {
			leading = s.f.Flow.Search(test.Block.Index, monotone.Backward, func(e monotone.Edge) bool { return !s.f.Flow.Retreats(e) })
		}
		if !leading.Has(use.Block.Index) || s.isGuardedByKin(use, x) {
			continue
		}
		run := paths.Simulate(s.x, machine{Origin: use.Block, Step: func(v *valueflow.Value, t *track) {
			if v == use {
				if assume(t); !t.IsStopped() {
					t.Raise(fails)
				}
				t.Stop()
			}
		}})
		if len(run.Alarms) > 0 {
			return run.Witness(run.Alarms[0])
		}
	}
	return nil
}

// isGuardedByKin reports whether a guard of use tests something that came with x, or asks a call about x.
func (s *search) isGuardedByKin(use, x *valueflow.Value) bool {
	var kin paths.Aliases
	if call, _ := s.f.Producer(x); call != nil {
		for _, result := range call.Event().Results {
			kin.Add(result)
		}
	}
	kin.Add(x)
	for guard := range s.f.Approaches(use.Block) {
		cond := guard.Block.Branch.Cond
		if kin.Has(cond) || kin.Decide(s.f, cond) || cond.Op == valueflow.Phi || cond.Op == valueflow.TypeTest || cond.Op == valueflow.Found {
			return true
		}
	}
	return false
}

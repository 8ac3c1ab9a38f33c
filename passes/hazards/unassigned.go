package hazards

import (
	"cmp"
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file has the part of nilpath that starts from a variable which some path leaves unassigned:
//
//	var timer *time.Timer
//	if limit > 0 {
//		timer = time.AfterFunc(limit, abort)
//	}
//	timer.Stop() // timer is a phi, and is nil on the edge that skips the body

// followUnassigned follows the variable that phi stands for from each edge that brings it nil, and reports a use that
// panics. That is an idiom unless a plain if has skipped the assignment, and every path from there panics or returns an
// error.
func (s *search) followUnassigned(phi *valueflow.Value) {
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
		// The message should cite the branch that skips the assignment, even if the path starts after it.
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

// skippedAssignment returns the turn by which e passes over the assignment in a plain if, or nil. Loops, switches and
// chains of ifs do not count: their author most often knows that the loop runs at least once, or that some case
// matches.
func (s *search) skippedAssignment(e monotone.Edge) *paths.Turn {
	// Go back to the edge that leaves the nearest branch.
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

package paths

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Witness is one path from the entry of a function to a fault.
type Witness struct {
	Trace *valueflow.Trace
	Edges []monotone.Edge
	Fault *valueflow.Value

	// Turns are the branches that decide it, from where the machine starts.
	Turns []Turn
}

// A Turn is the way that a path goes at a condition or case.
type Turn struct {
	Expr  ast.Expr
	Holds bool
	Cond  *valueflow.Value

	OnSubject, OnCompanion bool // the condition is about the machine's subject, or about its companion
}

// Witness returns a path on which the machine raises alarm, or nil if it finds none.
func (r *Run[K]) Witness(alarm Alarm[K]) *Witness {
	block := alarm.Step.Block
	step := slices.Index(block.Values, alarm.Step)
	raises := func(s state[K]) bool {
		r.track.raised = r.track.raised[:0]
		r.problem.Transfer(block.Index, step, monotone.Clone(r.problem.Lattice, s))
		return slices.Contains(r.track.raised, alarm)
	}
	edges, found := r.simulation.Witness(block.Index, step, raises, &r.explorer.budget)
	if !found && r.explorer.budget.Steps <= 0 {
		r.explorer.Trace.Source.Exceed(OutOfBudget)
	}
	w := &Witness{Trace: r.explorer.Trace, Edges: edges, Fault: alarm.Step}
	if !found || w.changesItsMind() || w.forgetsATest() {
		return nil
	}
	r.findTurns(w)
	return w
}

// changesItsMind reports whether the path takes two conditions that are spelled alike in opposite
// ways. The facts do not know that a second call gives the same answer, but a reader would expect it.
func (w *Witness) changesItsMind() bool {
	type spelling struct {
		text  string
		holds bool
	}
	seen := map[spelling]ast.Expr{}
	for _, e := range w.Edges {
		branch := w.Trace.Blocks[e.From].Branch
		if branch == nil || branch.Expr == nil || !isReread(w.Trace.Source.Pkg, branch.Expr) {
			continue
		}
		s := spelling{source.Text(branch.Expr), e.Index == 0}
		if comparison, ok := branch.Expr.(*ast.BinaryExpr); ok && source.IsEquality(comparison.Op) {
			s = spelling{source.Text(comparison.X) + "==" + source.Text(comparison.Y), s.holds == (comparison.Op == token.EQL)}
		}
		if other := seen[spelling{s.text, !s.holds}]; other != nil && other != branch.Expr {
			return true
		}
		seen[s] = branch.Expr
	}
	return false
}

// forgetsATest reports whether the path, within one round of any loop, has one computation come out both ways.
// The facts remember an outcome only if every path has made the test.
func (w *Witness) forgetsATest() bool {
	outcomes := map[string]bool{}
	for _, e := range w.Edges {
		if branch := w.Trace.Blocks[e.From].Branch; branch != nil && branch.Cond.IsComparison() {
			op := branch.Cond.Token()
			holds := e.Index == 0
			if slices.Contains([]token.Token{token.NEQ, token.LEQ, token.GEQ}, op) {
				op = valueflow.Negate(op)
				holds = !holds
			}
			key := formula(branch.Cond.Args[0]) + op.String() + formula(branch.Cond.Args[1])
			if earlier, seen := outcomes[key]; seen && earlier != holds {
				return true
			}
			outcomes[key] = holds
		}
		if w.Trace.Flow.Retreats(e) {
			clear(outcomes)
		}
	}
	return false
}

// formula is equal for values that are computed alike, in one operation, from the same values.
func formula(v *valueflow.Value) string {
	atom := func(v *valueflow.Value) string {
		if v.Op == valueflow.Const {
			return fmt.Sprint(v.Constant())
		}
		return fmt.Sprint("v", v.ID)
	}
	switch v.Op {
	case valueflow.Binary:
		return "(" + atom(v.Args[0]) + v.Token().String() + atom(v.Args[1]) + ")"
	case valueflow.Len:
		return "len " + atom(v.Args[0])
	}
	return atom(v)
}

// isReread reports whether e has a call, field or element in it.
func isReread(pkg *source.Package, e ast.Expr) bool {
	return source.Any(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CallExpr, *ast.IndexExpr:
			return true
		case *ast.SelectorExpr:
			return pkg.Info.Selections[n] != nil
		}
		return false
	})
}

// findTurns replays w. A branch decides it if it is about what is followed, or if its other way misses the fault.
func (r *Run[K]) findTurns(w *Witness) {
	f := w.Trace
	s := monotone.Clone(r.problem.Lattice, r.problem.Boundary)
	for _, e := range w.Edges {
		for step := range f.Blocks[e.From].Values {
			s, _ = r.problem.Transfer(e.From, step, s)
		}
		before := s.State
		branch := f.Blocks[e.From].Branch
		s, _ = r.problem.Edge(e, s)
		if !s.Started || branch == nil || branch.Expr == nil {
			continue
		}
		turn := Turn{branch.Expr, e.Index == 0, branch.Cond, before.Subject.Decide(f, branch.Cond), before.Companion.Decide(f, branch.Cond)}
		other := f.Flow.Out(e.From)[1-e.Index]
		isOnFollowed := turn.OnSubject || turn.OnCompanion
		if isOnFollowed || !before.Started || !w.mayStillFail(other) {
			w.Turns = append(w.Turns, turn)
		}
	}
}

// mayStillFail reports whether the fault can be reached over another edge than the one that w takes.
func (w *Witness) mayStillFail(other monotone.Edge) bool {
	goal := w.Fault.Block.Index
	return other.To == goal || w.Trace.Flow.Search(other.To, monotone.Forward, func(e monotone.Edge) bool { return e.To != other.From }).Has(goal)
}

package sharing

// Within a statement Go orders only the calls, the receives and the operands of
// && and ||. Any other operand, with its nil and bounds checks, may be evaluated
// as late as the call that needs it, or the end of the statement. gc does that,
// so in
//
//	return u.Name, json.Unmarshal(data, &u)
//
// the call overtakes u.Name. No compiler evaluates an operand ahead of a call to its left.

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Stage is code that is wholly evaluated before whatever follows it: a simple statement, an expression in the header
// of another, or an operand of && or ||. Stages nest; stage.go has examples.
type Stage struct {
	from, to   token.Pos
	nodes      []ast.Node // its outermost nodes; several only for the targets of a range clause or select case
	outer      *Stage     // the enclosing stage, or nil
	in         *Literal   // the innermost literal around it, or nil
	calls      []*call    // in the order that they are made, including the calls of its inner stages
	lastBranch token.Pos  // the position of its last && or ||, if any
	hasInner   bool       // another stage is nested in it
}

// A call is an operation that Go keeps in order: a call or a receive.
type call struct {
	expr     ast.Expr
	lparen   token.Pos // NoPos for a receive
	harmless bool      // the callee's model says that it writes no memory and does not synchronise
	outer    *call     // the innermost call that has this one in an operand, or nil
}

// Contains reports whether pos lies in s, or at its end. A nil stage contains nothing.
func (s *Stage) Contains(pos token.Pos) bool { return s != nil && s.from <= pos && pos <= s.to }

// IsInnermostAt reports whether s contains pos and has no inner stage. [Model.StageAt] then need not search.
func (s *Stage) IsInnermostAt(pos token.Pos) bool { return s.Contains(pos) && !s.hasInner }

// BranchesAfter reports whether s has an && or || to the right of pos, so that control may branch between an operand at
// pos and the end of s.
func (s *Stage) BranchesAfter(pos token.Pos) bool { return s != nil && s.lastBranch > pos }

// StageAt returns the innermost stage that contains pos, or nil.
func (m *Model) StageAt(pos token.Pos) *Stage {
	after, _ := slices.BinarySearchFunc(m.stages, pos+1, func(s *Stage, pos token.Pos) int {
		return cmp.Compare(s.from, pos)
	})
	if after == 0 {
		return nil
	}
	s := m.stages[after-1]
	for s != nil && !s.Contains(pos) {
		s = s.outer
	}
	return s
}

// A Delay lists the calls that may overtake an operand: they stand to its right, but Go may make them first.
type Delay struct {
	Stage *Stage // the stage of the operand; may be nil if there are no such calls
	model *Model
	calls []*call
}

// DelayAt returns the calls that may overtake an operand whose evaluation, from left to right, would be at pos.
func (m *Model) DelayAt(pos token.Pos) Delay {
	s := m.StageAt(pos)
	if s == nil {
		return Delay{}
	}
	// endingAfter returns the index of the first call that ends after pos, which is the first still to be made there.
	endingAfter := func(pos token.Pos) int {
		i, _ := slices.BinarySearchFunc(s.calls, pos+1, func(c *call, pos token.Pos) int {
			return cmp.Compare(c.expr.End(), pos)
		})
		return i
	}
	first := endingAfter(pos)
	limit := len(s.calls)
	if first == limit {
		return Delay{}
	}
	// The operand must be ready for the innermost call that contains it, so only earlier calls can overtake it.
	needs := s.calls[first]
	for needs != nil && needs.expr.Pos() > pos {
		needs = needs.outer
	}
	if needs != nil {
		// A receive ends where its operand does, so several calls may end at one position.
		limit = endingAfter(needs.expr.End() - 1)
		for limit < len(s.calls) && s.calls[limit] != needs {
			limit++
		}
	}
	return Delay{s, m, s.calls[first:limit]}
}

// Last returns the call or receive after which the operand is evaluated at the latest, or nil.
func (d Delay) Last() ast.Expr {
	if len(d.calls) == 0 {
		return nil
	}
	return d.calls[len(d.calls)-1].expr
}

// includes reports whether one of the calls may satisfy wanted. To bound the work, it answers true for any long list,
// such as arises in a table of calls.
func (d Delay) includes(wanted func(*call) bool) bool {
	const longest = 32
	return len(d.calls) > longest || slices.ContainsFunc(d.calls, wanted)
}

// ChangesMemory reports whether the calls may change whatever unknown code can reach.
func (d Delay) ChangesMemory() bool { return d.includes(func(c *call) bool { return !c.harmless }) }

// Stops reports whether one of the calls never returns, so that the operand may never be evaluated.
func (d Delay) Stops() bool {
	return slices.ContainsFunc(d.calls, func(c *call) bool {
		e, ok := c.expr.(*ast.CallExpr)
		return ok && !d.model.pkg.MayReturn(e)
	})
}

// RunsWriterOf reports whether one of the calls is a direct call of a literal that may write variable.
func (d Delay) RunsWriterOf(variable token.Pos) bool {
	return len(d.calls) > 0 && !d.model.IsPrivate(variable) && d.includes(func(c *call) bool {
		return d.model.callees[c.lparen].MayWrite(variable)
	})
}

// Changes reports whether the calls may change a variable: either it has leaked, so that unknown code can write it, or
// one of them directly calls a literal that writes it.
func (d Delay) Changes(variable token.Pos) bool {
	if len(d.calls) == 0 {
		return false
	}
	leaked := d.model.variables[variable]&byAnyCall != 0
	if lit := d.Stage.in; lit != nil && lit.captures(variable) {
		leaked = !d.model.IsPrivateIn(lit, variable)
	}
	return leaked && d.ChangesMemory() || d.RunsWriterOf(variable)
}

// overtakesOperand reports whether anything to the left of c may be evaluated after it, as n may be in
//
//	return n, func() int { n++; return 0 }()
func (m *Model) overtakesOperand(c *ast.CallExpr) bool {
	s := m.StageAt(c.Lparen)
	if s == nil { // c is in no stage, so it is part of a type; give the careful answer
		return true
	}
	// Take the whole statement, since c may also overtake an operand outside the && or || that it is in.
	for s.outer != nil && s.outer.in == s.in {
		s = s.outer
	}
	var targets []ast.Expr // a plain variable on the left is not evaluated
	return slices.ContainsFunc(s.nodes, func(root ast.Node) bool {
		if assign, ok := root.(*ast.AssignStmt); ok && (assign.Tok == token.ASSIGN || assign.Tok == token.DEFINE) {
			targets = assign.Lhs
		}
		return source.Any(root, func(n ast.Node) bool {
			e, ok := n.(ast.Expr)
			if !ok || e.End() > c.Pos() || !m.isOperand(e, targets) {
				return false
			}
			last := m.DelayAt(e.End()).Last()
			return last != nil && last.End() >= c.End()
		})
	})
}

// isOperand reports whether evaluating e itself may read something or panic, at a time that Go leaves open. targets are
// the left side of the assignment that e is in, if any.
func (m *Model) isOperand(e ast.Expr, targets []ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Ident:
		_, isVariable := m.pkg.Info.Uses[e].(*types.Var)
		return isVariable && !slices.Contains(targets, ast.Expr(e))
	case *ast.SelectorExpr:
		return m.pkg.Info.Selections[e] != nil
	case *ast.FuncLit:
		return false
	}
	tv := m.pkg.Info.Types[e]
	return tv.IsValue() && tv.Value == nil && !m.isOrdered(e)
}

// isOrdered reports whether n is a call or receive, which Go evaluates from left to right. Of the built-in functions,
// only append and copy, which write, are relied on for that.
func (m *Model) isOrdered(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.UnaryExpr:
		return n.Op == token.ARROW
	case *ast.CallExpr:
		if fun := m.pkg.Info.Types[n.Fun]; !fun.IsBuiltin() {
			return !fun.IsType()
		}
		builtin := m.pkg.Builtin(n)
		return builtin == "append" || builtin == "copy"
	}
	return false
}

// IsEvaluated reports whether the code at pos surely runs when control gets to
// it, and is not an operand of which only the type may be needed.
func (m *Model) IsEvaluated(pos token.Pos) bool {
	return !slices.ContainsFunc(m.unevaluated, func(e ast.Expr) bool { return source.Contains(e, pos) })
}

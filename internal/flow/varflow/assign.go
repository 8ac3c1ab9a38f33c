package varflow

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file translates assignments and declarations. A read feeds an assignment if its value goes nowhere else, as the
// read of y does in x = y + 1. If x is then never used, that read was no real use of y either.

// A target is the left side of an assignment, with its operands evaluated.
type target struct {
	ref
	assign    *Assignment
	container *Place // for x[i] or x.f, the local variable x, if it holds a slice, map or pointer
}

// fed returns the assignment for the reads on the right side to feed (see [Op.Feeds]), and notes the variable that it
// sets. It returns nil if the target is neither a place nor in a container, as the graph cannot then show that the
// value is unused.
func (t target) fed() *Assignment {
	p := cmp.Or(t.place, t.container)
	if p == nil {
		return nil
	}
	t.assign.fed = p.Var
	return t.assign
}

// target evaluates the operands of e, which is on the left side of stmt.
func (b *builder) target(stmt ast.Node, e ast.Expr) target {
	t := target{assign: &Assignment{Stmt: stmt, Target: e}}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if e.Name == "_" {
			return t
		}
		t.assign.Declares = b.info.Defs[e] != nil
	case *ast.IndexExpr:
		if obj := b.pkg.Local(e.X); obj != nil && isSliceOrMap(obj.Type()) {
			t.container = &b.graph.variable(obj).Place
			t.ref = b.element(e, t.fed())
			return t
		}
	case *ast.SelectorExpr:
		obj := b.pkg.Local(e.X)
		selection := b.info.Selections[e]
		// Only p.f counts. A promoted field may lie behind an embedded pointer, in memory that p does not hold.
		if obj != nil && source.Under[*types.Pointer](obj.Type()) != nil && len(selection.Index()) == 1 {
			t.container = &b.graph.variable(obj).Place
			t.memory = true
			b.readOperand(t.container, e.X, t.fed())
			b.check(e.X)
			return t
		}
	}
	t.ref = b.ref(e, nil)
	return t
}

// store emits the operations that give t its value, once the right side has been evaluated.
func (b *builder) store(t target) {
	a := t.assign
	switch {
	case t.place != nil:
		// A range variable that all rounds share has been declared before the loop.
		if _, isRange := a.Stmt.(*ast.RangeStmt); a.Declares && !(isRange && b.sharesLoopVariables()) {
			b.declare(t.place.Var.Obj, a.Target)
		}
		a.Weak = t.weak
		if t.weak {
			b.mayPanic() // its index may be checked only now, when an earlier target has been set
		}
		b.write(t.place, a.Target, a)
	case t.memory:
		index, isIndex := ast.Unparen(a.Target).(*ast.IndexExpr)
		if isIndex && source.Under[*types.Map](b.info.TypeOf(index.X)) != nil {
			b.check(index.X) // storing into a nil map panics
		} else {
			b.mayPanic() // an earlier target of the statement may have been set by now
		}
		if t.container != nil {
			b.emit(Op{Kind: Fill, Place: t.container, Node: a.Target, Assign: a})
		}
		if t.generic != nil {
			b.write(t.generic, a.Target, &Assignment{Cause: Indirect, Weak: true})
		}
		b.emit(Op{Kind: Store, Node: a.Target, Assign: a})
	}
}

// write emits a [Write] of p, and notes that its variable is written unless a is its declaration.
func (b *builder) write(p *Place, at ast.Node, a *Assignment) {
	p.Var.written = p.Var.written || !a.Declares
	b.emit(Op{Kind: Write, Place: p, Node: at, Assign: a})
}

func (b *builder) assignStmt(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		// go/token lists the op= tokens in the same order as their operators.
		b.update(s, s.Lhs[0], s.Tok-token.ADD_ASSIGN+token.ADD, s.Rhs[0])
		return
	}
	if guard, ok := ast.Unparen(s.Rhs[0]).(*ast.TypeAssertExpr); ok && guard.Type == nil {
		b.bind(s, guard)
		return
	}
	b.assign(s, s.Lhs, s.Rhs)
}

// bind evaluates the y of switch x := y.(type), and declares x, which is a new variable in each clause.
func (b *builder) bind(s *ast.AssignStmt, guard *ast.TypeAssertExpr) {
	b.expr(guard.X, nil)
	for _, clause := range b.typeSwitches[s].Body.List {
		if obj, ok := b.info.Implicits[clause].(*types.Var); ok {
			b.initialise(obj, s.Lhs[0].(*ast.Ident), Assignment{Cause: Bound, Stmt: s})
		}
	}
}

func (b *builder) valueSpec(spec *ast.ValueSpec) {
	for _, name := range spec.Names {
		if obj := b.pkg.Local(name); obj != nil && spec.Values == nil {
			b.initialise(obj, name, Assignment{Cause: Zeroed, Stmt: spec})
		}
	}
	if spec.Type != nil {
		b.mention(spec.Type)
	}
	if spec.Values != nil {
		b.assign(spec, Targets(spec), spec.Values)
	}
}

// assign translates left = right in Go's two phases: first all the operands, then the stores from left to right.
func (b *builder) assign(stmt ast.Node, left, right []ast.Expr) {
	targets := make([]target, 0, 4)
	for _, e := range left {
		targets = append(targets, b.target(stmt, e))
	}
	for i, e := range right {
		if len(left) != len(right) { // as in x, ok = m[k]
			for _, t := range targets {
				t.assign.From = e
			}
			b.expr(e, nil)
			break
		}
		targets[i].assign.Value = e
		if len(left) == 1 {
			b.expr(e, targets[0].fed())
		} else {
			b.expr(e, nil)
		}
	}
	for _, t := range targets {
		b.store(t)
	}
}

// assignEach assigns values that range or select has already produced. from is the range's operand, or the receive.
func (b *builder) assignEach(stmt ast.Node, left []ast.Expr, from ast.Expr) {
	targets := make([]target, 0, 2)
	for _, e := range left {
		t := b.target(stmt, e)
		t.assign.From = from
		targets = append(targets, t)
	}
	for _, t := range targets {
		b.store(t)
	}
}

// update translates e op= operand, or with a nil operand e++ and e--.
func (b *builder) update(stmt ast.Node, e ast.Expr, op token.Token, operand ast.Expr) {
	t := b.target(stmt, e)
	fed := t.fed()
	b.load(t.ref, e, fed)
	if operand != nil {
		b.rightOperand(op, operand, fed)
	}
	b.store(t)
}

// Targets returns the left side of an assignment statement or declaration.
func Targets(stmt ast.Node) (targets []ast.Expr) {
	switch stmt := stmt.(type) {
	case *ast.AssignStmt:
		return stmt.Lhs
	case *ast.ValueSpec:
		for _, name := range stmt.Names {
			targets = append(targets, name)
		}
	}
	return targets
}

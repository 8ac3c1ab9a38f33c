package sharing

import (
	"cmp"
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file cuts a function into stages. A stage is code that is wholly evaluated before what follows it. Inside one,
// Go orders the calls and receives, but may evaluate any other operand late; so the calls of its stage are those that
// may overtake an operand (see [Delay]). Here each stage is in ‹›:
//
//	if ‹n := f()›; ‹‹n > 0› && ‹g(n)›› {
//		‹run(func() { ‹n++› })›
//	}
//
// Stages nest in the two ways shown. An operand of && or || lies in the stage of its statement or condition, which
// lists the operand's calls too. A statement of a literal lies in the stage that makes the literal, but runs at another
// time, so that stage does not list its calls.

// A stageFinder cuts a function into stages, and lists their calls.
type stageFinder struct {
	*Model
	stage *Stage // the innermost stage around the node being visited
	call  *call  // the innermost call around it
}

// visit is called for each node in preorder. It opens the stage that n begins, records n if it is an &&, an || or a
// call, and notes an operand of n that may go unevaluated. stack holds the ancestors of n, and in is the innermost
// literal that is n or encloses it.
func (f *stageFinder) visit(n ast.Node, stack []ast.Node, in *Literal) {
	for f.stage != nil && n.Pos() >= f.stage.to {
		f.stage = f.stage.outer
	}
	for f.call != nil && n.Pos() >= f.call.expr.End() {
		f.call = f.call.outer
	}
	if _, isLiteral := n.(*ast.FuncLit); isLiteral {
		in = in.outer // making a literal is part of the code around it
	}
	if nodes := stageStartingAt(n, stack); nodes != nil {
		if f.stage != nil {
			f.stage.hasInner = true
		}
		f.stage = &Stage{from: n.Pos(), to: nodes[len(nodes)-1].End(), nodes: nodes, outer: f.stage, in: in}
		f.stages = append(f.stages, f.stage)
	}
	if binary, ok := n.(*ast.BinaryExpr); ok && source.IsLogical(binary) {
		// Control branches here, in the middle of each stage around n. [Stage.BranchesAfter] tells valueflow so.
		for s := f.stage; s != nil && s.in == in; s = s.outer {
			s.lastBranch = max(s.lastBranch, binary.OpPos)
		}
	} else if f.isOrdered(n) { // a receive or call, but no conversion, and no built-in other than append and copy
		f.addCall(n.(ast.Expr), in)
	}
	if operand := f.typeOnlyOperand(n); operand != nil {
		f.unevaluated = append(f.unevaluated, operand)
	}
}

// addCall adds the call or receive e to each stage around it, up to the boundary of the literal in.
func (f *stageFinder) addCall(e ast.Expr, in *Literal) {
	f.call = &call{expr: e, outer: f.call}
	if c, ok := e.(*ast.CallExpr); ok {
		f.call.lparen = c.Lparen
		f.call.harmless = f.pkg.ModelOf(c).Has(model.Harmless) // so it cannot change an operand that it overtakes
	}
	for s := f.stage; s != nil && s.in == in; s = s.outer {
		s.calls = append(s.calls, f.call)
	}
}

// finish sorts the calls of each stage into the order in which they are made: each after the calls in its operands.
func (f *stageFinder) finish() {
	for _, s := range f.stages {
		slices.SortFunc(s.calls, func(a, b *call) int {
			return cmp.Or(cmp.Compare(a.expr.End(), b.expr.End()), cmp.Compare(b.expr.Pos(), a.expr.Pos()))
		})
	}
}

// stageStartingAt returns the nodes of the stage that begins with n, or nil if no stage does.
func stageStartingAt(n ast.Node, stack []ast.Node) []ast.Node {
	parent := stack[len(stack)-1]
	e, isExpr := n.(ast.Expr)
	if !isExpr {
		if isSimple(n) && !isReceiveCase(n, parent) {
			return []ast.Node{n}
		}
		return nil
	}
	switch parent := parent.(type) {
	case *ast.IfStmt, *ast.ForStmt, *ast.SwitchStmt, *ast.CaseClause:
		return []ast.Node{e}
	case *ast.BinaryExpr:
		// In a && b && c, the inner a && b needs no stage, since all its code is in those of a and b. An operand such
		// as (a || b) or !(a || b) is not looked through: it is a stage, with those of a and b inside.
		if source.IsLogical(parent) && !source.IsLogical(e) {
			return []ast.Node{e}
		}
	case *ast.RangeStmt:
		return sideOf(e, parent.X, parent.Key, parent.Value)
	case *ast.AssignStmt:
		if isReceiveCase(parent, stack[len(stack)-2]) {
			return sideOf(e, parent.Rhs[0], parent.Lhs...)
		}
	}
	return nil
}

// sideOf returns the nodes of the stage that e begins in a range clause or a receiving select case, or nil. The operand
// is one stage and the targets are another, since they are evaluated only once the operand has produced a value:
//
//	for ‹k, a[i]› = range ‹m› {
//	case ‹a[i], ok› = ‹<-c›:
//
// The targets of a range clause may be nil.
func sideOf(e, operand ast.Expr, targets ...ast.Expr) (nodes []ast.Node) {
	if e == operand {
		return []ast.Node{e}
	}
	if e != targets[0] {
		return nil // a later target belongs to the stage that the first has begun
	}
	for _, target := range targets {
		if target != nil {
			nodes = append(nodes, target)
		}
	}
	return nodes
}

// isSimple reports whether n is a statement or declaration that contains no block.
func isSimple(n ast.Node) bool {
	switch n.(type) {
	case *ast.AssignStmt, *ast.ExprStmt, *ast.IncDecStmt, *ast.SendStmt, *ast.ReturnStmt,
		*ast.GoStmt, *ast.DeferStmt, *ast.ValueSpec:
		return true
	}
	return false
}

// isReceiveCase reports whether n is the assignment that heads the select case parent.
func isReceiveCase(n, parent ast.Node) bool {
	clause, isClause := parent.(*ast.CommClause)
	_, assigns := n.(*ast.AssignStmt)
	return isClause && assigns && clause.Comm == n
}

// typeOnlyOperand returns the operand of n that Go need not evaluate, since its type gives the answer, or nil. If p is
// a nil pointer to an array, none of these panics:
//
//	for i := range *p {}
//	len(*p)
//	unsafe.Sizeof(*p)
func (f *stageFinder) typeOnlyOperand(n ast.Node) ast.Expr {
	switch n := n.(type) {
	case *ast.RangeStmt:
		t := f.pkg.Info.TypeOf(n.X)
		mayRangeOverArray := source.ArrayOf(t) != nil || source.IsTypeParam(t) // the type argument may be an array
		if (n.Value == nil || source.IsBlank(n.Value)) && mayRangeOverArray {
			return n.X
		}
	case *ast.CallExpr:
		// Most of these calls are constants, whose operands no front end evaluates. But Sizeof(x) is not one if the
		// size of x depends on a type parameter, so the operand has to be listed here.
		switch f.pkg.Builtin(n) {
		case "Sizeof", "Alignof", "Offsetof":
			return n.Args[0]
		case "len", "cap": // of a type parameter these are never constants, and so do evaluate their operand
			if source.ArrayOf(f.pkg.Info.TypeOf(n.Args[0])) != nil {
				return n.Args[0]
			}
		}
	}
	return nil
}

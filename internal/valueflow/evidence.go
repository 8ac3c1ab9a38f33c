package valueflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/source"
	"github.com/mfplint/mfplint/internal/varflow"
)

// A Guard is an edge of a branch that every path to some block has taken.
type Guard struct {
	Block *Block // that ends in the branch
	Facts []Fact
}

// Guards yields the guards of block, nearest first.
func (f *Func) Guards(block *Block) iter.Seq[Guard] {
	return func(yield func(Guard) bool) {
		for guard, certain := range f.Approaches(block) {
			if certain && !yield(guard) {
				return
			}
		}
	}
}

// Approaches is like [Func.Guards]. It also yields, as not certain, each edge
// into a block that only branches lead to, such as the body of if a || b.
func (f *Func) Approaches(block *Block) iter.Seq2[Guard, bool] {
	return func(yield func(guard Guard, certain bool) bool) {
		for at := block.Index; at > 0; at = f.dominators()[at] {
			in := f.Flow.In(at)
			if slices.ContainsFunc(in, func(e monotone.Edge) bool { return f.Blocks[e.From].Branch == nil || f.Flow.Retreats(e) }) {
				continue
			}
			for _, e := range in {
				if from := f.Blocks[e.From]; !yield(Guard{from, from.Branch.Teaches[e.Index]}, len(in) == 1) {
					return
				}
			}
		}
	}
}

// measure returns the value that facts about v are really about.
func measure(v *Value) *Value {
	for v != nil && (v.Op == Len || v.Op == Convert) {
		v = v.Args[0]
	}
	return v
}

// TestsOf returns the conditions on the way to s that say something about it, nearest first.
func (f *Func) TestsOf(s Subject) (tests []ast.Node) {
	v := measure(s.Value)
	if v.Op == Const || v.Op == Box || v.Op == Fresh {
		return nil
	}
	for guard := range f.Guards(s.Block) {
		mentions := slices.ContainsFunc(guard.Facts, func(fact Fact) bool {
			if measure(fact.Y) == v {
				fact.X, fact.Y = fact.Y, fact.X
				fact.Op, _ = varflow.Mirror(fact.Op)
			}
			return measure(fact.X) == v && (s.Relevant == nil || s.Relevant(fact))
		})
		if mentions && guard.Block.Branch.Expr != nil {
			tests = append(tests, guard.Block.Branch.Expr)
		}
	}
	return tests
}

// useOf returns an operation that comes before s on every path, and would have
// panicked if s had been nil, too small, or of another type.
func (f *Func) useOf(s Subject) ast.Node {
	v := measure(s.Value)
	for index := s.Block.Index; index >= 0 && v.Op != Const && v.Op != Fresh && v.Op != Box; index = f.dominators()[index] {
		for _, step := range f.Blocks[index].Values {
			if step == s.Step {
				break
			}
			taught, operands := Fact{X: v, Op: token.GEQ}, step.Args
			switch {
			case step.Op == Deref && step.Access != DeferredCall:
				taught.Op = token.NEQ
			case step.Op == Assert:
				taught.Op, taught.Type = token.EQL, step.Target
			case step.IsDivision():
				operands = operands[1:]
			case step.Op != Index && step.Op != Slice && step.Op != MakeSlice:
				continue
			}
			if slices.ContainsFunc(operands, func(arg *Value) bool { return measure(arg) == v }) && s.Relevant != nil && s.Relevant(taught) {
				if n := f.Operation(step); n != nil {
					return n
				}
			}
		}
	}
	return nil
}

// Origins returns where the values that reach v through phis are spelled.
func (f *Func) Origins(v *Value) []ast.Node { return f.origins(v, f.Flow.Reachable) }

func (f *Func) origins(v *Value, reached func(block int) bool) (nodes []ast.Node) {
	seen := map[*Value]bool{}
	for stack := []*Value{v}; len(stack) > 0; {
		v := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[v] {
			continue
		}
		seen[v] = true
		switch {
		case v.Op == Phi:
			for i, e := range f.Flow.In(v.Block.Index) {
				if reached(e.From) {
					stack = append(stack, v.Args[i])
				}
			}
		case v.Op == Const && v.Node != nil && !f.isAssigned(v.Node):
		case v.Pos.IsValid():
			nodes = append(nodes, report.At(v.Pos))
		case v.Node != nil:
			nodes = append(nodes, v.Node)
		}
	}
	return nodes
}

// isAssigned reports whether e is the target of an assignment or declaration, or a value in a literal.
func (f *Func) isAssigned(e ast.Expr) bool {
	switch parent := f.Source.Ancestors(e)[0].(type) {
	case *ast.AssignStmt:
		return e.Pos() < parent.TokPos
	case *ast.ValueSpec:
		return e.Pos() <= parent.Names[len(parent.Names)-1].Pos()
	case *ast.SelectorExpr:
		return parent.Sel == e && f.isAssigned(parent)
	}
	return f.Source.Pkg.IsConstant(e)
}

// A Subject is a value as a message names it.
type Subject struct {
	Value *Value
	Expr  ast.Expr // may be nil
	Block *Block
	Step  *Value // where it is used; nil for the branch of Block

	// Relevant, if set, picks the facts that can be evidence. They have Value on the left.
	Relevant func(Fact) bool

	reached func(block int) bool
}

// Learned reports whether an earlier test or use says something about s.
func (f *Func) Learned(s Subject) bool {
	return f.TestsOf(s) != nil || f.useOf(s) != nil || s.Value.Op == Inherited && s.Value.bequest.from.Learned(s.outside())
}

// outside returns the subject that an inherited one was in the enclosing function.
func (s Subject) outside() Subject {
	step := s.Value.Capture()
	return Subject{Value: step.Args[0], Expr: s.Expr, Block: step.Block, Step: step, Relevant: s.Relevant}
}

// Because words where the knowledge about s comes from, as in "after the test at line 4".
func (f *Func) Because(d report.Draft, s Subject) string {
	if tests := f.TestsOf(s); tests != nil {
		if s.Value.Class != Integer {
			tests = tests[:1]
		}
		noun := "test"
		if tests = tests[:min(len(tests), 2)]; len(tests) > 1 {
			noun = "tests"
		}
		return "after the " + noun + " at " + d.Cite("tested here", tests...)
	}
	if use := f.useOf(s); use != nil {
		return "since " + d.Cite("used here", use) + " would have panicked otherwise"
	}
	if s.Value.Op == Inherited {
		return s.Value.bequest.from.Because(d, s.outside())
	}
	if s.reached == nil {
		s.reached = f.Flow.Reachable
	}
	origins := f.origins(measure(s.Value), s.reached)
	if v := f.RootVariable(s.Expr); v != nil && len(origins) == 0 {
		return "since its declaration at " + d.Cite(v.Name()+" is declared here", report.NameOf(v))
	}
	origins = slices.DeleteFunc(origins, func(n ast.Node) bool { return s.Expr != nil && source.Contains(s.Expr, n.Pos()) })
	switch {
	case len(origins) == 0:
		return "by the way it is computed"
	case s.Value.Op == Phi:
		return "on every path from " + d.Cite("it gets its value here", origins...)
	}
	return "from " + d.Cite("it gets its value here", origins...)
}

// RootVariable returns the local variable that e is, or is a field or the length of, or nil.
func (f *Func) RootVariable(e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		return f.RootVariable(e.X)
	case *ast.CallExpr:
		if f.Source.Pkg.Builtin(e) == "len" {
			return f.RootVariable(e.Args[0])
		}
	case *ast.Ident:
		return f.Source.Pkg.Local(e)
	}
	return nil
}

// Operands returns the subjects that the branch of block compares, or just its
// condition if that is no comparison. Constant expressions are left out.
func (f *Func) Operands(block *Block) (subjects []Subject) {
	cond, e := block.Branch.Cond, block.Branch.Expr
	values, exprs := []*Value{cond}, []ast.Expr{e}
	binary, isBinary := e.(*ast.BinaryExpr)
	call, isCall := e.(*ast.CallExpr)
	switch tag := f.tagOf(e); {
	case tag != nil && cond.Op == TypeTest:
		values, exprs = cond.Args, []ast.Expr{tag}
	case tag != nil && cond.IsComparison():
		values, exprs = cond.Args, []ast.Expr{tag, e}
	case isBinary && cond.IsComparison() && cond.Pos == binary.OpPos:
		values, exprs = cond.Args, []ast.Expr{binary.X, binary.Y}
	case isCall && cond.Op == Call:
		values, exprs = cond.Args[:1], call.Args[:1]
	}
	for i, e := range exprs {
		if pkg := f.Source.Pkg; !pkg.IsConstant(e) && !pkg.IsNil(e) {
			subjects = append(subjects, Subject{Value: values[i], Expr: ast.Unparen(e), Block: block})
		}
	}
	return subjects
}

// Operands is like [Func.Operands], for subjects whose evidence leaves out code that never runs.
func (d Decision[T]) Operands(f *Func) []Subject {
	subjects := f.Operands(d.Block)
	for i := range subjects {
		subjects[i].reached = d.reached
	}
	return subjects
}

// tagOf returns what a switch compares e with, if e is one of its cases.
func (f *Func) tagOf(e ast.Expr) ast.Expr {
	ancestors := f.Source.Ancestors(e)
	if _, isCase := ancestors[0].(*ast.CaseClause); !isCase {
		return nil
	}
	if stmt, ok := ancestors[2].(*ast.TypeSwitchStmt); ok {
		return source.SwitchOperand(stmt)
	}
	return ancestors[2].(*ast.SwitchStmt).Tag
}

// Returned returns the comparison that the step v is, if a return statement has it as a result.
func (f *Func) Returned(v *Value) ast.Expr {
	if e, ok := v.Node.(*ast.BinaryExpr); ok && v.IsComparison() {
		if _, ok := f.Source.Ancestors(e)[0].(*ast.ReturnStmt); ok {
			return e
		}
	}
	return nil
}

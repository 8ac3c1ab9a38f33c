package valueflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A syntaxIndex holds what the lowering needs to know of a function's source, and go/ssa does not say.
type syntaxIndex struct {
	// These lead from the position that go/ssa gives a test in a switch back to its source.
	cases     map[token.Pos]ast.Expr        // each expression in a case, by its start
	typeCases map[token.Pos]*ast.CaseClause // each clause, by its keyword; needed only for type switches

	// As in go/cfg, only a call that is a statement of its own can end a path.
	stoppingCalls map[token.Pos]bool     // those that never return, by their opening parentheses
	seemingStops  func() []*ast.CallExpr // the others whose names suggest so; found only when a trace asks

	rangeOperands   map[ast.Expr]bool  // the x of each "range x"
	variableIndexes map[token.Pos]bool // the opening bracket of each a[i] in which a is an array and i no constant
	reordered       []ast.Expr         // those like f()[i], whose index go/ssa may evaluate too early

	// These say which lengths may differ between builds, although go/ssa has made constants of them.
	varyingMakes    []token.Pos // the opening parentheses of the calls of make that have such a size
	hasVaryingArray bool        // some expression whose type varies is an array, or points to one
	hasVaryingKey   bool        // some slice literal has a key that varies
	hasVaryingRange bool        // some array that is ranged over may have another length
}

var indexes = source.NewMemo(indexSyntax)

func indexSyntax(fn *source.Func) *syntaxIndex {
	pkg := fn.Pkg
	index := &syntaxIndex{
		cases:           map[token.Pos]ast.Expr{},
		typeCases:       map[token.Pos]*ast.CaseClause{},
		stoppingCalls:   map[token.Pos]bool{},
		rangeOperands:   map[ast.Expr]bool{},
		variableIndexes: map[token.Pos]bool{},
	}
	for e := range fn.VaryingTypes() {
		index.hasVaryingArray = index.hasVaryingArray || source.ArrayOf(pkg.Info.TypeOf(e)) != nil
	}
	var otherCalls []*ast.CallExpr
	index.seemingStops = sync.OnceValue(func() []*ast.CallExpr {
		return slices.DeleteFunc(otherCalls, func(call *ast.CallExpr) bool { return !source.SeemsToStop(call) })
	})
	for _, n := range fn.Nodes() {
		switch n := n.(type) {
		case *ast.CaseClause:
			index.typeCases[n.Case] = n
			for _, e := range n.List {
				index.cases[e.Pos()] = ast.Unparen(e)
			}
		case *ast.ExprStmt:
			if call, ok := n.X.(*ast.CallExpr); ok && !fn.MayReturn(call) {
				index.stoppingCalls[call.Lparen] = true
			} else if ok {
				otherCalls = append(otherCalls, call)
			}
		case *ast.IndexExpr:
			if isIndexedFirst(pkg, n) {
				index.reordered = append(index.reordered, n)
			}
			if source.ArrayOf(pkg.Info.TypeOf(n.X)) != nil && !pkg.IsConstant(n.Index) {
				index.variableIndexes[n.Lbrack] = true
			}
		case *ast.RangeStmt:
			index.rangeOperands[ast.Unparen(n.X)] = true
			if array := source.ArrayOf(pkg.Info.TypeOf(n.X)); array != nil {
				index.hasVaryingRange = index.hasVaryingRange || index.hasVaryingArray || pkg.LengthVaries(array)
			}
		case *ast.CallExpr:
			varies := func(size ast.Expr) bool { return pkg.IsConstant(size) && fn.ConstantVaries(size) }
			if len(n.Args) > 1 && pkg.Builtin(n) == "make" && slices.ContainsFunc(n.Args[1:], varies) {
				index.varyingMakes = append(index.varyingMakes, n.Lparen)
			}
		case *ast.CompositeLit:
			if source.Under[*types.Slice](pkg.Info.TypeOf(n)) != nil {
				index.hasVaryingKey = index.hasVaryingKey || slices.ContainsFunc(source.Keys(n), pkg.Varies)
			}
		}
	}
	return index
}

// isIndexedFirst reports whether go/ssa may evaluate the index of e before a call or receive in its
// operand, which Go never does. It does that for a string, and for an array that is no variable.
func isIndexedFirst(pkg *source.Package, e *ast.IndexExpr) bool {
	operand := pkg.Info.Types[e.X]
	if !operand.IsValue() || pkg.IsConstant(e.Index) {
		return false
	}
	switch operand.Type.Underlying().(type) {
	case *types.Slice, *types.Map, *types.Pointer, *types.Signature:
		return false
	}
	return source.Any(e.X, func(n ast.Node) bool {
		if receive, ok := n.(*ast.UnaryExpr); ok {
			return receive.Op == token.ARROW
		}
		call, ok := n.(*ast.CallExpr)
		return ok && !pkg.IsConversion(call)
	})
}

// conditionOf returns the expression that a branch tests, given the instructions before it. It returns nil for a branch
// that is not in the source, such as the test of a range loop.
func (l *lowering) conditionOf(branch *ssa.If, previous []ssa.Instruction) ast.Expr {
	if len(previous) == 0 {
		return nil
	}
	switch last := previous[len(previous)-1].(type) {
	case *ssa.DebugRef: // an ordinary condition
		if last.X == branch.Cond {
			return last.Expr
		}
	case *ssa.BinOp: // a comparison with a case of a switch
		if last == branch.Cond {
			return l.cases[last.Pos()]
		}
	case *ssa.Extract: // the ok of the test for one type in a type switch
		if test, ok := last.Tuple.(*ssa.TypeAssert); ok && last == branch.Cond && l.typeCases[test.Pos()] != nil {
			for _, e := range l.typeCases[test.Pos()].List {
				if l.pkg.Info.TypeOf(e) == test.AssertedType {
					return ast.Unparen(e)
				}
			}
		}
	}
	return nil
}

// Operation returns the expression or statement that the step v comes from, or nil.
func (f *Graph) Operation(v *Value) ast.Node {
	var found ast.Node
	ast.Inspect(f.Node, func(n ast.Node) bool {
		if n == nil || !source.Contains(n, v.Pos) {
			return false
		}
		// at is the position that go/ssa would give the operation of n.
		at := token.NoPos
		switch n := n.(type) {
		case *ast.SelectorExpr:
			at = n.Sel.Pos()
			if v.Pos == n.Pos() && v.Op == Deref { // on the way through an embedded field
				at = v.Pos
			}
		case *ast.StarExpr:
			at = n.Star
		case *ast.IndexExpr:
			at = n.Lbrack
		case *ast.SliceExpr:
			at = n.Lbrack
		case *ast.CallExpr:
			at = n.Lparen
		case *ast.TypeAssertExpr:
			at = n.Lparen
		case *ast.BinaryExpr:
			at = n.OpPos
		case *ast.SendStmt:
			at = n.Arrow
		case *ast.UnaryExpr:
			if n.Op == token.ARROW && v.Op == Deref && v.Access() == Communication {
				at = n.OpPos
			}
		case *ast.AssignStmt:
			if v.Op == Binary {
				at = n.Pos()
			}
		case *ast.ReturnStmt, *ast.DeferStmt, *ast.GoStmt:
			at = n.Pos()
		}
		if at == v.Pos {
			found = n
		}
		return true
	})
	return found
}

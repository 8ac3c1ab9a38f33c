package varflow

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file translates expressions into operations, in the order of evaluation.

// expr evaluates e, which may be nil. If fed is not nil, the value of e goes only into that assignment, and the reads
// in e feed it. An operand whose value can have any other effect is evaluated with a nil fed.
func (b *builder) expr(e ast.Expr, fed *Assignment) {
	switch e := e.(type) {
	case *ast.Ident, *ast.SelectorExpr, *ast.IndexExpr, *ast.StarExpr:
		b.load(b.ref(e, fed), e, fed)
	case *ast.ParenExpr:
		b.expr(e.X, fed)
	case *ast.UnaryExpr:
		b.unary(e, fed)
	case *ast.BinaryExpr:
		b.binary(e, fed)
	case *ast.CallExpr:
		b.call(e, fed)
		b.repeatDelayedReads(e)
	case *ast.SliceExpr:
		b.slice(e, fed)
	case *ast.CompositeLit:
		b.composite(e, fed)
	case *ast.TypeAssertExpr:
		b.expr(e.X, nil)
		b.check(nil)
	case *ast.FuncLit:
		// A literal that runs only at direct calls is translated at the first of those calls.
		if timing := b.sharing.Literal(e).Timing; timing != sharing.AtCalls && timing != sharing.InPlace {
			b.capture(b.build(e, e.Type, e.Body), e)
		}
	}
}

func (b *builder) exprs(list []ast.Expr, fed *Assignment) {
	for _, e := range list {
		b.expr(e, fed)
	}
}

// mention counts the variables in a type or constant, such as len(array), as read.
func (b *builder) mention(e ast.Expr) {
	ast.Inspect(e, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok {
			if obj, ok := b.info.Uses[id].(*types.Var); ok && source.IsLocal(obj) && !source.Contains(e, obj.Pos()) {
				b.read(&b.graph.variable(obj).Place, id, nil)
			}
		}
		return true
	})
}

// operandOfUncertainUse evaluates e. If Go may need only the type of e, it also adds an edge that skips e.
func (b *builder) operandOfUncertainUse(e ast.Expr) {
	if b.sharing.IsEvaluated(e.Pos()) {
		b.expr(e, nil)
		return
	}
	from := b.block
	b.split()
	b.expr(e, nil)
	b.split()
	link(from, b.block)
}

// check emits a [Check]. operand is the pointer or map that must not be nil, or nil for any other cause of a panic.
func (b *builder) check(operand ast.Node) {
	b.emit(Op{Kind: Check, Node: operand})
	b.mayPanic()
}

// checkBounds emits a [Check] that the index of e is in range.
func (b *builder) checkBounds(e *ast.IndexExpr) {
	b.emit(Op{Kind: Check, Node: e, Bounds: true})
	b.mayPanic()
}

// opaque emits a [Call] of unknown code, which may panic. at may be nil.
func (b *builder) opaque(at ast.Node) {
	b.emit(Op{Kind: Call, Node: at})
	b.mayPanic()
}

func (b *builder) unary(e *ast.UnaryExpr, fed *Assignment) {
	switch e.Op {
	case token.AND:
		b.address(b.ref(e.X, nil), e)
	case token.ARROW:
		b.expr(e.X, nil)
		b.opaque(e)
		b.repeatDelayedReads(e)
	default:
		b.expr(e.X, fed)
	}
}

func (b *builder) binary(e *ast.BinaryExpr, fed *Assignment) {
	switch e.Op {
	case token.LAND, token.LOR:
		done := b.newBlock()
		b.block = b.leftOperand(e, Test{Whole: e}, done)
		b.emit(Op{Kind: Begin, Node: e.Y})
		b.expr(e.Y, nil)
		link(b.block, done)
		b.block = done
	case token.EQL, token.NEQ: // the operands feed nothing, since their values may decide whether this panics
		b.expr(e.X, nil)
		b.expr(e.Y, nil)
		b.checkComparison(e.X, e.Y)
	default:
		b.expr(e.X, fed)
		b.rightOperand(e.Op, e.Y, fed)
	}
}

// rightOperand evaluates e, the right operand of op, and emits a check if its value may make op panic.
func (b *builder) rightOperand(op token.Token, e ast.Expr, fed *Assignment) {
	if !b.pkg.RightOperandMayPanic(op, e) {
		b.expr(e, fed)
		return
	}
	b.expr(e, nil)
	b.check(nil)
}

// checkComparison emits a check if x == y may panic, as it does for interfaces that hold incomparable values.
func (b *builder) checkComparison(x, y ast.Expr) {
	if b.pkg.ComparisonMayPanic(x, y) {
		b.check(nil)
	}
}

func (b *builder) slice(e *ast.SliceExpr, fed *Assignment) {
	if sharing.Addressed(b.pkg, e) != nil { // slicing an array takes its address
		b.address(b.ref(e.X, nil), e)
	} else {
		b.expr(e.X, fed)
	}
	b.exprs([]ast.Expr{e.Low, e.High, e.Max}, nil)
	b.check(nil)
}

func (b *builder) composite(e *ast.CompositeLit, fed *Assignment) {
	if _, ok := e.Type.(*ast.ArrayType); ok {
		b.mention(e.Type)
	}
	for _, element := range e.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			// The key is evaluated, unless it is the name of a field.
			name, _ := pair.Key.(*ast.Ident)
			if field, ok := b.info.Uses[name].(*types.Var); !ok || !field.IsField() {
				b.expr(pair.Key, nil)
			}
			element = pair.Value
		}
		b.expr(element, fed)
	}
	if b.pkg.MayPanic(e) {
		b.check(nil)
	}
}

// operands evaluates the function and the arguments of a call, but does not make it.
func (b *builder) operands(call *ast.CallExpr) {
	b.expr(call.Fun, nil)
	for _, arg := range call.Args {
		if !b.info.Types[arg].IsType() {
			b.expr(arg, nil)
		}
	}
}

// call translates a call, conversion or built-in function. The body of a literal may be spliced in for the call.
func (b *builder) call(e *ast.CallExpr, fed *Assignment) {
	switch fun := b.info.Types[e.Fun]; {
	case fun.IsType():
		b.conversion(e, fun.Type, fed)
		return
	case fun.IsBuiltin():
		b.builtin(e, fed)
		return
	}
	b.operands(e)
	switch lit := b.sharing.Callee(e.Lparen); {
	case lit == nil:
	case lit.Timing == sharing.InPlace:
		b.function(lit.Node.Type, lit.Node.Body)
		return
	case lit.Timing == sharing.AtCalls:
		b.callUnspliced(lit, e)
	}
	promises := b.pkg.ModelOf(e)
	switch {
	case promises.Has(model.Exits):
		b.emit(Op{Kind: Call, Node: e}) // no deferred call runs, so there is no edge for a panic
	case promises.Has(model.Harmless):
		if readsMemory(b.pkg, e) {
			b.emit(Op{Kind: Load})
		}
		if promises.Has(model.Picky) || readsMemory(b.pkg, e) {
			b.check(nil)
		}
		if promises.Has(model.Pure) && promises.Has(model.Costly) {
			b.emit(Op{Kind: Compute, Node: e})
		}
	default:
		b.opaque(e)
	}
}

// readsMemory reports whether a call may have an operand that refers to mutable memory: a receiver, or any argument
// that is not of a basic type.
func readsMemory(pkg *source.Package, call *ast.CallExpr) bool {
	if method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && pkg.Info.Selections[method] != nil {
		return true
	}
	for _, arg := range call.Args {
		if source.Under[*types.Basic](pkg.Info.TypeOf(arg)) == nil {
			return true
		}
	}
	return false
}

// conversion translates e, which converts its operand to the type to.
func (b *builder) conversion(e *ast.CallExpr, to types.Type, fed *Assignment) {
	b.expr(e.Args[0], fed)
	from := b.info.TypeOf(e.Args[0])
	switch {
	case source.Under[*types.Slice](from) != nil && source.IsBasic(to, types.IsString):
		b.emit(Op{Kind: Load})
		b.emit(Op{Kind: Compute, Node: e})
	case b.pkg.MayPanic(e): // as from a slice to an array, which also reads the elements
		b.emit(Op{Kind: Load})
		b.check(nil)
	}
}

func (b *builder) builtin(e *ast.CallExpr, fed *Assignment) {
	if b.pkg.IsConstant(e) {
		b.mention(e)
		return
	}
	switch b.pkg.Builtin(e) {
	case "Sizeof", "Alignof", "Offsetof":
		b.operandOfUncertainUse(e.Args[0])
	case "len", "cap":
		if b.sharing.IsEvaluated(e.Args[0].Pos()) {
			b.expr(e.Args[0], fed)
		} else {
			b.operandOfUncertainUse(e.Args[0])
		}
		switch b.info.TypeOf(e.Args[0]).Underlying().(type) {
		case *types.Map:
			b.emit(Op{Kind: Load})
		case *types.Chan, *types.Interface: // a channel, which other goroutines change, or a type parameter
			b.opaque(e)
		}
	case "min", "max", "real", "imag", "complex":
		b.exprs(e.Args, fed)
	case "append":
		// Whoever else holds the array sees the new elements. Only the array that the target gets is followed, so the
		// operands of any other append do not merely feed the assignment.
		if fed != nil {
			fed.Appends = true
			if !b.makesValue(e, fed) {
				fed = nil
			}
		}
		b.exprs(e.Args, fed)
		b.emit(Op{Kind: Load})
		b.emit(Op{Kind: Store})
	case "new":
		b.operands(e)
	case "make":
		b.operands(e)
		b.check(nil)
	case "copy", "clear", "delete":
		b.operands(e)
		b.emit(Op{Kind: Load})
		b.check(nil)
		b.emit(Op{Kind: Store})
	default:
		b.operands(e)
		b.opaque(e)
	}
}

// makesValue reports whether the given call of append is the value of a, or is the first operand of a chain of appends
// that is, like the inner call in s = append(append(s, x), y).
func (b *builder) makesValue(call *ast.CallExpr, a *Assignment) bool {
	value := ast.Unparen(a.Value)
	for value != call {
		outer, ok := value.(*ast.CallExpr)
		if !ok || b.pkg.Builtin(outer) != "append" {
			return false
		}
		value = ast.Unparen(outer.Args[0])
	}
	return true
}

package varflow

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/mfplint/mfplint/internal/contract"
	"github.com/mfplint/mfplint/internal/source"
)

// expr evaluates e. If fed is set, the value of e goes only into that
// assignment; an operand that can have any other effect does not pass this on.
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
	case *ast.SliceExpr:
		b.slice(e, fed)
	case *ast.CompositeLit:
		b.composite(e, fed)
	case *ast.TypeAssertExpr:
		b.expr(e.X, nil)
		b.check(nil)
	case *ast.FuncLit:
		b.capture(b.build(e, e.Type, e.Body), e)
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

func (b *builder) check(operand ast.Node) {
	b.emit(Op{Kind: Check, Node: operand})
	b.mayPanic()
}

func (b *builder) checkBounds(e *ast.IndexExpr) {
	b.emit(Op{Kind: Check, Node: e, Bounds: true})
	b.mayPanic()
}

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
	case token.EQL, token.NEQ:
		b.expr(e.X, nil)
		b.expr(e.Y, nil)
		b.checkComparison(e.X, e.Y)
	default:
		b.expr(e.X, fed)
		b.rightOperand(e.Op, e.Y, fed)
	}
}

// rightOperand evaluates e, which may make op panic.
func (b *builder) rightOperand(op token.Token, e ast.Expr, fed *Assignment) {
	if !mayPanicOn(b.pkg, op, e) {
		b.expr(e, fed)
		return
	}
	b.expr(e, nil)
	b.check(nil)
}

// MayPanic reports whether x op y can panic once its operands are known.
func MayPanic(pkg *source.Package, x ast.Expr, op token.Token, y ast.Expr) bool {
	return mayPanicOn(pkg, op, y) || (op == token.EQL || op == token.NEQ) && comparisonMayPanic(pkg, x, y)
}

func mayPanicOn(pkg *source.Package, op token.Token, right ast.Expr) bool {
	switch op {
	case token.QUO, token.REM:
		return !pkg.IsConstant(right) && !source.IsBasic(pkg.Info.TypeOf(right), types.IsFloat|types.IsComplex)
	case token.SHL, token.SHR:
		return !pkg.IsConstant(right) && !source.IsBasic(pkg.Info.TypeOf(right), types.IsUnsigned)
	}
	return false
}

// checkComparison allows for interfaces that hold values that cannot be compared.
func (b *builder) checkComparison(x, y ast.Expr) {
	if comparisonMayPanic(b.pkg, x, y) {
		b.check(nil)
	}
}

func comparisonMayPanic(pkg *source.Package, x, y ast.Expr) bool {
	risky := func(e ast.Expr) bool {
		tv := pkg.Info.Types[e]
		return tv.Type != nil && !tv.IsNil() && (types.IsInterface(tv.Type) || source.IsAggregate(tv.Type))
	}
	return risky(y) && risky(x)
}

func (b *builder) slice(e *ast.SliceExpr, fed *Assignment) {
	if t := b.info.TypeOf(e.X); source.Under[*types.Array](t) != nil || source.IsTypeParam(t) {
		b.address(b.ref(e.X, nil), e)
	} else {
		b.expr(e.X, fed)
	}
	b.exprs([]ast.Expr{e.Low, e.High, e.Max}, nil)
	b.check(nil)
}

func (b *builder) composite(e *ast.CompositeLit, fed *Assignment) {
	t := b.info.TypeOf(e)
	if pointer := source.Under[*types.Pointer](t); pointer != nil {
		t = pointer.Elem()
	}
	if _, ok := e.Type.(*ast.ArrayType); ok {
		b.mention(e.Type)
	}
	for _, element := range e.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			name, _ := pair.Key.(*ast.Ident)
			if field, ok := b.info.Uses[name].(*types.Var); !ok || !field.IsField() {
				b.expr(pair.Key, nil)
			}
			element = pair.Value
		}
		b.expr(element, fed)
	}
	if m := source.Under[*types.Map](t); m != nil && !source.IsPlainKey(m.Key()) || source.IsTypeParam(t) {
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

func (b *builder) splicedOperands(call *ast.CallExpr) {
	if id, ok := ast.Unparen(call.Fun).(*ast.Ident); ok {
		b.expr(id, nil)
	}
	b.exprs(call.Args, nil)
}

func (b *builder) call(e *ast.CallExpr, fed *Assignment) {
	switch fun := b.info.Types[e.Fun]; {
	case fun.IsType():
		b.conversion(e, fun.Type, fed)
		return
	case fun.IsBuiltin():
		b.builtin(e, fed)
		return
	}
	if lit := b.spliced(e); lit != nil {
		b.splicedOperands(e)
		reads := b.reads
		b.function(lit.Type, lit.Body)
		b.reads, b.ranClosure = reads[:len(reads):len(reads)], true
		if lit.Type.Results.NumFields() > 0 {
			b.emit(Op{Kind: Load}) // Go may read the operands to the left of the call only now
		}
		return
	}
	b.operands(e)
	if c := b.visible(e.Fun); c != nil {
		if c.graph == nil {
			c.graph = b.build(c.lit, c.lit.Type, c.lit.Body)
		}
		b.summarise(c.graph, e)
		b.ranClosure = true
	}
	promises := contract.Of(b.pkg.Callee(e))
	switch {
	case promises.Has(contract.Exits):
		b.emit(Op{Kind: Call, Node: e})
	case promises.Has(contract.Harmless):
		if readsMemory(b.pkg, e) {
			b.emit(Op{Kind: Load})
		}
		if promises.Has(contract.Picky) || readsMemory(b.pkg, e) {
			b.check(nil)
		}
		if promises.Has(contract.Pure | contract.Costly) {
			b.emit(Op{Kind: Compute, Node: e})
		}
	default:
		b.opaque(e)
	}
}

// readsMemory reports whether a call has an operand that refers to mutable memory.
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

func (b *builder) conversion(e *ast.CallExpr, to types.Type, fed *Assignment) {
	b.expr(e.Args[0], fed)
	from := b.info.TypeOf(e.Args[0])
	isSlice := source.Under[*types.Slice](from) != nil
	switch {
	case isSlice && source.IsBasic(to, types.IsString):
		b.emit(Op{Kind: Load})
		b.emit(Op{Kind: Compute, Node: e})
	case isSlice && source.ArrayOf(to) != nil, source.IsTypeParam(from), source.IsTypeParam(to):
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
	case "len", "cap":
		b.expr(e.Args[0], fed)
		switch b.info.TypeOf(e.Args[0]).Underlying().(type) {
		case *types.Map:
			b.emit(Op{Kind: Load})
		case *types.Chan, *types.Interface:
			b.opaque(e)
		}
	case "min", "max", "real", "imag", "complex":
		b.exprs(e.Args, fed)
	case "append":
		if fed != nil {
			fed.Appends = true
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

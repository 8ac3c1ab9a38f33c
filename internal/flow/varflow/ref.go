package varflow

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file translates the expressions that denote storage: names, selections, indexes and *p. Throughout, fed is the
// assignment that the value goes only into, or nil; see [builder.expr].

// A ref is what an expression denotes once its operands have been evaluated:
// a place, memory, or (if neither) a temporary value.
type ref struct {
	place   *Place
	weak    bool   // it is some unknown part of place, as a[i] is of the array a
	memory  bool   // it is a package's variable, or lies behind a pointer, slice or map
	generic *Place // memory may be a part of this place, whose type is a type parameter
}

// ref evaluates the operands of e, and returns what e denotes without loading it.
func (b *builder) ref(e ast.Expr, fed *Assignment) ref {
	switch e := e.(type) {
	case *ast.ParenExpr:
		return b.ref(e.X, fed)
	case *ast.Ident:
		obj := b.info.Uses[e]
		if obj == nil {
			obj = b.info.Defs[e]
		}
		v, ok := obj.(*types.Var)
		if ok && source.IsLocal(v) {
			return ref{place: &b.graph.variable(v).Place}
		}
		return ref{memory: ok}
	case *ast.SelectorExpr:
		return b.selector(e)
	case *ast.IndexExpr:
		return b.element(e, fed)
	case *ast.StarExpr:
		b.expr(e.X, nil)
		b.check(e.X)
		return ref{memory: true}
	}
	b.expr(e, fed)
	return ref{}
}

// load emits the read or load of r, which the source spells as at.
func (b *builder) load(r ref, at ast.Node, fed *Assignment) {
	if r.place != nil {
		b.readOperand(r.place, at, fed)
	} else if r.memory {
		b.emit(Op{Kind: Load, Node: at})
	}
}

// read emits a [Read] of p, and adds p to the sources of fed.
func (b *builder) read(p *Place, at ast.Node, fed *Assignment) {
	p.Var.read = true
	op := Op{Kind: Read, Place: p, Node: at, Feeds: fed != nil, Assign: fed}
	if fed != nil {
		fed.Sources = append(fed.Sources, p)
	}
	b.emit(op)
}

// A delayedRead is one that Go may put off until a later call of its statement has been made.
type delayedRead struct {
	place *Place
	node  ast.Node
	until ast.Expr // the call or receive after which the read is repeated
}

// readOperand reads p where the source has it and, if a call that overtakes the read may change p, again after that
// call. Memory needs no second load, as a call may read all of it.
func (b *builder) readOperand(p *Place, at ast.Node, fed *Assignment) {
	b.read(p, at, fed)
	if variable := p.Var.Obj.Pos(); !b.sharing.IsPrivate(variable) {
		if delay := b.sharing.DelayAt(at.End()); delay.Changes(variable) {
			b.block.Ops[len(b.block.Ops)-1].Early = true
			b.delayed = append(b.delayed, delayedRead{p, at, delay.Last()})
		}
	}
}

// repeatDelayedReads emits the reads that were waiting for the call or receive e.
func (b *builder) repeatDelayedReads(e ast.Expr) {
	b.delayed = slices.DeleteFunc(b.delayed, func(d delayedRead) bool {
		if d.until == e {
			b.read(d.place, d.node, nil)
		}
		return d.until == e
	})
}

// address emits the escape of the place, if any, that r is a part of, because its address is taken.
func (b *builder) address(r ref, at ast.Node) {
	p := cmp.Or(r.place, r.generic)
	if p == nil {
		return
	}
	// The address of an element exposes the whole array, since that is how arrays are handed to assembly and C.
	for part := p; !part.IsVar(); part = part.Parent {
		if part.field == nil {
			p = part.Parent
		}
	}
	b.escape(p, at, nil)
}

// selector evaluates x.f, with the implicit dereferences on its path through embedded fields. For a method it evaluates
// the receiver, and returns a temporary.
func (b *builder) selector(e *ast.SelectorExpr) ref {
	selection := b.info.Selections[e]
	if selection == nil {
		return b.ref(e.Sel, nil) // a name from another package
	}
	if selection.Kind() == types.MethodExpr {
		return ref{}
	}
	path := selection.Index()
	if selection.Kind() == types.MethodVal {
		path = path[:len(path)-1]
	}
	r, t := b.ref(e.X, nil), selection.Recv()
	var spelled ast.Node = e.X // what denotes r, until an embedded field is passed
	// follow dereferences r.
	follow := func() {
		if r.place != nil {
			b.readOperand(r.place, e.X, nil)
		} else {
			b.load(r, spelled, nil)
		}
		b.check(spelled)
		r = ref{memory: true}
	}
	for _, index := range path {
		if pointer := source.Under[*types.Pointer](t); pointer != nil {
			follow()
			t = pointer.Elem()
		}
		field := source.Under[*types.Struct](t).Field(index)
		if r.place != nil && !r.weak {
			r.place = r.place.child(field, 0)
		}
		t = field.Type()
		spelled = nil
	}
	if selection.Kind() == types.FieldVal {
		return r
	}

	// What is left is the receiver of a method: Go takes its address, dereferences it, or passes it as it is.
	wantsPointer := source.Under[*types.Pointer](selection.Obj().(*types.Func).Signature().Recv().Type()) != nil
	switch isPointer := source.Under[*types.Pointer](t) != nil; {
	case wantsPointer && !isPointer:
		b.address(r, e)
	case !wantsPointer && (isPointer || types.IsInterface(t)):
		follow()
		if isPointer {
			b.emit(Op{Kind: Load})
		}
	case r.place != nil:
		b.readOperand(r.place, e.X, nil)
	default:
		b.load(r, spelled, nil)
	}
	return ref{}
}

// element evaluates the operands of x[i], and returns what it denotes.
func (b *builder) element(e *ast.IndexExpr, fed *Assignment) ref {
	t := b.info.TypeOf(e.X)
	switch under := t.Underlying().(type) {
	case *types.Signature: // an instance of a generic function
		return ref{}
	case *types.Array:
		r := b.ref(e.X, nil)
		index, isConstant := constantIndex(b.pkg, e.Index)
		if !isConstant {
			b.expr(e.Index, nil)
			b.checkBounds(e)
			r.weak = true
			return r
		}
		b.mention(e.Index)
		if r.place != nil && !r.weak {
			r.place = r.place.child(nil, index)
		}
		return r
	case *types.Interface: // a type parameter
		r := b.ref(e.X, nil)
		b.load(r, e.X, nil)
		b.expr(e.Index, nil)
		b.check(nil)
		return ref{memory: true, generic: cmp.Or(r.place, r.generic)}
	case *types.Map:
		b.expr(e.X, fed)
		b.expr(e.Index, nil)
		if !b.pkg.IsPlainKey(under.Key()) {
			b.check(nil)
		}
		return ref{memory: true}
	default: // a slice, string or pointer to an array
		b.expr(e.X, fed)
		b.expr(e.Index, nil)
		b.checkBounds(e)
		return ref{memory: !source.IsBasic(t, types.IsString)}
	}
}

// constantIndex returns the value of e if it is the same constant in every build.
func constantIndex(pkg *source.Package, e ast.Expr) (int64, bool) {
	value := pkg.Info.Types[e].Value
	if value == nil || pkg.Varies(e) {
		return 0, false
	}
	return constant.Int64Val(constant.ToInt(value))
}

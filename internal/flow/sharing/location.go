package sharing

import (
	"go/ast"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Location is how an access to memory is described without knowing its address: by the kind of storage, its type and,
// for a variable or field, which one. So p.x and q.x are one Location. The zero Location is all of memory.
type Location struct {
	kind   kind
	object *types.Var // the variable or field
	typ    types.Type
}

// A kind is the way that a location was reached.
type kind uint8

const (
	anywhere kind = iota
	variable      // a whole variable
	field
	element // of a slice or array
	pointee // *p, which may be any of the three above
	entries // of a map, with all their parts; the type is the map's
)

// Variable is the location of a whole variable. obj may be nil, for one without a name.
func Variable(obj *types.Var, t types.Type) Location { return Location{variable, obj, t} }

// Contents is the location that a pointer, slice or map of type t refers to. For any other type it is all of memory.
func Contents(t types.Type) Location {
	switch under := t.Underlying().(type) {
	case *types.Pointer:
		return Location{pointee, nil, under.Elem()}
	case *types.Slice:
		return Location{element, nil, under.Elem()}
	case *types.Map:
		return Location{entries, nil, t}
	}
	return Location{}
}

// Field is the location of a field of the struct at l.
func (l Location) Field(f *types.Var) Location { return l.part(Location{field, f, f.Type()}) }

// Element is the location of an element, of type t, of the array at l.
func (l Location) Element(t types.Type) Location { return l.part(Location{element, nil, t}) }

// part returns the location of a part of l. Unknown memory and the entries of a map are not divided, since [Overlap]
// would not see that a store to the whole encloses the part: for those it returns l.
func (l Location) part(part Location) Location {
	if l.kind == anywhere || l.kind == entries {
		return l
	}
	return part
}

// LocationOf returns the memory that e denotes, or all of memory if e is not a variable, field, element or *p.
func LocationOf(pkg *source.Package, e ast.Expr) Location {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if obj, ok := pkg.Info.ObjectOf(e).(*types.Var); ok {
			return Variable(obj, obj.Type())
		}
	case *ast.SelectorExpr:
		selection := pkg.Info.Selections[e]
		if selection == nil { // a name from another package
			return LocationOf(pkg, e.Sel)
		}
		if f, ok := selection.Obj().(*types.Var); ok && selection.Indirect() {
			return Location{field, f, f.Type()}
		} else if ok {
			return LocationOf(pkg, e.X).Field(f)
		}
	case *ast.StarExpr:
		return Contents(pkg.Info.TypeOf(e.X))
	case *ast.IndexExpr:
		switch t := pkg.Info.TypeOf(e.X); under := t.Underlying().(type) {
		case *types.Array:
			return LocationOf(pkg, e.X).Element(under.Elem())
		case *types.Pointer:
			return Contents(t).Element(pkg.Info.TypeOf(e))
		default:
			return Contents(t)
		}
	}
	return Location{}
}

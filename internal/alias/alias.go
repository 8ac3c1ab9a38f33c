// Package alias tells from types and field names whether two accesses to
// memory may touch the same bytes. It assumes that package unsafe is not at work.
package alias

import "go/types"

// A Kind is the way that a location was reached.
type Kind uint8

const (
	Anywhere Kind = iota
	Variable      // a whole variable
	Field
	Element // of a slice or array
	Pointee // *p, which may be any of the three above
	Entries // of a map; Type is the map's
)

// A Location is a class of memory. The zero Location is all of it.
type Location struct {
	Kind   Kind
	Object *types.Var // the variable or field
	Type   types.Type
}

// Overlap reports whether a and b may share memory.
func Overlap(a, b Location) bool {
	switch {
	case a.Kind == Anywhere || b.Kind == Anywhere:
		return true
	case a.Kind == Entries || b.Kind == Entries:
		return a.Kind == b.Kind && convertible(a.Type, b.Type)
	case a.Kind == Variable && b.Kind == Variable:
		return a.Object == b.Object
	}
	return sameKind(a, b) && convertible(a.Type, b.Type) || encloses(a, b) || encloses(b, a)
}

func sameKind(a, b Location) bool {
	if a.Kind == Field && b.Kind == Field {
		// By name, since a pointer converts between structs with the same fields.
		return a.Object.Name() == b.Object.Name()
	}
	return a.Kind == b.Kind || a.Kind == Pointee || b.Kind == Pointee
}

// encloses reports whether inner may be a proper part of outer.
func encloses(outer, inner Location) bool {
	if inner.Kind == Variable {
		return false
	}
	holds := func(part Location) bool {
		return sameKind(part, inner) && convertible(part.Type, inner.Type) || encloses(part, inner)
	}
	if _, ok := types.Unalias(outer.Type).(*types.TypeParam); ok {
		return true
	}
	switch t := outer.Type.Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			if holds(Location{Field, field, field.Type()}) {
				return true
			}
		}
	case *types.Array:
		// A slice converts to a pointer to an array of any shorter length.
		if part, ok := inner.Type.Underlying().(*types.Array); ok && convertible(part.Elem(), t.Elem()) {
			return inner.Kind == Pointee || holds(Location{Element, nil, t.Elem()})
		}
		return holds(Location{Element, nil, t.Elem()})
	}
	return false
}

// convertible reports whether a pointer to a may also be a pointer to b.
func convertible(a, b types.Type) bool {
	return a == b || Generic(a) || Generic(b) || types.IdenticalIgnoreTags(a.Underlying(), b.Underlying())
}

// Generic reports whether t mentions a type parameter, so that it may turn out
// to be identical to a type that looks different.
func Generic(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		return true
	case *types.Named:
		for arg := range t.TypeArgs().Types() {
			if Generic(arg) {
				return true
			}
		}
		// A type declared inside a generic function differs by instantiation.
		obj := t.Obj()
		_, isStruct := t.Underlying().(*types.Struct)
		return obj.Pkg() != nil && obj.Parent() != obj.Pkg().Scope() && !isStruct && !isBasic(t)
	case *types.Map:
		return Generic(t.Key()) || Generic(t.Elem())
	case interface{ Elem() types.Type }:
		return Generic(t.Elem())
	case *types.Struct:
		for field := range t.Fields() {
			if Generic(field.Type()) {
				return true
			}
		}
	case *types.Tuple:
		for v := range t.Variables() {
			if Generic(v.Type()) {
				return true
			}
		}
	case *types.Signature:
		return Generic(t.Params()) || Generic(t.Results())
	case *types.Interface:
		for method := range t.Methods() {
			if Generic(method.Type()) {
				return true
			}
		}
	}
	return false
}

func isBasic(t types.Type) bool {
	_, ok := t.Underlying().(*types.Basic)
	return ok
}

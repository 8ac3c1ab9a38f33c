package sharing

import (
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// Overlap reports whether a and b may share memory, going by types and
// field names. It assumes that package unsafe is not at work.
func Overlap(pkg *source.Package, a, b Location) bool {
	switch {
	case a.kind == anywhere || b.kind == anywhere:
		return true
	case a.kind == entries || b.kind == entries:
		return a.kind == b.kind && convertible(pkg, a.typ, b.typ)
	case a.kind == variable && b.kind == variable:
		return a.object == b.object
	}
	return coincides(pkg, a, b) || encloses(pkg, a, b) || encloses(pkg, b, a)
}

// coincides reports whether a and b may be the very same storage.
func coincides(pkg *source.Package, a, b Location) bool {
	sameKind := a.kind == b.kind || a.kind == pointee || b.kind == pointee
	if a.kind == field && b.kind == field {
		// By name, since a pointer converts between structs with the same fields.
		sameKind = a.object.Name() == b.object.Name()
	}
	return sameKind && convertible(pkg, a.typ, b.typ)
}

// encloses reports whether inner may be a proper part of outer.
func encloses(pkg *source.Package, outer, inner Location) bool {
	if inner.kind == variable {
		return false // a whole variable is part of nothing
	}
	if source.IsTypeParam(outer.typ) {
		return true // the type argument may have any parts
	}
	holds := func(part Location) bool { return coincides(pkg, part, inner) || encloses(pkg, part, inner) }
	switch t := outer.typ.Underlying().(type) {
	case *types.Struct:
		for f := range t.Fields() {
			if holds(outer.Field(f)) {
				return true
			}
		}
	case *types.Array:
		// (*[2]int)(a[1:]) points into the array a, so any array that is reached by a pointer may be a window on outer.
		window := source.Under[*types.Array](inner.typ)
		isWindow := inner.kind == pointee && window != nil && convertible(pkg, window.Elem(), t.Elem())
		return isWindow || holds(outer.Element(t.Elem()))
	}
	return false
}

// convertible reports whether a pointer to a may also be a pointer to b, as after (*b)(p).
func convertible(pkg *source.Package, a, b types.Type) bool {
	// A type is open if it may be another type in another instance or build, so that it must be taken to match any.
	isOpen := func(t types.Type) bool { return source.IsGeneric(t) || pkg.TypeVaries(t) && !source.IsPointer(t) }
	return types.IdenticalIgnoreTags(a.Underlying(), b.Underlying()) || isOpen(a) || isOpen(b)
}

// MayOverlapInPart reports whether two values of type t may share some of their
// memory but not all, as two windows on one array do.
func MayOverlapInPart(t types.Type) bool { return source.IsAggregate(t) || source.IsTypeParam(t) }

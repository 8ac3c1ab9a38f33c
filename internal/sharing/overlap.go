package sharing

import (
	"go/types"

	"github.com/mfplint/mfplint/internal/source"
)

// Overlaps reports whether l and other may share memory, going by types and
// field names. It assumes that package unsafe is not at work.
func (l Location) Overlaps(other Location) bool {
	a, b := l, other
	switch {
	case a.kind == anywhere || b.kind == anywhere:
		return true
	case a.kind == entries || b.kind == entries:
		return a.kind == b.kind && convertible(a.typ, b.typ)
	case a.kind == variable && b.kind == variable:
		return a.object == b.object
	}
	return coincides(a, b) || encloses(a, b) || encloses(b, a)
}

// coincides reports whether a and b may be the very same storage.
func coincides(a, b Location) bool {
	sameKind := a.kind == b.kind || a.kind == pointee || b.kind == pointee
	if a.kind == field && b.kind == field {
		// By name, since a pointer converts between structs with the same fields.
		sameKind = a.object.Name() == b.object.Name()
	}
	return sameKind && convertible(a.typ, b.typ)
}

// encloses reports whether inner may be a proper part of outer.
func encloses(outer, inner Location) bool {
	if inner.kind == variable {
		return false
	}
	if source.IsTypeParam(outer.typ) {
		return true
	}
	holds := func(part Location) bool { return coincides(part, inner) || encloses(part, inner) }
	switch t := outer.typ.Underlying().(type) {
	case *types.Struct:
		for f := range t.Fields() {
			if holds(outer.Field(f)) {
				return true
			}
		}
	case *types.Array:
		// A slice converts to a pointer to an array of any shorter length.
		window := source.Under[*types.Array](inner.typ)
		isWindow := inner.kind == pointee && window != nil && convertible(window.Elem(), t.Elem())
		return isWindow || holds(outer.Element(t.Elem()))
	}
	return false
}

// convertible reports whether a pointer to a may also be a pointer to b.
func convertible(a, b types.Type) bool {
	return types.IdenticalIgnoreTags(a.Underlying(), b.Underlying()) || source.IsGeneric(a) || source.IsGeneric(b)
}

// MayOverlapInPart reports whether two values of type t may share some of their
// memory but not all, as two windows on one array do.
func MayOverlapInPart(t types.Type) bool { return source.IsAggregate(t) || source.IsTypeParam(t) }

package interproc

import (
	"cmp"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Symbol names a function, variable or field without its object, which belongs to one type-check.
type Symbol struct {
	Package string // the import path; empty for the package that is being analysed
	Name    string // F or T.M, from [source.MemberName]; a field is named like a method of its struct
}

func (s Symbol) compare(other Symbol) int {
	return cmp.Or(cmp.Compare(s.Package, other.Package), cmp.Compare(s.Name, other.Name))
}

// symbolOf returns the symbol for obj, as seen from the package from.
func symbolOf(from *source.Package, obj types.Object) Symbol {
	var s Symbol
	if obj.Pkg() != from.Types && obj.Pkg() != nil {
		s.Package = obj.Pkg().Path()
	}
	if field, ok := obj.(*types.Var); ok && field.IsField() {
		s.Name = ownerOf(field.Origin()) + "." + field.Name()
	} else {
		s.Name = source.MemberName(obj)
	}
	return s
}

// ownerOf returns the name of the package-level struct type that has field. For any other struct it returns "struct",
// so the fields of those are told apart by their names alone.
func ownerOf(field *types.Var) string {
	scope := field.Pkg().Scope()
	for _, name := range scope.Names() {
		declared, ok := scope.Lookup(name).(*types.TypeName)
		if !ok || declared.IsAlias() {
			continue
		}
		if fields := source.Under[*types.Struct](declared.Type()); fields != nil {
			for own := range fields.Fields() {
				if own == field {
					return name
				}
			}
		}
	}
	return "struct"
}

package interproc

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// Declarations holds the imports and method sets of a package, from which the implementations of an interface are
// found. A caller does not name those implementations, so its cached record cannot tell when they change. They are
// therefore sought again in every run, and this is plain data so that no type-check is needed for that.
//
// Test files add nothing. Their mocks would stand for the real thing, and not every driver has them.
type Declarations struct {
	Imports []string    // paths, sorted
	Types   []NamedType // those at the package's level that have methods, sorted
}

// A NamedType is an interface, or a concrete type with the methods of a pointer to it.
type NamedType struct {
	Name        string
	IsInterface bool     `json:",omitzero"`
	Methods     []Method // sorted by ID
}

// A Method is one member of a method set.
type Method struct {
	ID        string // its name, after the path of its package if it is not exported
	Signature Digest // 0 if it depends on a type parameter, and so may be anything

	// Function is the [Record.Name] of the declaration that a call runs. It is empty if that is in another package,
	// or if an embedded interface decides it.
	Function string `json:",omitzero"`
}

// DeclarationsOf returns the declarations of pkg. It needs no function bodies.
func DeclarationsOf(pkg *source.Package) (d Declarations) {
	for _, file := range pkg.Files {
		for _, spec := range file.Syntax.Imports {
			if name := pkg.Info.PkgNameOf(spec); name != nil && !file.Test {
				d.Imports = append(d.Imports, name.Imported().Path())
			}
		}
	}
	slices.Sort(d.Imports)
	d.Imports = slices.Compact(d.Imports)

	scope := pkg.Types.Scope()
	for _, name := range scope.Names() {
		declared, ok := scope.Lookup(name).(*types.TypeName)
		if !ok || declared.IsAlias() || isInTest(pkg, declared) {
			continue
		}
		if methods := methodsOf(pkg, declared.Type()); methods != nil {
			d.Types = append(d.Types, NamedType{name, types.IsInterface(declared.Type()), methods})
		}
	}
	return d
}

func isInTest(pkg *source.Package, obj types.Object) bool {
	return obj.Pkg() == pkg.Types && strings.HasSuffix(pkg.Fset.File(obj.Pos()).Name(), "_test.go")
}

// methodsOf returns the methods of the interface t, or else of a pointer to t, without those that test files declare.
func methodsOf(pkg *source.Package, t types.Type) (methods []Method) {
	if !types.IsInterface(t) {
		t = types.NewPointer(t)
	}
	for selection := range types.NewMethodSet(t).Methods() {
		fn := selection.Obj().(*types.Func)
		if isInTest(pkg, fn) {
			continue
		}
		m := Method{ID: fn.Id()}
		if !source.IsGeneric(fn.Type()) {
			m.Signature = digestOf(appendType(nil, fn.Type()))
		}
		if fn.Pkg() == pkg.Types && !source.IsAbstract(fn) {
			m.Function = model.Receiver(fn) + "." + fn.Name()
		}
		methods = append(methods, m)
	}
	slices.SortFunc(methods, func(a, b Method) int { return cmp.Compare(a.ID, b.ID) })
	return methods
}

// appendType appends an encoding of t that is the same for identical types. types.TypeString is not, since it shows
// aliases and the names of parameters. Anonymous structs and interfaces are encoded only by their number of members,
// which at worst counts an implementation too many.
func appendType(data []byte, t types.Type) []byte {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return append(data, 'b', byte(t.Kind()))
	case *types.Named:
		if pkg := t.Obj().Pkg(); pkg != nil {
			data = appendString(data, pkg.Path())
		}
		data = appendString(data, t.Obj().Name())
		for argument := range t.TypeArgs().Types() {
			data = appendType(data, argument)
		}
		return data
	case *types.Pointer:
		return appendType(append(data, '*'), t.Elem())
	case *types.Slice:
		return appendType(append(data, '['), t.Elem())
	case *types.Array:
		return appendType(fmt.Append(data, t.Len(), "]"), t.Elem())
	case *types.Chan:
		return appendType(append(data, '<', byte(t.Dir())), t.Elem())
	case *types.Map:
		return appendType(appendType(append(data, 'm'), t.Key()), t.Elem())
	case *types.Signature:
		return appendType(appendType(append(data, 'f', bit(t.Variadic())), t.Params()), t.Results())
	case *types.Tuple:
		for v := range t.Variables() {
			data = appendType(data, v.Type())
		}
		return append(data, ')')
	case *types.Struct:
		return fmt.Append(data, "struct", t.NumFields())
	case *types.Interface:
		return fmt.Append(data, "interface", t.NumMethods())
	}
	return data
}

// interfaceNamed returns the interface of that name, or nil.
func (d Declarations) interfaceNamed(name string) *NamedType {
	byName := func(t NamedType, name string) int { return cmp.Compare(t.Name, name) }
	i, found := slices.BinarySearchFunc(d.Types, name, byName)
	if found && d.Types[i].IsInterface {
		return &d.Types[i]
	}
	return nil
}

// method returns the method that has this ID, or nil.
func (t *NamedType) method(id string) *Method {
	i, found := slices.BinarySearchFunc(t.Methods, id, func(m Method, id string) int { return cmp.Compare(m.ID, id) })
	if found {
		return &t.Methods[i]
	}
	return nil
}

// implements reports whether t is a concrete type that may implement iface. A generic method matches any signature.
func (t *NamedType) implements(iface *NamedType) bool {
	return !t.IsInterface && !slices.ContainsFunc(iface.Methods, func(wanted Method) bool {
		own := t.method(wanted.ID)
		return own == nil || own.Signature != wanted.Signature && own.Signature != 0
	})
}

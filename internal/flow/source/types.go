package source

import (
	"go/types"
	"iter"
	"slices"
)

// This file holds small questions about types that several packages ask.

// IsBasic reports whether t is a basic type with one of the given properties.
// It is false for a type parameter, whatever its constraint, as are the other tests here for a kind of type.
func IsBasic(t types.Type, info types.BasicInfo) bool {
	basic := Under[*types.Basic](t)
	return basic != nil && basic.Info()&info != 0
}

// Under returns the underlying type of t if it is a T, and otherwise nil.
func Under[T types.Type](t types.Type) (under T) {
	if t != nil {
		under, _ = t.Underlying().(T)
	}
	return under
}

// IsWord reports whether the width of t depends on the architecture.
func IsWord(t types.Type) bool {
	basic := Under[*types.Basic](t)
	return basic != nil && slices.Contains([]types.BasicKind{types.Int, types.Uint, types.Uintptr}, basic.Kind())
}

// IsTypeParam reports whether t is a type parameter.
func IsTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// IsInterface reports whether values of type t are interface values.
func IsInterface(t types.Type) bool { return Under[*types.Interface](t) != nil && !IsTypeParam(t) }

// IsAggregate reports whether t is a struct or an array.
func IsAggregate(t types.Type) bool {
	return Under[*types.Struct](t) != nil || Under[*types.Array](t) != nil
}

var errorType = types.Universe.Lookup("error").Type()

// IsError reports whether t is error, or another interface that includes it.
func IsError(t types.Type) bool {
	return t == errorType || IsInterface(t) && types.Implements(t, Under[*types.Interface](errorType))
}

// ArrayOf returns the array that t is or points to, or nil.
func ArrayOf(t types.Type) *types.Array {
	if pointer := Under[*types.Pointer](t); pointer != nil {
		t = pointer.Elem()
	}
	return Under[*types.Array](t)
}

// IsPlainKey reports whether a map key of type t can always be hashed and
// equals itself.
func IsPlainKey(t types.Type) bool {
	return IsBasic(t, types.IsInteger|types.IsString|types.IsBoolean) || Under[*types.Pointer](t) != nil
}

// HoldsError reports whether t is an error of any kind, concrete or not.
func HoldsError(t types.Type) bool { return types.Implements(t, Under[*types.Interface](errorType)) }

// IsPointer reports whether t is a pointer.
func IsPointer(t types.Type) bool { return Under[*types.Pointer](t) != nil }

// IsGeneric reports whether t depends on a type parameter, so that it may turn
// out to be identical to a type that looks different, or to have other methods.
func IsGeneric(t types.Type) bool {
	return anyPart(t, func(part types.Type) bool {
		_, ok := part.(*types.TypeParam)
		return ok
	})
}

// IsInstantiated reports whether spelling t takes type arguments.
func IsInstantiated(t types.Type) bool {
	return anyPart(t, func(part types.Type) bool {
		generic, ok := part.(interface{ TypeArgs() *types.TypeList })
		return ok && generic.TypeArgs().Len() > 0
	})
}

// anyPart reports whether found holds for t or a type that it is spelled with.
// A type declared inside a function is looked into, as it can use that function's type parameters.
func anyPart(t types.Type, found func(types.Type) bool) bool {
	var entered []*types.Named
	var visit func(t types.Type) bool
	visit = func(t types.Type) bool {
		if found(t) {
			return true
		}
		switch t := t.(type) {
		case *types.Alias:
			return visit(t.Rhs())
		case *types.Named:
			if obj := t.Obj(); obj.Pkg() != nil && obj.Parent() != obj.Pkg().Scope() && !slices.Contains(entered, t) {
				entered = append(entered, t)
				if visit(t.Underlying()) {
					return true
				}
			}
			return anyOf(t.TypeArgs().Types(), visit)
		case *types.Map:
			return visit(t.Key()) || visit(t.Elem())
		case interface{ Elem() types.Type }:
			return visit(t.Elem())
		case *types.Struct:
			return anyOf(t.Fields(), func(field *types.Var) bool { return visit(field.Type()) })
		case *types.Tuple:
			return anyOf(t.Variables(), func(v *types.Var) bool { return visit(v.Type()) })
		case *types.Signature:
			return visit(t.Params()) || visit(t.Results())
		case *types.Interface:
			return anyOf(t.EmbeddedTypes(), visit) ||
				anyOf(t.ExplicitMethods(), func(m *types.Func) bool { return visit(m.Type()) })
		}
		return false
	}
	return visit(t)
}

func anyOf[T any](all iter.Seq[T], found func(T) bool) bool {
	for item := range all {
		if found(item) {
			return true
		}
	}
	return false
}

// TypeTerms returns the types that the constraint of the type parameter t lists, or nil if it lists none. Every type
// argument for t has the same underlying type as one of them.
func TypeTerms(t types.Type) (terms []types.Type) {
	switch under := t.Underlying().(type) {
	case *types.Union:
		for term := range under.Terms() {
			inner := TypeTerms(term.Type())
			if inner == nil {
				return nil
			}
			terms = append(terms, inner...)
		}
	case *types.Interface:
		// Each embedded element narrows the set, so any one of them bounds it.
		for embedded := range under.EmbeddedTypes() {
			terms = TypeTerms(embedded)
			if terms != nil {
				break
			}
		}
	default:
		terms = []types.Type{t}
	}
	return terms
}

// Clash returns a method that the interfaces from and to both have, with different signatures, or nil. No type can
// implement both, so asserting one to the other always fails. Types that may differ in another instance or build never
// clash.
func (p *Package) Clash(from, to types.Type) *types.Func {
	isSettled := func(t types.Type) bool { return IsInterface(t) && !IsGeneric(t) && !p.IdentityVaries(t) }
	if !isSettled(from) || !isSettled(to) {
		return nil
	}
	for method := range Under[*types.Interface](from).Methods() {
		other, _, _ := types.LookupFieldOrMethod(to, false, method.Pkg(), method.Name())
		if other == nil || types.Identical(method.Type(), other.Type()) {
			continue
		}
		if !p.IdentityVaries(method.Type()) && !p.IdentityVaries(other.Type()) {
			return method
		}
	}
	return nil
}

// HasLocalType reports whether t is spelled with a type that a function declares.
func HasLocalType(t types.Type) bool {
	return anyPart(t, func(part types.Type) bool {
		named, ok := part.(*types.Named)
		return ok && named.Obj().Pkg() != nil && !IsMember(named.Obj())
	})
}

// IsAbstract reports whether fn is the method of an interface.
func IsAbstract(fn *types.Func) bool {
	recv := fn.Signature().Recv()
	return recv != nil && types.IsInterface(recv.Type())
}

// Operands returns the receiver, if there is one, and the parameters.
func Operands(signature *types.Signature) (operands []*types.Var) {
	if recv := signature.Recv(); recv != nil {
		operands = append(operands, recv)
	}
	return slices.AppendSeq(operands, signature.Params().Variables())
}

package source

import "go/types"

// IsBasic reports whether t is a basic type with one of the given properties.
// It is false for a type parameter, like every predicate here.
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
	return basic != nil && (basic.Kind() == types.Int || basic.Kind() == types.Uint || basic.Kind() == types.Uintptr)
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

package source

import "go/types"

// TakesAnyArguments reports whether a signature ends in ...any, as that of Printf does.
func TakesAnyArguments(signature *types.Signature) bool {
	if !signature.Variadic() {
		return false
	}
	list := Under[*types.Slice](signature.Params().At(signature.Params().Len() - 1).Type())
	return list != nil && IsInterface(list.Elem()) && Under[*types.Interface](list.Elem()).Empty()
}

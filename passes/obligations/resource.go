package obligations

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// A resourceKind says how a resource is released. A resource is a value, such as a file, on which a method is owed: it
// must be called before the value is dropped. The methods come from models, so Close is no special case.
type resourceKind struct {
	models  *model.Table
	methods []string // one of these must be called
}

// anyResource returns the kind that is released by any method that some model says is owed. A parameter is taken to be
// of this kind, since only the caller knows what it owes.
func anyResource(models *model.Table) resourceKind { return resourceKind{models, models.Releases()} }

// isReleasedBy reports whether a call of the named method releases such a resource.
func (k resourceKind) isReleasedBy(method string) bool { return slices.Contains(k.methods, method) }

// canRelease reports whether a value of type t has one of the methods.
func (k resourceKind) canRelease(t types.Type) bool {
	return isPointerLike(t) && slices.ContainsFunc(k.methods, func(name string) bool {
		if name == model.ItsCall { // the resource is a function, which is released by calling it
			_, isFunction := t.Underlying().(*types.Signature)
			return isFunction
		}
		return methodOf(t, name) != nil
	})
}

// canReleaseAlone is like [resourceKind.canRelease], for a method that takes no argument.
func (k resourceKind) canReleaseAlone(t types.Type) bool {
	return isPointerLike(t) && slices.ContainsFunc(k.methods, func(name string) bool {
		method := methodOf(t, name)
		return method != nil && method.Signature().Params().Len() == 0
	})
}

// partOf returns the field of t that must be released in its place, such as the Body of a response. It is empty if
// there is none.
func (k resourceKind) partOf(t types.Type) string {
	if fields := k.models.OfType(t).Members(model.Part); fields != nil && isPointerLike(t) {
		return fields[0]
	}
	return ""
}

// includes reports whether a value of type t can be such a resource.
func (k resourceKind) includes(t types.Type) bool { return k.canRelease(t) || k.partOf(t) != "" }

func isPointerLike(t types.Type) bool { return valueflow.ShapeOf(t).IsPointerLike() }

// methodOf returns the exported method of t that has the name, or nil.
func methodOf(t types.Type, name string) *types.Func {
	obj, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
	method, _ := obj.(*types.Func)
	return method
}

// isStream reports whether t is a reader or a writer, and so may be a resource or a wrapper of one.
func isStream(t types.Type) bool {
	has := func(name string) bool { return methodOf(t, name) != nil }
	return isPointerLike(t) && (has("Read") || has("Write") || has("ReadAt") || has("WriteAt") || has("Seek"))
}

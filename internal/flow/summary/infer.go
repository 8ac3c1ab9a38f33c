package summary

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// summarise returns all that the paths of fn say.
func (t *Table) summarise(fn *source.Func) (s Summary) {
	defer func() {
		if recover() != nil { // the passes meet the same fault, and name the function
			s = Summary{}
		}
	}()
	signature := objectOf(fn).Signature()
	if !passesPointers(signature) && t.leadsByName(fn)&(TouchesMutex|Refuses) == 0 {
		return Summary{}
	}
	form := t.Forms(fn)[0]
	x := paths.Explore(form)
	return Summary{Params: t.inferParams(x, signature), Results: t.inferResults(x, signature), Locks: t.inferLocks(x), Refuses: t.alwaysRefuses(form)}
}

// passesPointers reports whether a summary can say anything of the receiver, a parameter or a result.
func passesPointers(signature *types.Signature) bool {
	all := slices.AppendSeq(slices.Collect(signature.Params().Variables()), signature.Results().Variables())
	if signature.Recv() != nil {
		all = append(all, signature.Recv())
	}
	return slices.ContainsFunc(all, func(v *types.Var) bool { return isPointerLike(v.Type()) })
}

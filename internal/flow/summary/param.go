package summary

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

func (t *Table) inferParams(x *paths.Explorer, signature *types.Signature) []Param {
	declared := slices.Collect(signature.Params().Variables())
	if signature.Recv() != nil {
		declared = slices.Insert(declared, 0, signature.Recv())
	}
	if signature.Variadic() {
		declared = declared[:len(declared)-1]
	}
	params := make([]Param, len(declared))
	for i, v := range declared {
		param := x.Func.Params[i]
		if param.IsPointerLike() && t.needs(x, param) {
			params[i] |= Dereferenced
		}
		if isResourceType(v.Type()) {
			params[i] |= t.treatmentOf(x, param)
		}
	}
	return params
}

// needs reports whether no path returns if param is nil, and some does if it is not.
func (t *Table) needs(x *paths.Explorer, param *valueflow.Value) bool {
	isUsed, canReturn := false, false
	for _, v := range x.Func.Values {
		isUsed = isUsed || slices.Contains(v.Args, param)
		canReturn = canReturn || v.Op == valueflow.Return
	}
	if !isUsed || !canReturn {
		return false
	}
	mayRecover := func(v *valueflow.Value) bool { return v.Op == valueflow.Invoke && v.Event().Literal != nil }
	var alone paths.Aliases
	alone.Add(param)
	for _, v := range x.Func.Blocks[0].Values { // which mostly settles it
		if t.FailsOnNil(v, &alone) {
			return true
		} else if mayRecover(v) {
			break
		}
	}
	alarms, complete := paths.Survey(x, paths.Machine[struct{}]{Step: func(v *valueflow.Value, track *paths.Track[struct{}]) {
		if !track.Started {
			track.Start(param)
			track.Assume(param, token.EQL)
		}
		switch {
		case t.FailsOnNil(v, &track.Subject):
			track.Stop()
		case v.Op == valueflow.Return, mayRecover(v) && x.Func.Source.Pkg.Recovers(v.Event().Literal):
			track.Raise(0)
			track.Stop()
		}
	}})
	return complete && alarms == nil
}

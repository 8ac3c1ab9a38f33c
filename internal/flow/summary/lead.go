package summary

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Lead is a kind of call from which a path check can start.
type Lead uint8

const (
	MayFail Lead = 1 << iota // it has an error, and before that a result that can be nil
	Opens
	TouchesMutex
	Refuses
)

// HasLead reports whether fn, or a literal in it, may make a call of one of the kinds. If not, its traced forms need not be built.
func (t *Table) HasLead(fn *source.Func, kinds Lead) bool { return leads.Get(fn)&kinds != 0 }

var leads = source.NewMemo(func(fn *source.Func) Lead {
	found := tables.Get(fn.Pkg).leadsByName(fn)
	if slices.ContainsFunc(fn.Nodes(), func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		return ok && mayFailWithNil(fn.Pkg.Info.Types[call].Type)
	}) {
		found |= MayFail
	}
	return found
})

// leadsByName returns the kinds that the functions which fn names account for, going by their summaries so far.
func (t *Table) leadsByName(fn *source.Func) (found Lead) {
	note := func(kind Lead, holds bool) {
		if holds {
			found |= kind
		}
	}
	for _, obj := range fn.Mentions() {
		if callee, ok := obj.(*types.Func); ok {
			promised := contract.Of(callee)
			s := t.Lookup(callee)
			note(Opens, promised.Has(contract.Opens) || s.Result(0)&Opened != 0)
			note(TouchesMutex, promised&(contract.Locks|contract.Unlocks) != 0 || s != nil && len(s.Locks) > 0)
			note(TouchesMutex, strings.ContainsAny(callee.Name()[:1], "RUru") && unlockingName.MatchString(callee.Name()))
			note(Refuses, promised.Has(contract.Refuses) || s != nil && s.Refuses)
			note(Refuses, callee.Name() == "WriteHeader")
		}
	}
	return found
}

func mayFailWithNil(t types.Type) bool {
	results, _ := t.(*types.Tuple)
	if results.Len() < 2 || !source.IsError(results.At(results.Len()-1).Type()) {
		return false
	}
	for i := range results.Len() - 1 {
		if isPointerLike(results.At(i).Type()) {
			return true
		}
	}
	return false
}

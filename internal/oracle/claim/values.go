package claim

import (
	"go/ast"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// OfPanic returns the claim that the step v panics, if it has a source.
func OfPanic(f *valueflow.Func, v *valueflow.Value) []Claim {
	if e, ok := f.Operation(v).(ast.Expr); ok {
		return []Claim{{Kind: Panics, Expr: e}}
	}
	return nil
}

// OfDecisions restates decisions as claims.
func OfDecisions[T comparable](decisions []valueflow.Decision[T]) (claims []Claim) {
	for _, d := range decisions {
		claims = append(claims, Claim{Kind: Decided, Expr: d.Block.Branch.Expr, Holds: d.Holds})
	}
	return claims
}

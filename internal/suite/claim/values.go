package claim

import (
	"go/ast"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// This file makes the claims that several of the passes on valueflow have in common.

// OfDecisions restates as claims the decided conditions in fn for which accounts is true: those that the calling pass's
// own domain decides.
func OfDecisions(fn *source.Func, accounts func(*facts.Proofs, facts.Decision) bool) (claims []Claim) {
	for _, p := range facts.Of(fn) {
		for _, d := range p.Decisions {
			if accounts(p, d) {
				claims = append(claims, Claim{Kind: Decided, Expr: d.Expr, Holds: d.Holds})
			}
		}
	}
	return claims
}

// OfPanic returns the claim that the step v panics, or nil if the source of v is not an expression.
func OfPanic(f *valueflow.Func, v *valueflow.Value) []Claim {
	if e, ok := f.Operation(v).(ast.Expr); ok {
		return []Claim{{Kind: Panics, Expr: e}}
	}
	return nil
}

// Package claim states what the analyses have proved in a form that a running
// program can test. Claims include those that the reporting policy keeps quiet.
package claim

import (
	"go/ast"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Kind says what is claimed of [Claim.Expr], each time it is evaluated.
type Kind string

const (
	Decided     Kind = "decided condition" // it has the truth value Holds; for a case, whether it matches
	Constant    Kind = "constant"          // it equals Value, which is Go source
	Range       Kind = "range"             // it lies from Value to Limit
	Length      Kind = "length"            // its length lies from Value to Limit
	Nilness     Kind = "nil-ness"          // Holds says whether it is nil
	DynamicType Kind = "dynamic type"      // it is nil or holds one of Types
	Zero        Kind = "still zero"        // it is the zero value
	Panics      Kind = "certain panic"     // it panics
	DeadStore   Kind = "dead store"        // nothing sees the value that Stmt gives it
	Dropped     Kind = "dropped error"     // like DeadStore, unless a panic comes between
	Idle        Kind = "idle loop"         // the range statement Stmt over it has no round
	Overrun     Kind = "overrun"           // it panics in the last round of the loop Stmt
	Unfilled    Kind = "unfilled slice"    // its first Value elements are zero
	SameStore   Kind = "same store"        // Stmt does not change it
)

// A Claim is one proved statement about the source. Its Kind says which of the other fields are set.
type Claim struct {
	Kind         Kind
	Expr         ast.Expr
	Stmt         ast.Node
	Holds        bool
	Value, Limit string
	Types        []types.Type
}

// A Prover lists all that a pass proves about fn.
type Prover func(fn *source.Func) []Claim

package reachdefs

import (
	"go/ast"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Result gives the use-def chains of a package's local variables. A function
// is solved when it is first asked about. It is safe for concurrent use.
type Result struct{ pkg *source.Package }

// A Definition is a point where a variable, or a part of it, may get its value.
type Definition struct {
	Kind Kind

	// Node is the target of an assignment, the name in a declaration, or the
	// construct that the Kind describes.
	Node ast.Node

	// Value is the expression assigned to Node. It is nil if there is no such
	// single expression, as with x++, a, b = f() and range.
	Value ast.Expr
}

// A Kind says how a definition comes about.
type Kind int

const (
	Assignment Kind = iota // including a declaration with a value, and a return statement that sets a result
	ZeroValue              // a declaration without a value, or a named result
	Parameter              // or receiver
	Unknown                // code out of sight may write the variable: Node takes its address, or is or calls a closure
)

// Definitions returns, in source order, the definitions that may reach use.
// It returns false if use is not a reachable read of a local variable, or is in
// a function that is too large to analyse.
func (r *Result) Definitions(use *ast.Ident) ([]Definition, bool) {
	fn := r.pkg.FuncAt(use.Pos())
	if fn == nil || fn.TooLarge() {
		return nil, false
	}
	var found []Definition
	if err := fn.Guard(func() { found = chains.Get(fn)[use] }); err != nil {
		return nil, false
	}
	return slices.Clone(found), found != nil
}

// chains holds the use-def chains of a function, keyed by the identifier of each use.
var chains = source.NewMemo(func(fn *source.Func) map[*ast.Ident][]Definition {
	byUse := map[*ast.Ident][]Definition{}
	for _, g := range varflow.Graphs(fn) {
		solved := solve(g, nil) // without hiders, which only shadowed needs
		solved.eachOp(func(_ varflow.Point, op *varflow.Op, set monotone.Bits) {
			use := rootOf(op.Node)
			if use == nil || op.Kind != varflow.Read && op.Kind != varflow.Escape {
				return
			}
			for bit := range set.Within(solved.vars[op.Place.Var.Index].definitions) {
				def := definitionAt(solved.ops[bit])
				if solved.ops[bit].Place.Overlaps(op.Place) && !slices.Contains(byUse[use], def) {
					byUse[use] = append(byUse[use], def)
				}
			}
			slices.SortFunc(byUse[use], func(a, b Definition) int { return int(a.Node.Pos() - b.Node.Pos()) })
		})
	}
	return byUse
})

// definitionAt describes op, a write or an escape, in the terms of the exported API.
func definitionAt(op *varflow.Op) Definition {
	if op.Kind == varflow.Write {
		switch op.Assign.Cause {
		case varflow.Assigned, varflow.Returned, varflow.Bound:
			return Definition{Assignment, op.Node, op.Assign.Value}
		case varflow.Zeroed:
			return Definition{Kind: ZeroValue, Node: op.Node}
		case varflow.Passed:
			return Definition{Kind: Parameter, Node: op.Node}
		}
	}
	return Definition{Kind: Unknown, Node: op.Node}
}

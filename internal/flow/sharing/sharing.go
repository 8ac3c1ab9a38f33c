// Package sharing says who else can read or write a function's storage, and
// when. Both front ends take their answers from it.
//
// It answers four questions, and for each the zero value is the careful answer:
//
//   - when a function literal can run ([Timing]);
//   - what a literal or a pointer can do to a variable ([Use], [Model.IsPrivate]);
//   - which calls Go may make before it evaluates an operand ([Delay]);
//   - which accesses to memory may meet ([Location]).
//
// Anything more precise is an exception, whose comment says why it holds.
package sharing

import (
	"go/ast"
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Model holds the answers for one function and the literals in it. It names a
// variable by the position of its declaration, which go/ssa knows too.
type Model struct {
	fn  *source.Func
	pkg *source.Package

	literals map[*ast.FuncLit]*Literal
	callees  map[token.Pos]*Literal // by the opening parenthesis of a direct call; see [Model.Callee]
	repeated map[token.Pos]bool     // the defer statements in a loop
	hasGoto  bool

	variables    map[token.Pos]reach // who else can get at each variable; private ones may have no entry
	hasUncertain bool                // some variable is uncertain; see [Model.IsUncertain]

	stages      []*Stage   // in the order of their starts
	unevaluated []ast.Expr // the operands of which Go may need only the type
}

// Of returns the model of fn. It is built once.
func Of(fn *source.Func) *Model { return models.Get(fn) }

var models = source.NewMemo(func(fn *source.Func) *Model {
	m := &Model{fn: fn, pkg: fn.Pkg}
	literals := &literalFinder{Model: m}
	uses := &useFinder{Model: m}
	stages := &stageFinder{Model: m}
	ast.PreorderStack(fn.Body, append(make([]ast.Node, 0, 32), fn.Node), func(n ast.Node, stack []ast.Node) bool {
		literals.visit(n, stack)
		uses.visit(n, stack, literals.current)
		stages.visit(n, stack, literals.current)
		return true
	})
	// The order matters: the timing of a literal depends on the stages, and the reach of a variable on timings.
	stages.finish()
	literals.finish()
	uses.finish()
	return m
})

// put adds an entry to *m, which it makes on first use, since most functions never need the map.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

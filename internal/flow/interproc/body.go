package interproc

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// This file answers what is known of each callee of one function. A callee is visible if its summaries have been
// inferred from its source, here or in a package that shares them. For any other there are only models and guesses.

// A body is a function with the intermediate forms that its summaries and checks share. Dropping it frees them all.
type body struct {
	function *Function
	source   *source.Func // a copy of function.Source, on which the forms are memoised
	traces   map[valueflow.Details][]*valueflow.Trace

	byObject    map[*types.Func]*callee // the memo of [body.declared]
	byInterface map[methodKey]*callee   // the memo of [body.calleeOf], for calls through interfaces
	all         []*callee               // nil until [body.callees] is first called
}

func newBody(f *Function) *body { return &body{function: f, source: f.Source.Fresh()} }

// A callee is what is known of one function that a body calls.
type callee struct {
	stated  model.Entry // its declared and built-in model
	assumed model.Entry // stated and, if it has no visible body, what its result's type and its name suggest

	node  *node // nil if it can have no summaries
	index int   // its position in the caller's [Record.Callees], if node is set
}

// isVisible reports whether c has summaries that were inferred from source.
func (c *callee) isVisible() bool { return c.node != nil && c.node.isVisible }

// unknownCallee stands for a function value, of which nothing is known.
var unknownCallee = &callee{}

// calleeOf returns what is known of the Callee of a call. The method of one of the project's own interfaces stands for
// its implementations, except in a test file, where the value may well be a mock.
func (b *body) calleeOf(call *valueflow.Event) *callee {
	c := b.declared(call.Callee)
	if call.Callee == nil || call.IsStatic() || b.source.File.Test {
		return c
	}
	// One abstract method may belong to several interfaces, which have different implementations.
	key := methodKey{call.Operands[0].Type, call.Callee}
	if b.byInterface[key] == nil {
		own := *c
		if symbol, ok := interfaceMethod(b.source.Pkg, b.function.graph.Imported, key.receiver, call.Name()); ok {
			b.link(&own, symbol)
		}
		if b.byInterface == nil {
			b.byInterface = map[methodKey]*callee{}
		}
		b.byInterface[key] = &own
	}
	return b.byInterface[key]
}

// A methodKey names an abstract method as a member of one interface.
type methodKey struct {
	receiver types.Type
	method   *types.Func
}

// declared returns what is known of fn, which may be nil.
func (b *body) declared(fn *types.Func) *callee {
	if fn == nil {
		return unknownCallee
	}
	fn = fn.Origin()
	if c := b.byObject[fn]; c != nil {
		return c
	}
	pkg := b.source.Pkg
	c := &callee{stated: pkg.Models.Of(fn)}
	if !source.IsAbstract(fn) && isOurs(fn, pkg, b.function.graph.Imported) {
		b.link(c, symbolOf(pkg, fn))
	}
	c.assumed = c.stated
	if !c.isVisible() {
		c.assumed = pkg.Models.OfUnseen(fn)
	}
	if b.byObject == nil {
		b.byObject = map[*types.Func]*callee{}
	}
	b.byObject[fn] = c
	return c
}

// link sets the node and index of c, if symbol is among the [Record.Callees] of the function.
func (b *body) link(c *callee, symbol Symbol) {
	if i, found := slices.BinarySearchFunc(b.function.Callees, symbol, Symbol.compare); found {
		c.node = b.function.callees[i]
		c.index = i
	}
}

// callees returns what is known of each function that the body may call.
func (b *body) callees() []*callee {
	if b.all != nil {
		return b.all
	}
	b.all = make([]*callee, 0, len(b.source.Mentions()))
	isNamed := make([]bool, len(b.function.callees))
	for _, obj := range b.source.Mentions() {
		if fn, ok := obj.(*types.Func); ok {
			c := b.declared(fn)
			b.all = append(b.all, c)
			if c.node != nil {
				isNamed[c.index] = true
			}
		}
	}
	for i, n := range b.function.callees {
		if !isNamed[i] { // it is reached through an interface
			b.all = append(b.all, &callee{node: n, index: i})
		}
	}
	return b.all
}

// tracesWith returns the traces of the function and its literals, which it builds once for each set of details.
func (b *body) tracesWith(details valueflow.Details) []*valueflow.Trace {
	if b.traces[details] == nil {
		if b.traces == nil {
			b.traces = map[valueflow.Details][]*valueflow.Trace{}
		}
		b.traces[details] = valueflow.Traces(b.source, b, details)
	}
	return b.traces[details]
}

// MaySet implements [valueflow.Callees].
func (b *body) MaySet(fn *types.Func, name string) bool {
	c := b.declared(fn)
	return c.isVisible() && c.node.effects.maySet(name)
}

// IsKnownToReturn implements [valueflow.Callees].
func (b *body) IsKnownToReturn(fn *types.Func) bool {
	c := b.declared(fn)
	return c.isVisible() && !c.node.effects.MayStop
}

// LiteralIsKnownToReturn implements [valueflow.Callees]. It judges a literal as [Effects.MayStop] does a function.
func (b *body) LiteralIsKnownToReturn(literal *ast.FuncLit) bool {
	pkg := b.source.Pkg
	imported := b.function.graph.Imported
	var own Record // only its MayStop is used
	ast.Inspect(literal.Body, func(n ast.Node) bool {
		own.noteStop(pkg, imported, n)
		if name, ok := n.(*ast.Ident); ok {
			callee, _ := pkg.Info.Uses[name].(*types.Func)
			isSummarised := callee != nil && isOurs(callee, pkg, imported) && !source.IsAbstract(callee)
			own.MayStop = own.MayStop || isSummarised && !b.IsKnownToReturn(callee)
		}
		return !own.MayStop
	})
	return !own.MayStop
}

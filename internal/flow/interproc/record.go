package interproc

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"unicode"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Record is what a [CallGraph] needs of a function, so that it can do without the body. It is plain data, which
// holds for as long as the body, and the declarations that the body uses, stay the same.
type Record struct {
	Name     string // as in a [Symbol]; empty if the function gets no summaries
	Test     bool   // it is in a test file
	Exported bool
	IsStub   bool // it is a method that only stands in for a real one; see [isStub]

	Callees []Symbol   // the functions and interface methods that it may call and that can have summaries, sorted
	Sets    []string   // the [Effects.Sets] of its own body, without its callees, sorted
	Reads   NameFilter // the fields and globals for which it can matter whether a callee sets them

	MayStop     bool // the [Effects.MayStop] of its own body, without its callees
	AsksIfStops bool // a callee's name says that it never returns, so that callee's Effects.MayStop can matter

	// Results holds what the solver has computed from the body. A recursive function has several for each summary:
	// one for each step of the iteration to the fixed point.
	Results []Result
}

// A Result is a function's summary, or its part of an index, given what it read.
type Result struct {
	Input InputID
	Reads Reads
	Value string // encoded

	Exceeded      []source.Limit // the limits at which the analysis gave up
	InternalError string         // set if the analysis panicked
}

// NewRecord describes fn from its syntax. imported is as in [Package].
func NewRecord(fn *source.Func, imported func(path string) *Exports) *Record {
	r := &Record{Test: fn.File.Test}
	finder := interfaceFinder{Record: r, pkg: fn.Pkg, imported: imported}
	for _, obj := range fn.Mentions() {
		callee, isFunc := obj.(*types.Func)
		switch {
		case !isFunc:
			r.Reads.add(obj.Name())
		case source.IsAbstract(callee):
			finder.abstract = append(finder.abstract, callee)
		case isOurs(callee, fn.Pkg, imported):
			r.Callees = append(r.Callees, symbolOf(fn.Pkg, callee))
		}
	}
	ast.Inspect(fn.Body, func(n ast.Node) bool {
		r.noteAccess(fn.Pkg, n)
		r.noteStop(fn.Pkg, imported, n)
		if finder.abstract != nil {
			finder.visit(n)
		}
		return true
	})
	slices.SortFunc(r.Callees, Symbol.compare)
	slices.Sort(r.Sets)
	r.Callees = slices.Compact(r.Callees)
	r.Sets = slices.Compact(r.Sets)

	// These get no name, and so no summaries: a literal or test, which no code calls by name; a function that is too
	// large to lower; and generated code, since not every driver sees its bodies.
	isLeftOut := fn.File.Generated || fn.TooLarge()
	if obj := fn.Object(); obj != nil && !isLeftOut && !(r.Test && isTestEntry(fn.Name)) {
		r.Name = fn.Name
		r.Exported = obj.Exported()
		r.IsStub = isStub(fn)
	}
	return r
}

// isOurs reports whether obj is declared in pkg, or in a package that shares its summaries with pkg.
func isOurs(obj types.Object, pkg *source.Package, imported func(path string) *Exports) bool {
	return obj.Pkg() == pkg.Types || obj.Pkg() != nil && imported(obj.Pkg().Path()) != nil
}

// isTestEntry reports whether go test calls the function of that name, in which case nothing else does.
func isTestEntry(name string) bool {
	for _, prefix := range []string{"Test", "Benchmark", "Fuzz", "Example"} {
		rest, ok := strings.CutPrefix(name, prefix)
		isMethod := strings.Contains(rest, ".")
		if ok && !isMethod && (rest == "" || !unicode.IsLower(rune(rest[0]))) {
			return true
		}
	}
	return false
}

package summary

import (
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// A Table holds the summaries that one package can use. It is safe for concurrent use.
type Table struct {
	pkg       *source.Package
	module    string
	infer     func() // set if a [Solver] is to fill the table only when it is first asked for
	summaries map[*types.Func]*Summary
	habits    map[Callee]Habit // of this package's callers
}

// Of returns the table for pkg.
func Of(pkg *source.Package) *Table {
	t := tables.Get(pkg)
	if t.infer != nil {
		t.infer()
	}
	return t
}

var tables = source.NewMemo(func(pkg *source.Package) *Table {
	return &Table{pkg: pkg, summaries: map[*types.Func]*Summary{}}
})

// Forms returns the traced forms of fn and its literals. They are built once and must not be changed.
func (t *Table) Forms(fn *source.Func) []*valueflow.Func { return forms.Get(fn) }

var forms = source.NewMemo(func(fn *source.Func) []*valueflow.Func {
	t := tables.Get(fn.Pkg)
	return valueflow.Traced(fn, func(callee *types.Func, field string) bool { return t.Lookup(callee).mayWrite(field) })
})

// Lookup returns the summary of fn, or nil if there is none.
func (t *Table) Lookup(fn *types.Func) *Summary {
	if fn == nil {
		return nil
	}
	return t.summaries[fn.Origin()]
}

package source

import (
	"go/ast"
	"slices"
)

// IsBenchmark reports whether f measures the time or the allocations of some work, whose results it need not want.
func (f *Func) IsBenchmark() bool { return benchmarks.Get(f) }

var benchmarks = NewMemo(func(f *Func) bool {
	return Any(f.Node, func(n ast.Node) bool {
		id, _ := n.(*ast.Ident)
		obj := f.Pkg.Info.Uses[id]
		isImported := IsFrom(obj, "testing") && obj.Pkg() != f.Pkg.Types // the tests of package testing measure nothing
		// These are the names by which code meets a benchmark: *testing.B, *testing.PB, b.N, b.Loop and AllocsPerRun.
		return isImported && slices.Contains([]string{"B", "PB", "N", "Loop", "AllocsPerRun"}, obj.Name())
	})
})

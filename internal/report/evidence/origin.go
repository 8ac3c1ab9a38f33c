package evidence

import (
	"go/ast"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
)

// This file finds the origins of a value: the places in the source where it is made or assigned.

// measure returns v without the len calls and conversions around it: the value that facts about v are really about.
func measure(v *valueflow.Value) *valueflow.Value {
	for v != nil && v.Is(valueflow.Len, valueflow.Convert) {
		v = v.Args[0]
	}
	return v
}

// Origins returns the source of the values that reach v through phis.
func Origins(f *valueflow.Func, v *valueflow.Value) []ast.Node {
	return origins(f, v, f.Flow.Reachable)
}

// origins is like Origins, but follows only the edges from blocks for which reached returns true.
func origins(f *valueflow.Func, v *valueflow.Value, reached func(block int) bool) (nodes []ast.Node) {
	seen := map[*valueflow.Value]bool{}
	for stack := []*valueflow.Value{v}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[v] {
			continue
		}
		seen[v] = true
		switch {
		case v.Op == valueflow.Phi:
			for i, e := range f.Flow.In(v.Block.Index) {
				if reached(e.From) {
					stack = append(stack, v.Args[i])
				}
			}
		case v.Pos.IsValid():
			nodes = append(nodes, report.At(v.Pos))
		case v.Node != nil && (v.Op != valueflow.Const || isAssigned(f, v.Node)):
			nodes = append(nodes, v.Node)
		}
	}
	return nodes
}

// isAssigned reports whether e is the target of an assignment or declaration, or a constant elsewhere, such as in a
// composite literal. Only then is the node of a constant value worth citing as its origin.
func isAssigned(f *valueflow.Func, e ast.Expr) bool {
	switch parent := f.Source.Ancestors(e)[0].(type) {
	case *ast.AssignStmt:
		return e.Pos() < parent.TokPos
	case *ast.ValueSpec:
		return e.Pos() <= parent.Names[len(parent.Names)-1].Pos()
	case *ast.SelectorExpr:
		return parent.Sel == e && isAssigned(f, parent)
	}
	return f.Source.Pkg.IsConstant(e)
}

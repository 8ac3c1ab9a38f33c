package view

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// names finds out which value each variable or field path holds at each point,
// by a must-analysis over the watches.
type names struct {
	f        *valueflow.Func
	texts    []string
	scopes   []*types.Scope
	inMemory map[int]bool
	numbers  map[name]int
	solution *monotone.Solution[bindings]
}

type name struct {
	root *types.Var
	text string
}

type bindings = monotone.Table[monotone.FlatValue[*valueflow.Value]]

// number returns the index of the name that v watches, or -1.
func (n *names) number(v *valueflow.Value) int {
	if _, isCall := v.Node.(*ast.CallExpr); v.Op != valueflow.Watch || len(v.Args) == 0 || isCall {
		return -1
	}
	root := n.f.Source.Pkg.RootVariable(v.Node)
	if root == nil || strings.Contains(source.Text(v.Node), "(") {
		return -1
	}
	key := name{root, source.Text(v.Node)}
	if _, ok := n.numbers[key]; !ok {
		n.numbers[key] = len(n.texts)
		n.texts, n.scopes = append(n.texts, key.text), append(n.scopes, root.Parent())
	}
	return n.numbers[key]
}

func findNames(f *valueflow.Func) *names {
	n := &names{f: f, numbers: map[name]int{}, inMemory: map[int]bool{}}
	for _, v := range f.Values {
		if number := n.number(v); v.IsInMemory() {
			n.inMemory[number] = true
		}
	}
	n.solution = monotone.MFP(&monotone.Problem[bindings]{
		Graph: f.Flow,
		Lattice: monotone.Map[monotone.FlatValue[*valueflow.Value]]{
			Values: monotone.Flat[*valueflow.Value]{},
			IsTop:  func(_ int, v monotone.FlatValue[*valueflow.Value]) bool { return v.Level == monotone.AnyValue },
		},
		Steps: func(block int) int { return len(f.Blocks[block].Values) },
		Transfer: func(block, step int, b bindings) (bindings, bool) {
			v := f.Blocks[block].Values[step]
			if number := n.number(v); number >= 0 {
				b.Set(number, monotone.Exactly(v.Args[0]))
			} else if v.Op == valueflow.Overwritten {
				// Whatever name held a value that memory has forgotten may be out of date.
				b.Entries = slices.DeleteFunc(b.Entries, func(held monotone.Entry[monotone.FlatValue[*valueflow.Value]]) bool {
					return n.inMemory[held.Key] && slices.Contains(v.Args, held.Value.Value)
				})
			}
			return b, true
		},
		Edge: func(e monotone.Edge, b bindings) (bindings, bool) {
			before := slices.Clone(b.Entries)
			for _, phi := range f.Blocks[e.To].Phis {
				for key, number := range n.numbers {
					i := slices.IndexFunc(before, func(held monotone.Entry[monotone.FlatValue[*valueflow.Value]]) bool { return held.Key == number })
					carried := i >= 0 && before[i].Value.Value == phi.Args[f.OperandIndex(e)]
					isOwn := phi.Name() == key.text && phi.Pos == key.root.Pos()
					if isOwn || phi.Name() == "" && carried {
						b.Set(number, monotone.Exactly(phi))
					}
				}
			}
			return b, true
		},
	})
	return n
}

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

// The facts of valueflow are about nameless values, but people read them by variable. This file finds which name holds
// which value. It reads Watch steps, each of which says that an expression has a certain value at that point.

// names records which value each variable or field path holds at each point. It is the result of a must-analysis over
// the Watch steps of a function.
type names struct {
	f        *valueflow.Func
	texts    []string       // the text of each name, by number
	scopes   []*types.Scope // the scope of its root variable, by number
	inMemory map[int]bool   // the numbers of the names that are loaded or stored
	numbers  map[name]int
	solution *monotone.Solution[bindings]
}

// A name is a variable or a field path. Its root tells it from another with the same text.
type name struct {
	root *types.Var
	text string
}

// bindings maps the number of each name to the value that it holds.
type bindings = monotone.Table[monotone.FlatValue[*valueflow.Value]]

// A binding is one entry of bindings.
type binding = monotone.Entry[monotone.FlatValue[*valueflow.Value]]

// number returns the number of the name that v watches, allotting one if the name is new. It returns -1 if v watches no
// name. An expression with a call in it, such as f().x, is no name.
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
		n.texts = append(n.texts, key.text)
		n.scopes = append(n.scopes, root.Parent())
	}
	return n.numbers[key]
}

// findNames solves for the bindings of f, which must be a form with Watch steps.
func findNames(f *valueflow.Func) *names {
	n := &names{f: f, numbers: map[name]int{}, inMemory: map[int]bool{}}
	for _, v := range f.Values {
		number := n.number(v)
		if v.IsInMemory() {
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
			number := n.number(v)
			if number >= 0 {
				b.Set(number, monotone.Exactly(v.Args[0]))
			} else if v.Op == valueflow.Overwritten {
				// A name in memory that held one of the overwritten values may be out of date.
				b.Entries = slices.DeleteFunc(b.Entries, func(held binding) bool {
					return n.inMemory[held.Key] && slices.Contains(v.Args, held.Value.Value)
				})
			}
			return b, true
		},
		Edge: func(e monotone.Edge, b bindings) (bindings, bool) {
			// Bind a name to a phi that stands for its variable, or to a phi for memory that takes over its value.
			before := slices.Clone(b.Entries)
			for _, phi := range f.Blocks[e.To].Phis {
				for key, number := range n.numbers {
					i := slices.IndexFunc(before, func(held binding) bool { return held.Key == number })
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

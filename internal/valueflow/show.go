package valueflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/claim"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/source"
	"github.com/mfplint/mfplint/internal/varflow"
	"github.com/mfplint/mfplint/internal/view"
)

// FuncAt returns the innermost watched form in fn that contains pos.
func FuncAt(fn *source.Func, pos token.Pos) *Func {
	funcs := Watched(fn)
	inner := funcs[0]
	for _, f := range funcs {
		if source.Contains(f.Node, pos) && f.Node.Pos() > inner.Node.Pos() {
			inner = f
		}
	}
	return inner
}

// names finds out which value each variable or field path holds at each point,
// by a must-analysis over the watches.
type names struct {
	f        *Func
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

type bindings = monotone.Table[monotone.FlatValue[*Value]]

// number returns the index of the name that v watches, or -1.
func (n *names) number(v *Value) int {
	if v.Op != Watch || len(v.Args) == 0 || !isVariable(v.Node) {
		return -1
	}
	root := n.f.RootVariable(v.Node)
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

func findNames(f *Func) *names {
	n := &names{f: f, numbers: map[name]int{}, inMemory: map[int]bool{}}
	for _, v := range f.Values {
		if number := n.number(v); v.inMemory {
			n.inMemory[number] = true
		}
	}
	n.solution = monotone.MFP(&monotone.Problem[bindings]{
		Graph: f.Flow,
		Lattice: monotone.Map[monotone.FlatValue[*Value]]{
			Values: monotone.Flat[*Value]{},
			IsTop:  func(_ int, v monotone.FlatValue[*Value]) bool { return v.Level == monotone.AnyValue },
		},
		Steps: func(block int) int { return len(f.Blocks[block].Values) },
		Transfer: func(block, step int, b bindings) (bindings, bool) {
			v := f.Blocks[block].Values[step]
			if number := n.number(v); number >= 0 {
				b.Set(number, monotone.Exactly(v.Args[0]))
			} else if v.Op == Watch && v.Name == overwritten {
				// Whatever name held a value that memory has forgotten may be out of date.
				b.Entries = slices.DeleteFunc(b.Entries, func(held monotone.Entry[monotone.FlatValue[*Value]]) bool {
					return n.inMemory[held.Key] && slices.Contains(v.Args, held.Value.Value)
				})
			}
			return b, true
		},
		Edge: func(e monotone.Edge, b bindings) (bindings, bool) {
			before := slices.Clone(b.Entries)
			for _, phi := range f.Blocks[e.To].Phis {
				for key, number := range n.numbers {
					i := slices.IndexFunc(before, func(held monotone.Entry[monotone.FlatValue[*Value]]) bool { return held.Key == number })
					carried := i >= 0 && before[i].Value.Value == phi.Args[f.operandIndex(e)]
					if phi.Name == key.text && phi.Pos == key.root.Pos() || phi.Name == "" && carried {
						b.Set(number, monotone.Exactly(phi))
					}
				}
			}
			return b, true
		},
	})
	return n
}

// overwritten is the Name of a Watch whose Args are values that memory no longer holds.
const overwritten = "overwritten"

// Show solves p on the watched form f for people to read. describe words the
// fact about a value with the given name, or returns "" if it says nothing.
func Show[T comparable](f *Func, domain Domain[T], p *monotone.Problem[State[T]], describe func(name string, v *Value, env Env[T]) string) *view.Solution {
	n := findNames(f)
	facts := func(state State[T], held bindings, at token.Pos) string {
		var list []string
		for _, entry := range held.Entries {
			if scope := n.scopes[entry.Key]; at.IsValid() && !scope.Contains(at) {
				continue
			}
			if text := describe(n.texts[entry.Key], entry.Value.Value, NewEnv(domain, &state)); text != "" {
				list = append(list, text)
			}
		}
		if list == nil {
			return "nothing known"
		}
		return strings.Join(list, ", ")
	}
	shown, solved := view.Record(f.Node, p, func(block int, state State[T]) string { return facts(state, n.solution.In(block), token.NoPos) }, func(e monotone.Edge) string {
		if f.Blocks[e.From].Branch != nil {
			return view.BranchLabel(e)
		}
		return ""
	})
	statementAt := statements(f.Source)
	for _, index := range f.Flow.Order() {
		values := f.Blocks[index].Values
		before := func(step int, at token.Pos) string {
			state, held := solved.Out(index), n.solution.Out(index)
			if step < len(values) {
				state, held = solved.At(index, step), n.solution.At(index, step)
			}
			if state.IsBottom() {
				return view.Unreachable
			}
			return facts(state, held, at)
		}
		list := &shown.Blocks[index].Statements
		start := 0
		for step, v := range values {
			stmt := statementAt(v.Pos)
			if v.Op != Watch || stmt == nil {
				continue
			}
			if len(*list) == 0 || (*list)[len(*list)-1].Node != stmt {
				*list = append(*list, view.Statement{Node: stmt, Before: before(start, stmt.Pos())})
			}
			(*list)[len(*list)-1].After, start = before(step+1, stmt.Pos()), step+1
		}
	}
	return shown
}

// statements returns a function that finds the innermost statement or condition at a position.
func statements(fn *source.Func) func(token.Pos) ast.Node {
	var all []ast.Node
	for _, g := range varflow.Graphs(fn) {
		for _, op := range g.Ops() {
			if op.Kind == varflow.Begin {
				all = append(all, op.Node)
			}
		}
	}
	return func(pos token.Pos) (inner ast.Node) {
		for _, n := range all {
			if source.Contains(n, pos) && (inner == nil || n.End()-n.Pos() < inner.End()-inner.Pos()) {
				inner = n
			}
		}
		return inner
	}
}

// Readings shows visit each watched expression that is reached, with its value.
func Readings[T comparable](f *Func, domain Domain[T], solution *monotone.Solution[State[T]], visit func(e ast.Expr, v *Value, env Env[T])) {
	Walk(f, domain, solution, func(step *Value, env Env[T]) {
		if step.Op == Watch && step.Node != nil && len(step.Args) == 1 && step.Name == "" {
			visit(step.Node, step.Args[0], env)
		}
	}, nil)
}

// Start returns the position of the first code in a block of a watched form,
// or in the blocks that follow it. Blocks are numbered alike in both forms.
func (f *Func) Start(block int) token.Pos {
	for range f.Blocks {
		for _, v := range f.Blocks[block].Values {
			if v.Op == Watch && v.Pos.IsValid() {
				return v.Pos
			}
		}
		if len(f.Blocks[block].succs) == 0 {
			break
		}
		block = f.Blocks[block].succs[0]
	}
	return f.Node.End() - 1
}

// DecisionClaims restates decisions as claims.
func DecisionClaims[T comparable](decisions []Decision[T]) (claims []claim.Claim) {
	for _, d := range decisions {
		claims = append(claims, claim.Claim{Kind: claim.Decided, Expr: d.Block.Branch.Expr, Holds: d.Holds})
	}
	return claims
}

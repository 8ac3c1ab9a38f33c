package summary

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// A function is one that gets its summary in this package.
type function struct {
	*source.Func
	obj              *types.Func
	callees, callers []*function
}

const (
	mostWrites = 24
	mostRounds = 4 // for each function; a summary that is still changing then says nothing
)

func (t *Table) infer() {
	funcs := t.callGraph()
	for _, f := range funcs {
		t.summaries[f.obj] = &Summary{Module: t.module}
	}
	// The forms depend on what callees write, so that comes first, from the syntax.
	solve(funcs, len(funcs)+1, t.inferWrites, func(*function) {})
	forget := func(f *function) {
		s := t.summaries[f.obj]
		*s = Summary{Module: s.Module, Writes: s.Writes, WritesAny: s.WritesAny}
	}
	solve(funcs, mostRounds, func(f *function) bool {
		before := *t.summaries[f.obj]
		after := t.summarise(f, before)
		*t.summaries[f.obj] = after
		return !reflect.DeepEqual(before, after)
	}, forget)
	t.countHabits(funcs)
}

// solve updates each function, and again whenever one of its callees has changed. It gives up on one after so many rounds.
func solve(funcs []*function, rounds int, update func(*function) (changed bool), giveUp func(*function)) {
	queue, queued, spent := slices.Clone(funcs), map[*function]bool{}, map[*function]int{}
	for _, f := range funcs {
		queued[f] = true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		queued[f] = false
		if spent[f]++; spent[f] > rounds {
			giveUp(f)
			queued[f] = true // for good
		} else if !update(f) {
			continue
		}
		for _, caller := range f.callers {
			if !queued[caller] {
				queued[caller], queue = true, append(queue, caller)
			}
		}
	}
}

// callGraph returns the functions, with callees before their callers as far as recursion allows.
func (t *Table) callGraph() (ordered []*function) {
	var all []*function
	byObject := map[*types.Func]*function{}
	for _, file := range t.pkg.Files {
		for _, fn := range file.Funcs {
			// Not every driver sees the bodies in generated files.
			if decl, ok := fn.Node.(*ast.FuncDecl); ok && !file.Generated && !fn.TooLarge() {
				f := &function{Func: fn, obj: t.pkg.Info.Defs[decl.Name].(*types.Func)}
				all, byObject[f.obj] = append(all, f), f
			}
		}
	}
	for _, f := range all {
		for callee := range t.calleesOf(f) {
			if own := byObject[callee]; own != nil && !slices.Contains(f.callees, own) {
				f.callees, own.callers = append(f.callees, own), append(own.callers, f)
			}
		}
	}
	seen := map[*function]bool{}
	var visit func(f *function)
	visit = func(f *function) {
		if !seen[f] {
			seen[f] = true
			for _, callee := range f.callees {
				visit(callee)
			}
			ordered = append(ordered, f)
		}
	}
	// The order in which a driver lists the files must not matter, nor whether it has the tests.
	slices.SortStableFunc(all, func(a, b *function) int { return strings.Compare(sortKey(a), sortKey(b)) })
	for _, f := range all {
		visit(f)
	}
	return ordered
}

func sortKey(f *function) string { return strconv.FormatBool(f.File.Test) + f.Name }

// calleesOf yields the functions that f names.
func (t *Table) calleesOf(f *function) iter.Seq[*types.Func] {
	return func(yield func(*types.Func) bool) {
		for n := range ast.Preorder(f.Body) {
			if id, ok := n.(*ast.Ident); ok {
				if callee, ok := t.pkg.Info.Uses[id].(*types.Func); ok && !yield(callee.Origin()) {
					return
				}
			}
		}
	}
}

// inferWrites adds what f and its callees may set. That only grows, so it ends.
func (t *Table) inferWrites(f *function) (changed bool) {
	s := t.summaries[f.obj]
	if s.WritesAny {
		return false
	}
	names := slices.Clone(s.Writes)
	note := func(e ast.Expr) {
		if v, ok := t.pkg.Object(ast.Unparen(e)).(*types.Var); ok && !source.IsLocal(v) && valueflow.ShapeOf(v.Type()).Nilable() {
			names = append(names, v.Name())
		}
	}
	for n := range ast.Preorder(f.Body) {
		switch n := n.(type) {
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				note(target)
			}
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				note(n.X)
			}
		case *ast.Ident:
			callee, _ := t.pkg.Info.Uses[n].(*types.Func)
			if other := t.Lookup(callee); other != nil {
				names, s.WritesAny = append(names, other.Writes...), s.WritesAny || other.WritesAny
			}
		}
	}
	slices.Sort(names)
	if names = slices.Compact(names); s.WritesAny || len(names) > mostWrites {
		s.Writes, s.WritesAny = nil, true
		return true
	}
	changed, s.Writes = len(names) > len(s.Writes), slices.Clip(names)
	return changed
}

// summarise returns s with all that the paths of f say.
func (t *Table) summarise(f *function, s Summary) (result Summary) {
	defer func() {
		if recover() != nil { // the passes meet the same fault, and name the function
			result = s
		}
	}()
	form, signature := t.Forms(f.Func)[0], f.obj.Signature()
	x, result := paths.Explore(form), s
	result.Params = t.inferParams(x, signature)
	result.Results = t.inferResults(x, signature)
	result.Locks = t.inferLocks(x)
	result.Refuses = t.alwaysRefuses(form)
	return result
}

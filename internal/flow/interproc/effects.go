package interproc

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// Effects is what the lowering of a trace must know of a callee. Every other summary is inferred from a trace, so this
// one is computed first, from the syntax alone. It is the join of the direct effects of the function and of all that it
// can call. So when it changes, the effects of the callers follow without their bodies being read.
type Effects struct {
	// Sets holds the names of the fields and globals that the function may set, among those that can be nil.
	// A trace keeps what it has read from any other field over a call of the function.
	Sets    []string // sorted
	SetsAny bool     // there are more than mostSets names, so Sets is empty and any field may be set

	// MayStop is set if the function may not return: it has a for without a condition, an empty select, or a call
	// statement that is not known to return.
	MayStop bool
}

// mostSets bounds [Effects.Sets]. Past it a call is taken to set every field, which only loses findings.
const mostSets = 24

// effectsLattice orders effects by inclusion.
type effectsLattice struct{}

func (effectsLattice) Bottom() Effects             { return Effects{} }
func (effectsLattice) Copy(_, src Effects) Effects { return src } // Join never changes a list in place

func (effectsLattice) Join(dst, src Effects) (Effects, bool) {
	isNew := func(name string) bool { return !dst.maySet(name) }
	beginsToStop := src.MayStop && !dst.MayStop
	dst.MayStop = dst.MayStop || src.MayStop
	if dst.SetsAny || !src.SetsAny && !slices.ContainsFunc(src.Sets, isNew) {
		return dst, beginsToStop
	}
	names := slices.Concat(dst.Sets, src.Sets)
	slices.Sort(names)
	dst.Sets = slices.Compact(names)
	if src.SetsAny || len(dst.Sets) > mostSets {
		dst.Sets = nil
		dst.SetsAny = true
	}
	return dst, true
}

// maySet reports whether the function may set a field or global of this name.
func (e Effects) maySet(name string) bool { return e.SetsAny || slices.Contains(e.Sets, name) }

// solveEffects gives all the members of c their effects, which are the same since each can call every other. A callee
// that is not visible may stop, but is not taken to set anything.
func (c *Component) solveEffects() {
	var all Effects
	for _, f := range c.Members {
		all, _ = effectsLattice{}.Join(all, Effects{Sets: f.Sets, MayStop: f.MayStop})
		for callee := range f.targets {
			all, _ = effectsLattice{}.Join(all, callee.effects)
			all.MayStop = all.MayStop || !callee.isVisible
		}
	}
	for _, f := range c.Members {
		f.node.effects = all
	}
}

// noteAccess notes the fields that n selects, and the fields and globals that it assigns or takes the address of.
func (r *Record) noteAccess(pkg *source.Package, n ast.Node) {
	set := func(e ast.Expr) {
		v, ok := pkg.Object(ast.Unparen(e)).(*types.Var)
		if ok && !source.IsLocal(v) && valueflow.ShapeOf(v.Type()).Nilable() {
			r.Sets = append(r.Sets, v.Name())
		}
	}
	switch n := n.(type) {
	case *ast.AssignStmt:
		for _, target := range n.Lhs {
			set(target)
		}
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			set(n.X)
		}
	case *ast.SelectorExpr:
		if r.Callees != nil { // otherwise no callee is known to set anything
			r.noteFields(pkg.Info.Selections[n])
		}
	}
}

// noteStop sets r.MayStop if n is a statement after which execution may not go on, as far as its own text shows. It
// sets r.AsksIfStops if that depends on the body of a callee whose name suggests that it stops.
func (r *Record) noteStop(pkg *source.Package, imported func(string) *Exports, n ast.Node) {
	switch n := n.(type) {
	case *ast.ForStmt:
		r.MayStop = r.MayStop || n.Cond == nil
	case *ast.SelectStmt:
		r.MayStop = r.MayStop || len(n.Body.List) == 0
	case *ast.DeferStmt:
		r.noteStoppingCall(pkg, imported, n.Call)
	case *ast.ExprStmt:
		if call, ok := n.X.(*ast.CallExpr); ok {
			r.noteStoppingCall(pkg, imported, call)
		}
	}
}

// noteStoppingCall is [Record.noteStop] for a call that is made only for its effect.
func (r *Record) noteStoppingCall(pkg *source.Package, imported func(string) *Exports, call *ast.CallExpr) {
	r.MayStop = r.MayStop || !pkg.MayReturn(call)
	switch callee := pkg.Info.Uses[source.CalleeName(call)].(type) {
	case *types.Builtin:
	case *types.Func:
		if isOurs(callee, pkg, imported) && !source.IsAbstract(callee) {
			// The callee's own effects will be joined in by solveEffects.
			r.AsksIfStops = r.AsksIfStops || source.SeemsToStop(call)
		} else if !r.MayStop {
			// Without a body, only the standard library is trusted to return. The user's own module can look
			// standard, if its path has no dot, so that is ruled out.
			r.MayStop = !model.IsStandard(callee) || isOurs(callee, pkg, imported) || source.SeemsToStop(call)
		}
	default: // a function value, which may be a literal whose callees decide whether it stops
		_, isLiteral := ast.Unparen(call.Fun).(*ast.FuncLit) // its statements are noted in their turn
		r.MayStop = r.MayStop || !isLiteral
		r.AsksIfStops = r.AsksIfStops || source.SeemsToStop(call)
	}
}

// noteFields notes a field that is selected, and the embedded fields on the way to any member. selection may be nil.
func (r *Record) noteFields(selection *types.Selection) {
	if selection == nil {
		return
	}
	for field := range embeddedFields(selection) {
		r.Reads.add(field.Name())
	}
	if selection.Kind() == types.FieldVal {
		r.Reads.add(selection.Obj().Name())
	}
}

// embeddedFields yields the fields that a selection goes through on the way to its member.
func embeddedFields(selection *types.Selection) iter.Seq[*types.Var] {
	return func(yield func(*types.Var) bool) {
		t := selection.Recv()
		path := selection.Index()
		for _, index := range path[:len(path)-1] {
			if pointer := source.Under[*types.Pointer](t); pointer != nil {
				t = pointer.Elem()
			}
			field := source.Under[*types.Struct](t).Field(index)
			if !yield(field) {
				return
			}
			t = field.Type()
		}
	}
}

// A NameFilter is a Bloom filter: it has the names that were added, and a few others.
type NameFilter [4]uint64

// add puts name in the filter.
func (filter *NameFilter) add(name string) {
	word, mask := bitFor(name)
	filter[word] |= mask
}

// has reports whether name may have been added.
func (filter *NameFilter) has(name string) bool {
	word, mask := bitFor(name)
	return filter[word]&mask != 0
}

// bitFor returns the one bit that stands for name in a [NameFilter]. The top 8 bits of a hash choose it.
func bitFor(name string) (word int, mask uint64) {
	var hash uint32
	for i := range len(name) {
		hash = (hash + uint32(name[i])) * 2654435761 // Knuth's multiplier; the top bits depend on all of the name
	}
	return int(hash >> 30), 1 << (hash >> 24 & 63)
}

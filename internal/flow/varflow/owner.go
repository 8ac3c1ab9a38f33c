package varflow

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Owners returns the indexes of the variables that only ever hold a slice, map or pointer that this function made, and
// that hand it to nobody. What is stored in such a container can be seen only through its variable. The same holds of
// any slice inside the container that is appended to. So a store into an owner is useless unless the variable is read:
//
//	seen := map[string]bool{}
//	seen[name] = true // nothing else can see this
func (g *Graph) Owners() monotone.Bits {
	owners := monotone.Must{Size: len(g.Vars)}.Bottom() // every variable, until it is ruled out
	// Until it has been assigned, a variable has only nil to hand out, so a read does not rule it out. From the first
	// loop on, an assignment that is visited later may have run already.
	made := monotone.NewBits(len(g.Vars))
	order := g.Flow.Order()
	firstLoop := slices.IndexFunc(order, func(block int) bool {
		return slices.ContainsFunc(g.Flow.In(block), g.Flow.Retreats)
	})
	// In m[k] = s; m[k] = append(m[k], x), the append may write to the array of s, which others hold. So a variable is
	// ruled out if it both grows a part and holds something that came from elsewhere.
	growsPart := monotone.NewBits(len(g.Vars))
	holdsForeign := monotone.NewBits(len(g.Vars))
	for at, op := range g.Ops() {
		if op.Place == nil {
			continue
		}
		v, a := op.Place.Var, op.Assign
		mayBeMade := made.Has(v.Index) || firstLoop >= 0 && !g.Flow.Before(at.Block, order[firstLoop])
		feedsItself := op.Feeds && a.fed == v // as in s = append(s, x), which hands s to nobody
		switch {
		case v.Exposed, op.Kind == Read && mayBeMade && !feedsItself:
			owners.Remove(v.Index)
		case op.Kind == Write && a.Cause != Zeroed:
			made.Add(v.Index)
			if !g.isFresh(a.Value, v, false) {
				owners.Remove(v.Index)
			} else if !g.isEmpty(a.Value) {
				holdsForeign.Add(v.Index)
			}
		case op.Kind == Fill:
			if a.Appends {
				growsPart.Add(v.Index)
			}
			if source.Under[*types.Basic](g.Func.Pkg.Info.TypeOf(a.Target)) == nil && !g.isFresh(a.Value, v, true) {
				holdsForeign.Add(v.Index)
			}
		}
	}
	for index := range growsPart.All() {
		if holdsForeign.Has(index) {
			owners.Remove(index)
		}
	}
	return owners
}

// isFresh reports whether e is nil or a new slice, map or pointer, or is v, perhaps sliced or appended to. If part is
// set, an element or field of v counts too.
func (g *Graph) isFresh(e ast.Expr, v *Var, part bool) bool {
	pkg := g.Func.Pkg
	switch e := ast.Unparen(e).(type) {
	case nil:
		return false
	case *ast.CompositeLit:
		return isSliceOrMap(pkg.Info.TypeOf(e))
	case *ast.UnaryExpr:
		_, isLiteral := ast.Unparen(e.X).(*ast.CompositeLit)
		return isLiteral
	case *ast.SliceExpr:
		return pkg.Local(e.X) == v.Obj
	case *ast.IndexExpr:
		return part && pkg.Local(e.X) == v.Obj
	case *ast.SelectorExpr:
		return part && pkg.Local(e.X) == v.Obj && len(pkg.Info.Selections[e].Index()) == 1
	case *ast.CallExpr:
		if builtin := pkg.Builtin(e); builtin == "append" {
			return g.isFresh(e.Args[0], v, part)
		} else if builtin == "make" || builtin == "new" {
			return true
		}
	}
	return pkg.IsNil(e) || pkg.Local(e) == v.Obj
}

// isEmpty reports whether the fresh value e holds nothing that came from elsewhere.
func (g *Graph) isEmpty(e ast.Expr) bool {
	pkg := g.Func.Pkg
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return g.isEmpty(e.X)
	case *ast.CompositeLit:
		return len(e.Elts) == 0
	case *ast.CallExpr:
		return pkg.Builtin(e) == "make" || pkg.Builtin(e) == "new" && pkg.Info.Types[e.Args[0]].IsType()
	}
	return pkg.IsNil(e)
}

func isSliceOrMap(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Slice, *types.Map:
		return true
	}
	return false
}

package policy

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// IsUnassigned reports whether v is declared with a value that is plain to see,
// and nothing gives it, or a part of it, another.
func IsUnassigned(fn *source.Func, v *types.Var) bool { return unassignedVars.Get(fn)[v] }

var unassignedVars = source.NewMemo(func(fn *source.Func) map[*types.Var]bool {
	unassigned := map[*types.Var]bool{}
	for _, g := range varflow.Graphs(fn) {
		for _, block := range g.Blocks {
			for _, op := range block.Ops {
				if !op.Is(varflow.Write, varflow.Escape) || op.Kind == varflow.Write && op.Assign.Cause == varflow.Inherited {
					continue
				}
				still := !op.Mutates
				if a := op.Assign; a != nil {
					declaresPlain := a.Declares && a.Value != nil && isPlain(fn.Pkg, a.Value, op.Place.Var.Obj)
					still = a.Cause == varflow.Zeroed || declaresPlain
				}
				if before, seen := unassigned[op.Place.Var.Obj]; !seen || before {
					unassigned[op.Place.Var.Obj] = still
				}
			}
		}
	}
	return unassigned
})

// isPlain reports whether the value that v is declared with is spelled out, and not computed.
func isPlain(pkg *source.Package, e ast.Expr, v *types.Var) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.CompositeLit, *ast.FuncLit:
		return true
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return true
		}
	case *ast.CallExpr:
		if builtin := pkg.Builtin(e); builtin == "make" || builtin == "new" {
			return true
		}
	}
	showsItsType := source.IsInterface(v.Type()) && !types.IsInterface(pkg.Info.TypeOf(e))
	return pkg.IsConstant(e) || pkg.IsNil(e) || showsItsType
}

// unassignedOperand returns a variable in the operands if all of them are unassigned.
func unassignedOperand(fn *source.Func, operands ...ast.Expr) (first *types.Var) {
	for _, e := range operands {
		if e == nil {
			continue
		}
		other := source.Any(e, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.SelectorExpr:
				selection := fn.Pkg.Info.Selections[n]
				return selection != nil && (selection.Indirect() || selection.Kind() != types.FieldVal)
			case *ast.IndexExpr, *ast.StarExpr:
				return !fn.Pkg.Info.Types[n.(ast.Expr)].IsType()
			case *ast.CallExpr:
				return fn.Pkg.Builtin(n) == "" && !fn.Pkg.IsConversion(n)
			case *ast.Ident:
				if v, ok := fn.Pkg.Info.Uses[n].(*types.Var); ok && !v.IsField() {
					if first == nil {
						first = v
					}
					return !IsUnassigned(fn, v)
				}
			}
			return false
		})
		if other {
			return nil
		}
	}
	return first
}

// Unassigned words the evidence that v keeps its first value, and marks that as
// the fault. subject is what the message starts with.
func Unassigned(fn *source.Func, d report.Draft, v *types.Var, subject ast.Expr) string {
	d.Unassigned = v
	name := v.Name()
	if fn.Pkg.Local(subject) == v {
		name = "it"
	}
	declared := d.Cite(v.Name()+" is declared here", report.NameOf(v))
	if d.IsOnOwnLine(report.NameOf(v)) {
		declared = "its declaration"
	}
	why := fmt.Sprintf("nothing assigns %s after %s", name, declared)
	switch value := initialValue(fn, v); {
	case value == nil || fn.Pkg.IsNil(value):
	case source.IsInterface(v.Type()) && !types.IsInterface(fn.Pkg.Info.TypeOf(value)):
		why += ", where it gets a value of type " + fn.Pkg.TypeText(fn.Pkg.Info.TypeOf(value))
	case fn.Pkg.IsConstant(value) && !source.IsBasic(v.Type(), types.IsBoolean):
		why += ", where it is " + evidence.Number(fn.Pkg, value, fn.Pkg.Info.Types[value].Value.String())
	}
	if id := hider(fn, v, d.Node.Pos()); id != nil {
		d.Explains = append(d.Explains, fn.Pkg.Local(id))
		why += fmt.Sprintf(" (%s declares another %s)", d.Cite("this declares another "+v.Name(), id), v.Name())
	}
	return why
}

// hider returns the first declaration before pos that hides v, or nil.
func hider(fn *source.Func, v *types.Var, pos token.Pos) *ast.Ident {
	for n := range ast.Preorder(fn.Body) {
		id, _ := n.(*ast.Ident)
		inner, ok := fn.Pkg.Info.Defs[id].(*types.Var)
		hides := ok && inner.Kind() == types.LocalVar && source.Hidden(inner) == v
		if hides && inner.Pos() < pos {
			return id
		}
	}
	return nil
}

// initialValue returns the expression that v is declared with, or nil.
func initialValue(fn *source.Func, v *types.Var) ast.Expr {
	for _, g := range varflow.Graphs(fn) {
		for _, op := range g.Ops() {
			if value := op.Value(v); value != nil && op.Assign.Declares {
				return value
			}
		}
	}
	return nil
}

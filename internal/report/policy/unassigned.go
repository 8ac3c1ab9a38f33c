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

// This file recognises a variable that keeps the value that it is declared with. If that decides a condition, the fault
// is usually a missing assignment, so the message names the variable:
//
//	found := false
//	for … { found := true; … } // declares another found
//	if found {…}

// IsUnassigned reports whether v is declared with its zero value or a value that is spelled out, and nothing assigns to
// v, or to a part of it, afterwards.
func IsUnassigned(fn *source.Func, v *types.Var) bool { return unassignedVars.Get(fn)[v] }

// unassignedVars holds the answers of IsUnassigned for a function.
var unassignedVars = source.NewMemo(func(fn *source.Func) map[*types.Var]bool {
	unassigned := map[*types.Var]bool{}
	for _, g := range varflow.Graphs(fn) {
		for _, block := range g.Blocks {
			for _, op := range block.Ops {
				isInherited := op.Kind == varflow.Write && op.Assign.Cause == varflow.Inherited
				if !op.Is(varflow.Write, varflow.Escape) || isInherited {
					continue
				}
				// The variable keeps its first value if op is its declaration, or an escape that only reads it.
				keepsFirst := !op.Mutates
				a := op.Assign
				if a != nil {
					declaresPlain := a.Declares && a.Value != nil && isPlain(fn.Pkg, a.Value, op.Place.Var.Obj)
					keepsFirst = a.Cause == varflow.Zeroed || declaresPlain
				}
				if before, seen := unassigned[op.Place.Var.Obj]; !seen || before {
					unassigned[op.Place.Var.Obj] = keepsFirst
				}
			}
		}
	}
	return unassigned
})

// isPlain reports whether e, the value that v is declared with, is spelled out and not computed. For an interface it is
// enough that e shows the dynamic type.
func isPlain(pkg *source.Package, e ast.Expr, v *types.Var) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.CompositeLit, *ast.FuncLit:
		return true
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return true
		}
	case *ast.CallExpr:
		builtin := pkg.Builtin(e)
		if builtin == "make" || builtin == "new" {
			return true
		}
	}
	showsItsType := source.IsInterface(v.Type()) && !types.IsInterface(pkg.Info.TypeOf(e))
	return pkg.IsConstant(e) || pkg.IsNil(e) || showsItsType
}

// unassignedOperand returns the first variable in the operands, provided that all their variables are unassigned and
// that they neither read memory nor call a function. Otherwise it returns nil.
func unassignedOperand(fn *source.Func, operands ...ast.Expr) (first *types.Var) {
	for _, e := range operands {
		if e == nil {
			continue
		}
		mayVary := source.Any(e, func(n ast.Node) bool {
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
		if mayVary {
			return nil
		}
	}
	return first
}

// Unassigned returns a clause with the evidence that v keeps its first value, and marks that in d as the fault.
// subject, which may be nil, is the expression that the message starts with; if it is v, the clause says "it". If an
// inner declaration hides v, the clause cites it, and that inner variable gets no finding for being useless.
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
	value := initialValue(fn, v)
	switch {
	case value == nil || fn.Pkg.IsNil(value):
	case source.IsInterface(v.Type()) && !types.IsInterface(fn.Pkg.Info.TypeOf(value)):
		why += ", where it gets a value of type " + fn.Pkg.TypeText(fn.Pkg.Info.TypeOf(value))
	case fn.Pkg.IsConstant(value) && !source.IsBasic(v.Type(), types.IsBoolean):
		why += ", where it is " + evidence.Number(fn.Pkg, value, fn.Pkg.Info.Types[value].Value.String())
	}
	id := hider(fn, v, d.Node.Pos())
	if id != nil {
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
			value := op.Value(v)
			if value != nil && op.Assign.Declares {
				return value
			}
		}
	}
	return nil
}

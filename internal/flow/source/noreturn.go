package source

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/analysis/passes/ctrlflow"
	"golang.org/x/tools/go/cfg"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/mfplint/mfplint/internal/flow/model"
)

// This file decides which calls never return. Proofs treat the code after such a call as dead, so a call counts only if
// it stops in every build.

// MayReturn reports whether execution may go on after call.
func (p *Package) MayReturn(call *ast.CallExpr) bool {
	switch callee := p.Info.Uses[CalleeName(call)].(type) {
	case *types.Builtin:
		return callee.Name() != "panic"
	case *types.Func:
		stops := p.is(NeverReturns, callee.Origin()) || p.isSaidToStop(callee)
		// If another build gives the receiver another type, it calls another method, which may return.
		return !stops || p.inheritsVaryingType(receiverOf(call), p.varies)
	}
	return true
}

// MayReturn is like [Package.MayReturn], and also knows the types of the local variables.
func (f *Func) MayReturn(call *ast.CallExpr) bool {
	return f.Pkg.MayReturn(call) || f.TypeOfVaries(receiverOf(call))
}

// SeemsToStop reports whether the name of the callee says that it does not return. No proof may rest on that.
func SeemsToStop(call *ast.CallExpr) bool {
	name := CalleeName(call)
	return name != nil && model.GuessByName(name.Name).Has(model.MayNotReturn)
}

// receiverOf returns the x in x.f(), or nil.
func receiverOf(call *ast.CallExpr) ast.Expr {
	if method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		return method.X
	}
	return nil
}

// StopsByConvention reports whether it is only an assumption that call never returns.
func (p *Package) StopsByConvention(call *ast.CallExpr) bool {
	callee, ok := p.Info.Uses[CalleeName(call)].(*types.Func)
	return ok && (p.is(StopsByConvention, callee.Origin()) || p.isSaidToStop(callee))
}

func (p *Package) isSaidToStop(fn *types.Func) bool { return p.Models.Of(fn).Has(model.NoReturn) }

// ModelOf returns the declared and built-in model of what call names. It is empty if the call is not static.
func (p *Package) ModelOf(call *ast.CallExpr) model.Entry { return p.Models.Of(p.Callee(call)) }

// Callee returns the function that call names, or nil if it is not static.
func (p *Package) Callee(call *ast.CallExpr) *types.Func { return typeutil.StaticCallee(p.Info, call) }

// findNoReturn sets the marks NeverReturns and StopsByConvention. It starts from ctrlflow's results, and keeps those
// that no build can change: a body in a constrained file does not count, nor one that stops only by calling such a
// body.
func (p *Package) findNoReturn(flow *ctrlflow.CFGs) {
	bodies := map[*types.Func]*ast.BlockStmt{}
	for _, file := range p.Files {
		for _, decl := range file.Syntax.Decls {
			decl, ok := decl.(*ast.FuncDecl)
			if !ok {
				continue
			}
			switch fn, ok := p.Info.Defs[decl.Name].(*types.Func); {
			case !ok || !flow.NoReturn(fn):
			case decl.Body == nil || flow.FuncDecl(decl) == nil: // ctrlflow knows it by name
				p.marks[fn] |= NeverReturns
				// The others on ctrlflow's list are loggers, whose exit hooks can be replaced.
				if fn.Pkg().Path() != "runtime" && fn.Pkg().Path() != "syscall" {
					p.marks[fn] |= StopsByConvention
				}
			case !file.Constrained:
				p.marks[fn] = p.marks[fn] | NeverReturns
				bodies[fn] = decl.Body
			}
		}
	}
	dropReturning(bodies, p.MayReturn, func(fn *types.Func) { p.marks[fn] &^= NeverReturns })
	// Of the functions that are left, those that rely on a convention to stop inherit that mark.
	mayReturnAfterAll := func(call *ast.CallExpr) bool { return p.MayReturn(call) || p.StopsByConvention(call) }
	dropReturning(bodies, mayReturnAfterAll, func(fn *types.Func) { p.marks[fn] |= StopsByConvention })
}

// dropReturning takes the functions that may return out of bodies, and calls dropped for each. It repeats until nothing
// changes, since dropped may alter what mayReturn says of the calls in the other bodies.
func dropReturning(
	bodies map[*types.Func]*ast.BlockStmt, mayReturn func(*ast.CallExpr) bool, dropped func(*types.Func),
) {
	for before := 0; before != len(bodies); {
		before = len(bodies)
		for fn, body := range bodies {
			if !cfg.New(body, mayReturn).NoReturn() {
				delete(bodies, fn)
				dropped(fn)
			}
		}
	}
}

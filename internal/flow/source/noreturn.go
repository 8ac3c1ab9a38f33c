package source

import (
	"go/ast"
	"go/types"
	"regexp"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/ctrlflow"
	"golang.org/x/tools/go/cfg"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/mfplint/mfplint/internal/flow/contract"
)

// neverReturns marks a function that returns in no build. ctrlflow's own fact
// also covers a stub that only panics on this platform.
type neverReturns struct{}

func (*neverReturns) AFact()         {}
func (*neverReturns) String() string { return "neverReturns" }

// stopsByConvention marks one that a program can make return all the same, such
// as the Fatal of a logger whose exit hook has been replaced.
type stopsByConvention struct{}

func (*stopsByConvention) AFact()         {}
func (*stopsByConvention) String() string { return "stopsByConvention" }

// MayReturn reports whether execution may go on after call.
func (p *Package) MayReturn(call *ast.CallExpr) bool {
	switch callee := p.Info.Uses[CalleeName(call)].(type) {
	case *types.Builtin:
		return callee.Name() != "panic"
	case *types.Func:
		stops := p.noReturn[callee.Origin()] || isSaidToStop(callee)
		return !stops || p.inheritsVaryingType(receiverOf(call), func(obj types.Object) bool { return p.varies[obj] })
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
	return name != nil && stoppingName.MatchString(name.Name)
}

var stoppingName = regexp.MustCompile(`^((?i:fatal|panic|throw|crit|unreachable)\w*|(?i:die|exit|abort|bug|fail|failnow|skip|skipnow|usage)(f|ln)?|\w*(Fatal|Panic|Exit)(f|ln)?|[eE]xitWith\w*)$`)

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
	return ok && (p.assumed[callee.Origin()] || isSaidToStop(callee))
}

func isSaidToStop(fn *types.Func) bool {
	return contract.Of(fn).Has(contract.Stops) || Stopping.has(fn)
}

// Callee returns the function that call names, or nil if it is not static.
func (p *Package) Callee(call *ast.CallExpr) *types.Func { return typeutil.StaticCallee(p.Info, call) }

// findNoReturn keeps those of ctrlflow's results that no build can change.
func (p *Package) findNoReturn(pass *analysis.Pass, flow *ctrlflow.CFGs) {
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
				p.noReturn[fn], p.assumed[fn] = true, fn.Pkg().Path() != "runtime" && fn.Pkg().Path() != "syscall"
			case !file.Constrained:
				p.noReturn[fn], bodies[fn] = true, decl.Body
			}
		}
	}
	dropReturning(bodies, p.MayReturn, func(fn *types.Func) { delete(p.noReturn, fn) })
	mayReturnAfterAll := func(call *ast.CallExpr) bool { return p.MayReturn(call) || p.StopsByConvention(call) }
	dropReturning(bodies, mayReturnAfterAll, func(fn *types.Func) { p.assumed[fn] = true })
	for fn := range p.noReturn {
		if fn.Pkg() == p.Types && fn.Exported() {
			if pass.ExportObjectFact(fn, new(neverReturns)); p.assumed[fn] {
				pass.ExportObjectFact(fn, new(stopsByConvention))
			}
		}
	}
}

// dropReturning takes the functions that may return out of bodies, until none is left. dropped is told of each.
func dropReturning(bodies map[*types.Func]*ast.BlockStmt, mayReturn func(*ast.CallExpr) bool, dropped func(*types.Func)) {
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

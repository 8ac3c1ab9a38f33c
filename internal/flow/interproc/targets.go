package interproc

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// This file finds the targets of a call through an interface. If the calling function has itself put a concrete value
// in the interface, its trace shows the target. Otherwise, if the interface is the project's own, the targets are its
// implementations.

// mostImplementations bounds the targets of such a call. The more there are in sight, the likelier that others are not,
// and the less their join says.
const mostImplementations = 3

const tooManyImplementations source.Limit = "a call has too many implementations to join their summaries"

// An interfaceFinder adds to a record the callees that its function may reach through interfaces.
type interfaceFinder struct {
	*Record
	pkg      *source.Package
	imported func(path string) *Exports
	abstract []*types.Func // the methods of interfaces that the function names
}

// visit looks at one node of the body. It may add too much, which only costs a summary that nobody reads.
func (f interfaceFinder) visit(n ast.Node) {
	typeOf := f.pkg.Info.TypeOf
	switch n := n.(type) {
	case *ast.SelectorExpr:
		selection := f.pkg.Info.Selections[n]
		// In a test the value may be a mock, so the implementations say nothing about the call.
		if selection == nil || selection.Kind() != types.MethodVal || f.Test {
			return
		}
		if symbol, ok := interfaceMethod(f.pkg, f.imported, receiverOf(selection), n.Sel.Name); ok {
			f.Callees = append(f.Callees, symbol)
		}
	case *ast.AssignStmt:
		if len(n.Lhs) == len(n.Rhs) {
			for i, value := range n.Rhs {
				f.noteConversion(typeOf(n.Lhs[i]), value)
			}
		}
	case *ast.ValueSpec:
		for _, value := range n.Values {
			f.noteConversion(typeOf(n.Names[0]), value)
		}
	case *ast.CallExpr:
		if len(n.Args) == 1 && f.pkg.IsConversion(n) {
			f.noteConversion(typeOf(n), n.Args[0])
		}
	}
}

// noteConversion adds the methods of a concrete value that is put in an interface, as in var c io.Closer = conn, since
// the trace may resolve c.Close() to one of them. to may be nil.
func (f interfaceFinder) noteConversion(to types.Type, value ast.Expr) {
	if !source.IsInterface(to) {
		return
	}
	for _, abstract := range f.abstract {
		method := valueflow.ConcreteMethod(f.pkg.Info.TypeOf(value), abstract)
		if method != nil && isOurs(method, f.pkg, f.imported) {
			f.Callees = append(f.Callees, symbolOf(f.pkg, method.Origin()))
		}
	}
}

// receiverOf returns the type that a selection finds its method in, after any embedded fields.
func receiverOf(selection *types.Selection) types.Type {
	t := selection.Recv()
	for field := range embeddedFields(selection) {
		t = field.Type()
	}
	return t
}

// interfaceMethod returns the symbol for a method of t, if t is one of the project's own interfaces: a named,
// package-level one without type arguments. [Declarations] can describe no other.
func interfaceMethod(pkg *source.Package, imported func(string) *Exports, t types.Type, method string) (Symbol, bool) {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || !types.IsInterface(named) || named.TypeArgs().Len() > 0 {
		return Symbol{}, false
	}
	if !source.IsMember(named.Obj()) || !isOurs(named.Obj(), pkg, imported) {
		return Symbol{}, false
	}
	symbol := symbolOf(pkg, named.Obj())
	symbol.Name += "." + method
	return symbol, true
}

// isStub reports whether fn is a method that only stands in for a real one: it has one statement at most, and uses
// neither its receiver nor its parameters.
//
//	func (nopConn) Close() error { return nil }
func isStub(fn *source.Func) bool {
	signature := fn.Object().Signature()
	if signature.Recv() == nil || len(fn.Body.List) > 1 {
		return false
	}
	isUsed := func(operand *types.Var) bool { return fn.Pkg.Mentions(fn.Body, operand) }
	return !slices.ContainsFunc(source.Operands(signature), isUsed)
}

// declarationsIn returns those of this package for the empty path, or else those of a direct import that shares them.
func (g *CallGraph) declarationsIn(path string) Declarations {
	if path == "" {
		return g.Declarations
	}
	return g.directImport(path).declarations()
}

// resolveInterface gives n its targets if symbol is the method of an interface, and reports whether it is. n gets none,
// and stays invisible, if the implementations are too many, if one is not visible, or if all are stubs.
func (g *CallGraph) resolveInterface(n *node, symbol Symbol) bool {
	name, methodName, _ := strings.Cut(symbol.Name, ".")
	iface := g.declarationsIn(symbol.Package).interfaceNamed(name)
	if iface == nil {
		return false
	}
	wanted := slices.IndexFunc(iface.Methods, func(m Method) bool {
		return m.ID == methodName || strings.HasSuffix(m.ID, "."+methodName) // an unexported ID starts with a path
	})
	var implementations []Symbol
	for _, path := range append([]string{""}, g.Declarations.Imports...) {
		for _, t := range g.declarationsIn(path).Types {
			if t.implements(iface) {
				implementations = append(implementations, Symbol{path, t.method(iface.Methods[wanted].ID).Function})
			}
		}
	}
	slices.SortFunc(implementations, Symbol.compare)
	implementations = slices.Compact(implementations) // one method may be promoted to several types
	if len(implementations) > mostImplementations {
		n.isCrowded = true
		return true
	}
	for _, implementation := range implementations {
		target := g.nodeOf(implementation)
		if !target.isVisible { // one unknown target makes the call unknown
			n.targets = nil
			n.isPending = target.isPending
			return true
		}
		n.targets = append(n.targets, target)
	}
	// If there are only stubs in sight, the implementation that matters is elsewhere.
	n.isVisible = slices.ContainsFunc(n.targets, func(target *node) bool { return !target.isStub })
	if !n.isVisible {
		n.targets = nil
	}
	return true
}

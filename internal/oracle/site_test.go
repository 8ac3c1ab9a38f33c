//go:build unix

package oracle

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A site is a node of a generated function.
type site struct {
	inspector.Cursor
	*source.Package
	function *ast.FuncDecl
}

// A shape recognises some syntax.
type shape func(site) bool

// node is a shape of one kind of node.
func node[N ast.Node](matches func(s site, n N) bool) shape {
	return func(s site) bool {
		n, ok := s.Node().(N)
		return ok && matches(s, n)
	}
}

func is[N ast.Node](s site) bool {
	_, ok := s.Node().(N)
	return ok
}

func all(parts ...shape) shape {
	return func(s site) bool { return !slices.ContainsFunc(parts, func(part shape) bool { return !part(s) }) }
}

// at matches a node that is one of the given children of its parent.
func at(edges ...edge.Kind) shape {
	return func(s site) bool {
		kind, _ := s.ParentEdge()
		return slices.Contains(edges, kind)
	}
}

func (s site) moved(to inspector.Cursor) site { return site{to, s.Package, s.function} }

func parent(matches shape) shape { return func(s site) bool { return matches(s.moved(s.Parent())) } }

// under looks at the node and those around it, within the innermost function.
func under(matches shape) shape {
	return func(s site) bool {
		for outer := range s.Enclosing() {
			if matches(s.moved(outer)) {
				return true
			} else if outer != s.Cursor && is[*ast.FuncLit](s.moved(outer)) {
				break
			}
		}
		return false
	}
}

// holding looks at the node and those within it.
func holding(matches shape) shape {
	return func(s site) bool {
		for inner := range s.Preorder() {
			if matches(s.moved(inner)) {
				return true
			}
		}
		return false
	}
}

// inOperand is like under, but stays within the statement.
func inOperand(matches shape) shape {
	return func(s site) bool {
		for ; is[ast.Expr](s); s = s.moved(s.Parent()) {
			if matches(s) {
				return true
			}
		}
		return false
	}
}

// typed matches an expression whose underlying type is a T.
func typed[T types.Type](s site) bool {
	e, ok := s.Node().(ast.Expr)
	if !ok || !s.Info.Types[e].IsValue() {
		return false
	}
	_, ok = s.Info.TypeOf(e).Underlying().(T)
	return ok
}

// generic matches an expression whose type is a type parameter, with a T as the first type of its constraint.
func generic[T types.Type](s site) bool {
	e, _ := s.Node().(ast.Expr)
	parameter, ok := s.Info.Types[e].Type.(*types.TypeParam)
	if !ok || !s.Info.Types[e].IsValue() {
		return false
	}
	_, ok = parameter.Underlying().(*types.Interface).EmbeddedType(0).(*types.Union).Term(0).Type().(T)
	return ok
}

func calls(names ...string) shape {
	return node(func(_ site, call *ast.CallExpr) bool {
		name := source.CalleeName(call)
		return name != nil && slices.Contains(names, name.Name)
	})
}

func assigns(tokens ...token.Token) shape {
	return node(func(_ site, assign *ast.AssignStmt) bool { return slices.Contains(tokens, assign.Tok) })
}

func selects(matches func(*types.Selection) bool) shape {
	return node(func(s site, e *ast.SelectorExpr) bool {
		return s.Info.Selections[e] != nil && matches(s.Info.Selections[e])
	})
}

// captured matches a use of a variable from outside the innermost function literal.
func captured(s site) bool {
	name, _ := s.Node().(*ast.Ident)
	if name == nil || s.Local(name) == nil || slices.Contains([]string{"w", "fuel"}, name.Name) {
		return false
	}
	for literal := range s.Enclosing((*ast.FuncLit)(nil)) {
		return !source.Contains(literal.Node(), s.Local(name).Pos())
	}
	return false
}

func isResult(s site, name *ast.Ident) bool {
	return source.Contains(s.function.Type, s.Info.ObjectOf(name).Pos())
}

// loopVariable matches a use of a variable that a for clause declares.
func loopVariable(s site, name *ast.Ident) bool {
	for outer := range s.Enclosing((*ast.ForStmt)(nil)) {
		if init := outer.Node().(*ast.ForStmt).Init; init != nil && s.Local(name) != nil {
			return source.Contains(init, s.Local(name).Pos())
		}
	}
	return false
}

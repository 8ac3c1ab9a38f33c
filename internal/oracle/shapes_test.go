//go:build unix

package oracle

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/mfplint/mfplint/internal/flow/source"
)

var (
	mapEntry = node(func(s site, e *ast.IndexExpr) bool { return source.Under[*types.Map](s.Info.TypeOf(e.X)) != nil })
	address  = node(func(_ site, e *ast.UnaryExpr) bool { return e.Op == token.AND })

	literal        = shape(is[*ast.FuncLit])
	capturedWrite  = all(captured, at(edge.AssignStmt_Lhs))
	capturedRead   = all(captured, at(edge.AssignStmt_Rhs, edge.BinaryExpr_X))
	resultWrite    = all(capturedWrite, node(isResult))
	storedLiteral  = all(literal, at(edge.AssignStmt_Rhs, edge.ValueSpec_Values))
	rangedFunction = all(typed[*types.Signature], at(edge.RangeStmt_X))
	iterator       = all(literal, holding(calls("yield")))

	writesByAddress = all(calls("Put", "Swap", "Load"), holding(address))
	writesByLiteral = all(literal, at(edge.CallExpr_Fun), holding(capturedWrite))
	method          = selects(func(s *types.Selection) bool { return s.Kind() == types.MethodVal })
)

// writerIn matches a call that writes a variable, within an operand at the given place.
func writerIn(position ...shape) shape { return all(writesByAddress, inOperand(all(position...))) }

func converts(from, to shape) shape {
	return all(at(edge.CallExpr_Args), from, parent(all(to, node(site.isConversion))))
}

func (s site) isConversion(call *ast.CallExpr) bool { return s.IsConversion(call) }

// shapes holds the entries of the syntax table that are more than a kind of node.
var shapes = map[string]shape{
	"m[k].f":        all(mapEntry, typed[*types.Struct], at(edge.SelectorExpr_X)),
	"m[k][i]":       all(mapEntry, typed[*types.Array], at(edge.IndexExpr_X)),
	"len(m[k].s)":   all(mapEntry, at(edge.SelectorExpr_X), parent(parent(calls("len")))),
	"m[k] = struct": all(mapEntry, typed[*types.Struct], at(edge.AssignStmt_Lhs)),
	"s[i] = append(s[i])": all(is[*ast.IndexExpr], at(edge.CallExpr_Args), typed[*types.Slice],
		parent(calls("append"))),
	"slice of an array": all(typed[*types.Array], at(edge.SliceExpr_X)),
	"three-index slice": node(func(_ site, e *ast.SliceExpr) bool { return e.Slice3 }),
	"slice to array":    converts(typed[*types.Slice], typed[*types.Array]),
	"slice to pointer":  converts(typed[*types.Slice], typed[*types.Pointer]),
	"clear":             calls("clear"),
	"copy":              calls("copy"),
	"delete":            calls("delete"),
	"string to slice":   converts(typed[*types.Basic], typed[*types.Slice]),

	"in a loop":   all(is[*ast.DeferStmt], under(at(edge.ForStmt_Body, edge.RangeStmt_Body))),
	"in a branch": all(is[*ast.DeferStmt], under(at(edge.IfStmt_Body))),
	"through once.Do": all(calls("Do"), at(edge.DeferStmt_Call),
		holding(all(is[*ast.SelectorExpr], at(edge.CallExpr_Args)))),
	"recover":                  calls("recover"),
	"deferred write of result": all(is[*ast.DeferStmt], holding(resultWrite)),

	"goroutine that writes a result": all(is[*ast.GoStmt], holding(resultWrite)),
	"sync.WaitGroup":                 all(calls("Wait"), at(edge.DeferStmt_Call)),
	"locks":                          calls("Lock"),
	"select among channels": node(func(_ site, stmt *ast.SelectStmt) bool {
		isDefault := func(c ast.Stmt) bool { return c.(*ast.CommClause).Comm == nil }
		return len(slices.DeleteFunc(slices.Clone(stmt.Body.List), isDefault)) > 1
	}),

	"stored":         storedLiteral,
	"called at once": all(literal, at(edge.CallExpr_Fun)),
	"passed":         all(literal, parent(calls("Do", "Call"))),
	"kept":           all(literal, parent(calls("Keep"))),
	"nested":         all(literal, parent(under(literal))),
	"with results":   node(func(_ site, f *ast.FuncLit) bool { return f.Type.Results != nil }),
	"with parameters": all(node(func(_ site, f *ast.FuncLit) bool { return f.Type.Params.NumFields() > 0 }),
		at(edge.CallExpr_Fun)),

	"iterator variable":                  all(rangedFunction, is[*ast.Ident]),
	"iterator literal":                   all(rangedFunction, literal),
	"iterator that shares variables":     all(iterator, holding(capturedWrite), holding(capturedRead)),
	"address of a loop variable":         all(node(loopVariable), parent(address)),
	"captured loop variable":             all(captured, node(loopVariable)),
	"assignment as post statement":       all(assigns(token.ASSIGN), at(edge.ForStmt_Post)),
	"range over a channel":               all(typed[*types.Chan], at(edge.RangeStmt_X)),
	"range over a map without variables": all(typed[*types.Map], at(edge.RangeStmt_X)),
	"unevaluated range operand": node(func(s site, loop *ast.RangeStmt) bool {
		_, isName := loop.X.(*ast.Ident)
		return !isName && isUnevaluated(s.Package, loop.X, []ast.Node{loop})
	}),
	"range over a map with variables": node(func(s site, loop *ast.RangeStmt) bool {
		return loop.Key != nil && source.Under[*types.Map](s.Info.TypeOf(loop.X)) != nil
	}),
	"iterator of pairs": all(rangedFunction, node(func(s site, e ast.Expr) bool {
		yield := source.Under[*types.Signature](s.Info.TypeOf(e)).Params().At(0)
		return source.Under[*types.Signature](yield.Type()).Params().Len() == 2
	})),

	"through &v":        writesByAddress,
	"through a literal": all(writesByLiteral, inOperand(at(edge.BinaryExpr_Y))),
	"through a method":  all(calls("Step"), inOperand(at(edge.BinaryExpr_Y))),
	"right of =":        writerIn(at(edge.AssignStmt_Rhs), parent(assigns(token.ASSIGN))),
	"left of =":         writerIn(at(edge.AssignStmt_Lhs)),
	"right of op=":      writerIn(at(edge.AssignStmt_Rhs), parent(assigns(token.ADD_ASSIGN))),
	"in return":         writerIn(at(edge.ReturnStmt_Results)),
	"in an index":       writerIn(at(edge.IndexExpr_Index)),
	"in a slice bound":  writerIn(at(edge.SliceExpr_Low)),
	"in a composite":    writerIn(at(edge.CompositeLit_Elts)),
	"in an argument":    writerIn(at(edge.CallExpr_Args), parent(calls("Sum", "Plus"))),
	"in a receiver":     writerIn(at(edge.SelectorExpr_X), parent(method)),
	"in a send":         writerIn(at(edge.SendStmt_Value)),
	"in a switch tag":   writerIn(at(edge.SwitchStmt_Tag)),
	"in a case":         writerIn(at(edge.CaseClause_List)),
	"in a range":        writerIn(at(edge.RangeStmt_X)),
	"in a condition":    writerIn(at(edge.IfStmt_Cond, edge.ForStmt_Cond)),

	"method value":      all(method, at(edge.AssignStmt_Rhs, edge.RangeStmt_X)),
	"method expression": selects(func(s *types.Selection) bool { return s.Kind() == types.MethodExpr }),
	"embedded value":    selects(func(s *types.Selection) bool { return len(s.Index()) > 1 && !s.Indirect() }),
	"embedded pointer": selects(func(s *types.Selection) bool {
		return len(s.Index()) > 1 && s.Indirect() && source.IsAggregate(s.Recv())
	}),
	"generic array":   generic[*types.Array],
	"generic slice":   generic[*types.Slice],
	"generic map":     generic[*types.Map],
	"generic integer": generic[*types.Basic],
	"local type":      is[*ast.TypeSpec],
	"local constant":  node(func(_ site, decl *ast.GenDecl) bool { return decl.Tok == token.CONST }),
	"complex number":  node(func(s site, e ast.Expr) bool { return source.IsBasic(s.Info.TypeOf(e), types.IsComplex) }),

	"parameters beside the world": node(func(_ site, f *ast.FuncDecl) bool { return f.Type.Params.NumFields() > 1 }),
}

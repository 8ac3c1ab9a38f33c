package fix

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
)

// This file makes the fixes that remove an assignment.

// DeadStore returns a fix that removes an assignment whose value is never read, but keeps the effects of evaluating
// that value.
//
//	x = 1     →  (deleted)
//	x = f()   →  _ = f()
//	x := 1    →  var x int
//	x := f()  →  _ = f(); var x int
func DeadStore(fn *source.Func, a *varflow.Assignment) *Plan {
	message := "Remove the unused assignment to " + source.Text(a.Target)
	return &Plan{a.Stmt, message, fn, func(ed editor) []analysis.TextEdit {
		if a.Declares {
			return ed.dropInitialValue(a)
		}
		if ed.isWholeStatement(a) && !ed.hasEffect(a.Stmt) && ed.canDelete(a.Stmt) {
			edits := ed.deleteStatement(a.Stmt)
			if edits != nil {
				return edits
			}
		}
		// The statement must stay, so assign to the blank identifier instead.
		stmt, ok := a.Stmt.(*ast.AssignStmt)
		blankCompiles := a.From != nil || a.Value != nil && ed.canBlank(a.Value)
		if !ok || !blankCompiles {
			return nil
		}
		// _ = append(s, x) would still lose the element, and would no longer be reported.
		if len(stmt.Lhs) == 1 && a.Appends {
			return nil
		}
		return replace(a.Target.Pos(), a.Target.End(), "_")
	}}
}

// RepeatedStore returns a fix that removes an assignment which changes nothing. An equal assignment has run before, so
// this one cannot panic.
func RepeatedStore(fn *source.Func, a *varflow.Assignment) *Plan {
	message := "Remove the repeated assignment to " + source.Text(a.Target)
	return &Plan{a.Stmt, message, fn, func(ed editor) []analysis.TextEdit {
		if !ed.isWholeStatement(a) || !ed.canDelete(a.Stmt) {
			return nil
		}
		return ed.deleteStatement(a.Stmt)
	}}
}

// isWholeStatement reports whether a is the only assignment that its statement makes.
func (ed editor) isWholeStatement(a *varflow.Assignment) bool {
	switch stmt := a.Stmt.(type) {
	case *ast.AssignStmt:
		return len(stmt.Lhs) == 1
	case *ast.IncDecStmt:
		return true
	}
	return false
}

// neighbours returns where the code before stmt ends and the code after it
// begins, or false if stmt is not in a list of statements.
func (ed editor) neighbours(stmt ast.Node) (before, after token.Pos, ok bool) {
	ancestors := ed.fn.Ancestors(stmt)
	var list []ast.Stmt
	switch parent := ancestors[0].(type) {
	case *ast.BlockStmt:
		list = parent.List
		before = parent.Lbrace
		after = parent.Rbrace
	case *ast.CaseClause:
		list = parent.Body
		before = parent.Colon
		after = nextClause(ancestors[1].(*ast.BlockStmt), parent)
	case *ast.CommClause:
		list = parent.Body
		before = parent.Colon
		after = nextClause(ancestors[1].(*ast.BlockStmt), parent)
	}
	i := slices.Index(list, stmt.(ast.Stmt))
	if i > 0 {
		before = list[i-1].End()
	}
	if i+1 < len(list) {
		after = list[i+1].Pos()
	}
	return before, after, i >= 0
}

// nextClause returns the position of the clause that follows clause in body, or else of the closing brace.
func nextClause(body *ast.BlockStmt, clause ast.Stmt) token.Pos {
	i := slices.Index(body.List, clause)
	if i+1 < len(body.List) {
		return body.List[i+1].Pos()
	}
	return body.Rbrace
}

// deleteStatement returns the edit that deletes stmt, and its lines too if nothing else is on them. It returns nil if
// stmt is not in a list of statements.
func (ed editor) deleteStatement(stmt ast.Node) []analysis.TextEdit {
	before, after, ok := ed.neighbours(stmt)
	if !ok {
		return nil
	}
	first := ed.pkg.RawLine(stmt.Pos())
	last := ed.pkg.RawLine(stmt.End())
	if ed.pkg.RawLine(before) == first || ed.pkg.RawLine(after) == last {
		return replace(stmt.Pos(), stmt.End(), "")
	}
	file := ed.pkg.Fset.File(stmt.Pos())
	from := file.LineStart(first)
	to := file.LineStart(last + 1)
	comment := ed.firstComment(from, to)
	switch {
	// Comments stay, so delete whole lines only if they have none.
	case comment == nil:
		return replace(from, to, "")
	case comment.Pos() > stmt.Pos():
		return replace(stmt.Pos(), comment.Pos(), "")
	}
	return replace(stmt.Pos(), stmt.End(), "")
}

// dropInitialValue returns the edits that turn x := value into var x T, after _ = value if the value must still be
// evaluated. It returns nil if that is not safe.
func (ed editor) dropInitialValue(a *varflow.Assignment) []analysis.TextEdit {
	stmt := a.Stmt
	switch s := stmt.(type) {
	case *ast.AssignStmt:
		if len(s.Lhs) > 1 { // x, y := … cannot be rewritten for one name
			return nil
		}
	case *ast.ValueSpec:
		ancestors := ed.fn.Ancestors(s)
		if len(s.Names) > 1 || ancestors[0].(*ast.GenDecl).Lparen.IsValid() {
			return nil
		}
		stmt = ancestors[1]
		if s.Type != nil { // var x T = value → var x T
			if ed.hasEffect(a.Value) || !ed.canDelete(a.Value) || ed.firstComment(s.Type.End(), s.End()) != nil {
				return nil
			}
			return replace(s.Type.End(), s.End(), "")
		}
	default:
		return nil
	}
	typ, ok := ed.spell(ed.pkg.Info.TypeOf(a.Target), stmt.Pos())
	_, _, listed := ed.neighbours(stmt)
	if !ok || !listed || a.Value == nil {
		return nil
	}
	// If the type of the value differs between builds, spelling it out would fix it to that of this one.
	typeVaries := ed.fn.TypeOfVaries(a.Value) || ed.pkg.IsConstant(a.Value) && ed.pkg.Varies(a.Value)
	if typeVaries || ed.firstComment(stmt.Pos(), a.Value.Pos()) != nil {
		return nil
	}
	declaration := "var " + types.ExprString(a.Target) + " " + typ
	switch {
	case !ed.hasEffect(a.Value) && ed.canDelete(a.Value):
		return replace(stmt.Pos(), stmt.End(), declaration)
	case ed.canBlank(a.Value):
		blank := replace(stmt.Pos(), a.Value.Pos(), "_ = ")
		return append(blank, replace(stmt.End(), stmt.End(), "; "+declaration)...)
	}
	return nil
}

var anyKeyword = regexp.MustCompile(`\bany\b`)

// spell returns source text for t, and whether that text denotes t at pos in every build.
func (ed editor) spell(t types.Type, pos token.Pos) (string, bool) {
	text := types.TypeString(t, func(other *types.Package) string {
		for _, spec := range ed.fn.File.Syntax.Imports {
			name := ed.pkg.Info.PkgNameOf(spec)
			if name != nil && name.Imported() == other {
				return name.Name()
			}
		}
		return ""
	})
	if ed.fn.Predates("go1.18") { // such a file can spell neither any nor a type argument
		text = anyKeyword.ReplaceAllString(text, "interface{}")
		if source.IsInstantiated(t) {
			return "", false
		}
	}
	meant, err := types.Eval(ed.pkg.Fset, ed.pkg.Types, pos, text)
	meansSame := err == nil && meant.IsType() && types.Identical(meant.Type, t)
	return text, meansSame && !ed.pkg.IdentityVaries(t)
}

// canBlank reports whether _ = e compiles, although e loses the type of its target.
func (ed editor) canBlank(e ast.Expr) bool {
	value := ed.pkg.Info.Types[e].Value
	if value != nil {
		// Without its target, an untyped constant may default to int, and so must fit in 32 bits.
		whole := constant.ToInt(value)
		n, exact := constant.Int64Val(whole)
		name, qualified := ast.Unparen(e).(*ast.SelectorExpr)
		typed := qualified && !source.IsBasic(ed.pkg.Info.Uses[name.Sel].Type(), types.IsUntyped)
		fits := whole.Kind() != constant.Int || exact && n == int64(int32(n))
		return typed || fits && !ed.pkg.Varies(e)
	}
	if source.Under[*types.Signature](ed.pkg.Info.TypeOf(e)) != nil {
		_, isCall := ast.Unparen(e).(*ast.CallExpr)
		return isCall // a generic function takes its type arguments from the target
	}
	// An untyped nil needs the type of its target, and so may the constant in a shift such as 1 << n.
	return !ed.pkg.Info.Types[e].IsNil() && !source.Any(e, func(n ast.Node) bool {
		shift, ok := n.(*ast.BinaryExpr)
		shiftsConstant := ok && source.IsShift(shift.Op) && ed.pkg.IsConstant(shift.X)
		return shiftsConstant && !ed.pkg.IsConstant(shift)
	})
}

var harmlessBuiltins = []string{"len", "cap", "min", "max", "new", "make", "real", "imag", "complex"}

// callsImpure reports whether n contains a call that no fix would delete.
func (ed editor) callsImpure(n ast.Node) bool {
	impure := false
	ast.Inspect(n, func(n ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok && !ed.pkg.IsConversion(call) && !ed.pkg.IsConstant(call) {
			harmless := slices.Contains(harmlessBuiltins, ed.pkg.Builtin(call))
			impure = impure || !harmless && !ed.pkg.ModelOf(call).Has(model.Harmless)
		}
		_, isLiteral := n.(*ast.FuncLit)
		return !isLiteral
	})
	return impure
}

// hasEffect reports whether evaluating n may do anything, a panic included. The body of a function literal is not
// evaluated.
func (ed editor) hasEffect(n ast.Node) (has bool) {
	ast.Inspect(n, func(n ast.Node) bool {
		if n == nil || has {
			return false
		}
		receive, _ := n.(*ast.UnaryExpr)
		has = receive != nil && receive.Op == token.ARROW || ed.pkg.MayPanic(n)
		e, _ := n.(ast.Expr)
		_, isLiteral := n.(*ast.FuncLit)
		return !isLiteral && !ed.pkg.IsConstant(e) && !ed.pkg.Info.Types[e].IsType()
	})
	return has
}

package nilflow

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/contract"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/source"
	"github.com/mfplint/mfplint/internal/valueflow"
)

// A handover is a place where an error leaves the function.
type handover struct {
	node   ast.Node // the error, or a bare return
	within ast.Node // the statement that hands it over
	name   string
	verb   string
	call   *ast.CallExpr
}

// handoverOf returns how the use is a handover, if it is one.
func handoverOf(f *valueflow.Func, use *valueflow.Value) (h handover, ok bool) {
	if use.Node == nil {
		ret, _ := f.Operation(use).(*ast.ReturnStmt)
		return handover{node: ret, within: ret, name: use.Name, verb: "returned"}, ret != nil && len(ret.Results) == 0
	}
	h = handover{node: use.Node, name: source.Text(use.Node), verb: "passed on"}
	ancestors := f.Source.Ancestors(use.Node)
	switch parent := ancestors[0].(type) {
	case *ast.ReturnStmt:
		h.verb = "returned"
	case *ast.CallExpr:
		h.call = parent
	case *ast.SendStmt, *ast.KeyValueExpr, *ast.CompositeLit:
	case *ast.AssignStmt:
		if use.Node.Pos() < parent.TokPos || f.Source.Pkg.Local(parent.Lhs[0]) != nil {
			return h, false
		}
	default:
		return h, false
	}
	h.within = enclosingStatement(ancestors)
	if stmt, ok := h.within.(*ast.IfStmt); ok {
		h.within = stmt.Cond
	}
	return h, true
}

// nilError examines a use of an error that is nil.
func nilError(r *report.Reporter, f *valueflow.Func, use *valueflow.Value) {
	failure, test := failureAt(f, use)
	if failure == nil && (use.Node == nil || f.Source.File.Test) {
		return
	}
	h, ok := handoverOf(f, use)
	if !ok {
		return
	}
	subject := valueflow.Subject{Value: use.Args[0], Expr: use.Node, Block: use.Block, Step: use}
	subject.Relevant = func(f valueflow.Fact) bool { return f.Op == token.EQL && f.Type == nil }
	because := func(d report.Draft) string {
		if use.Args[0].Op == valueflow.Const && f.Origins(use.Args[0]) == nil {
			return "since nothing has assigned it"
		}
		return f.Because(d, subject)
	}
	if failure != nil && isMistaken(f, h, failure, test) {
		d := r.Add("nilerror", h.node)
		d.Say("%s is %s here, but it is nil %s; the error that failed at %s is %s",
			h.name, h.verb, because(d), d.Cite("this is the failure", test), source.Text(failure))
	} else if failure == nil && wrapsNothing(f, h) {
		d := r.Add("nilerror", h.node)
		d.Say("%s is wrapped by %s here, but it is nil %s", h.name, source.Text(h.call.Fun), because(d))
	} else if isDeferredTooEarly(f, h) {
		d := r.Add("nilerror", h.node)
		d.Say("the deferred call never sees the error that is returned: defer evaluates %s here, where it is nil %s", h.name, because(d))
	}
}

// isDeferredTooEarly recognises defer finish(err) on a named result, where a closure was needed.
func isDeferredTooEarly(f *valueflow.Func, h handover) bool {
	stmt, ok := h.within.(*ast.DeferStmt)
	if !ok || stmt.Call != h.call {
		return false
	}
	v := f.Source.Pkg.Local(h.node.(ast.Expr))
	return v != nil && v.Kind() == types.ResultVar && source.Contains(f.Node, v.Pos())
}

// failureAt returns the error whose failure branch the use is on, and its test.
// There is none if an error has been found nil since, or the failure has been
// recognised as one of a particular kind.
func failureAt(f *valueflow.Func, use *valueflow.Value) (failure, test ast.Expr) {
	pkg := f.Source.Pkg
	var recognised []ast.Expr
	for guard, certain := range f.Approaches(use.Block) {
		test = guard.Block.Branch.Expr
		if test == nil || !certain && !isInBodyOf(f, test, use) {
			continue
		}
		last := guard.Facts[len(guard.Facts)-1]
		comparison, _ := test.(*ast.BinaryExpr)
		if comparison == nil || !pkg.IsNil(comparison.Y) && !pkg.IsNil(comparison.X) {
			if holds := constant.BoolVal(guard.Facts[0].Y.Constant); holds != (comparison != nil && comparison.Op == token.NEQ) {
				recognised = append(recognised, test)
			}
			continue
		}
		if failure = comparison.X; pkg.IsNil(failure) {
			failure = comparison.Y
		}
		if !source.HoldsError(pkg.Info.TypeOf(failure)) || !certain && last.Op != token.NEQ {
			continue
		}
		if last.Op != token.NEQ || !isDefinedBefore(f, use.Args[0], guard.Block) || slices.ContainsFunc(recognised, func(e ast.Expr) bool { return examines(f, e, failure) }) {
			return nil, nil
		}
		return failure, test
	}
	return nil, nil
}

func isInBodyOf(f *valueflow.Func, test ast.Expr, use *valueflow.Value) bool {
	stmt, ok := enclosingStatement(f.Source.Ancestors(test)).(*ast.IfStmt)
	return ok && source.Contains(stmt.Body, use.Pos)
}

func enclosingStatement(ancestors []ast.Node) ast.Node {
	for _, n := range ancestors {
		if _, ok := n.(ast.Stmt); ok {
			return n
		}
	}
	return nil
}

// examines reports whether a condition is about failure, directly or through an assertion or switch on it.
func examines(f *valueflow.Func, condition, failure ast.Expr) bool {
	for _, outer := range f.Source.Ancestors(condition) {
		switch stmt := outer.(type) {
		case *ast.IfStmt:
			return spells(condition, failure) || stmt.Init != nil && spells(stmt.Init, failure)
		case *ast.SwitchStmt:
			return spells(condition, failure) || stmt.Tag != nil && spells(stmt.Tag, failure)
		case *ast.TypeSwitchStmt:
			return spells(stmt.Assign, failure)
		}
	}
	return spells(condition, failure)
}

func isDefinedBefore(f *valueflow.Func, v *valueflow.Value, test *valueflow.Block) bool {
	if v.Op != valueflow.Const {
		return f.Dominates(v.Block, test)
	}
	return !slices.ContainsFunc(f.Origins(v), func(n ast.Node) bool { return n.Pos() > test.Branch.Expr.Pos() })
}

// spells reports whether n contains the same expression as e.
func spells(n ast.Node, e ast.Expr) bool {
	text := source.Text(e)
	return source.Any(n, func(n ast.Node) bool {
		switch n.(type) {
		case *ast.Ident, *ast.SelectorExpr, *ast.CallExpr, *ast.IndexExpr:
			return source.Text(n.(ast.Expr)) == text
		}
		return false
	})
}

// isMistaken reports whether h stands where the failure should.
func isMistaken(f *valueflow.Func, h handover, failure, test ast.Expr) bool {
	if spells(h.within, failure) && h.name != source.Text(failure) {
		return false
	}
	branch := enclosingStatement(f.Source.Ancestors(test))
	if !source.Contains(branch, h.node.Pos()) && !follows(f.Source.Ancestors(branch)[0], branch, h.within) {
		return false // the function has gone on to a fallback
	}
	if _, bare := h.node.(*ast.ReturnStmt); !bare {
		return true
	}
	// A bare return names no error. It is no slip if the failure is a result too, or has been dealt with.
	if v := f.Source.Pkg.Local(failure); v != nil && v.Kind() == types.ResultVar || saysIgnored(f.Source.File.Syntax, branch) {
		return false
	}
	return !source.Any(branch, func(n ast.Node) bool {
		_, isStmt := n.(ast.Stmt)
		_, isBlock := n.(*ast.BlockStmt)
		return isStmt && !isBlock && n.Pos() > test.End() && n.End() <= h.node.Pos() && spells(n, failure)
	})
}

func saysIgnored(file *ast.File, branch ast.Node) bool {
	return slices.ContainsFunc(file.Comments, func(c *ast.CommentGroup) bool {
		return source.Contains(branch, c.Pos()) && strings.Contains(strings.ToLower(c.Text()), "ignor")
	})
}

// follows reports whether next comes right after stmt in block.
func follows(block, stmt, next ast.Node) bool {
	list, ok := block.(*ast.BlockStmt)
	if !ok {
		return false
	}
	i := slices.Index(list.List, stmt.(ast.Stmt))
	return i+1 < len(list.List) && list.List[i+1] == next
}

// wrapsNothing reports whether h makes a new error around the nil one.
func wrapsNothing(f *valueflow.Func, h handover) bool {
	if h.call == nil {
		return false
	}
	pkg := f.Source.Pkg
	promises := contract.Of(pkg.Callee(h.call))
	if !promises.Has(contract.Wraps) {
		return false
	}
	ancestors := f.Source.Ancestors(h.within)
	guard, guarded := ancestors[min(1, len(ancestors)-1)].(*ast.IfStmt)
	if !promises.Has(contract.Formats) {
		// Wrap(nil) is nil, which is what the last line of a function may want.
		return guarded && h.call.Args[0] == h.node
	}
	format := pkg.Info.Types[h.call.Args[0]].Value
	return format != nil && strings.Contains(constant.StringVal(format), "%w") || guarded && !spells(guard.Cond, h.node.(ast.Expr))
}

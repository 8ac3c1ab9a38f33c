package nilflow

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// This file has nilerror, which reports an error that is sure to be nil where it is returned or passed on as a failure:
//
//	if writeErr := write(); writeErr != nil {
//		return err // err is nil; writeErr was meant
//	}

// A handover is a place where an error leaves the function: it is returned, passed to a call, sent or stored.
type handover struct {
	node   ast.Node      // the error, or a bare return
	within ast.Node      // the enclosing statement, or the condition if that is an if
	name   string        // the error, as a message names it
	verb   string        // "returned" or "passed on"
	call   *ast.CallExpr // the call that the error is an argument of, or nil
}

// handoverOf returns the handover that a use of an error makes, or false if it makes none.
func handoverOf(f *valueflow.Func, use *valueflow.Value) (h handover, ok bool) {
	if use.Node == nil {
		ret, _ := f.Operation(use).(*ast.ReturnStmt)
		isBare := ret != nil && len(ret.Results) == 0
		return handover{node: ret, within: ret, name: use.Name(), verb: "returned"}, isBare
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
			return h, false // the error is on the left, or only goes to a local variable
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

// nilError reports the use of a nil error at site, if it looks as if another error was meant.
func nilError(r *report.Reporter, p *facts.Proofs, site facts.Site) {
	f, use := p.Func, site.Step
	failed := failureAt(f, use)
	// Where no other error has failed, a bare return of nil is the usual success, and a test may pass nil on purpose.
	if failed == nil && (use.Node == nil || f.Source.File.Test) {
		return
	}
	h, ok := handoverOf(f, use)
	if !ok {
		return
	}
	// start adds the finding, and returns the evidence that the error is nil.
	start := func() (d report.Draft, because string) {
		d = r.Add("nilerror", h.node)
		value := use.Args[0]
		if value.Op == valueflow.Const && evidence.Origins(f, value) == nil {
			return d, "since nothing has assigned it"
		}
		return d, evidence.Because(d, p.GroundsAt(site), evidence.Subject{Value: value, Expr: use.Node})
	}
	switch {
	case failed != nil && isMistaken(f, h, failed):
		d, because := start()
		d.Say("%s is %s here, but it is nil %s; %s", h.name, h.verb, because, failed.describe(d, h.name))
	case failed == nil && wrapsNothing(f, h):
		d, because := start()
		d.Say("%s is %s by %s here, but it is nil %s",
			h.name, wrappingVerb(f.Source.Pkg, h), source.Text(h.call.Fun), because)
	case isDeferredTooEarly(f, h):
		d, because := start()
		d.Say("the deferred call never sees the error that is returned: defer evaluates %s here, where it is nil %s",
			h.name, because)
	case failed == nil:
		misplaced := misplacedNilAt(f, h, use)
		if misplaced.consequence != "" && !r.Skips(misplaced.idiom) {
			d, because := start()
			d.Idiom = misplaced.idiom
			d.Say("%s is %s here, but it is nil %s, %s", h.name, h.verb, because, misplaced.consequence)
		}
	}
}

// describe returns a clause that points to the failure, for a message about the nil error with the given name.
func (f *failure) describe(d report.Draft, name string) string {
	if source.Text(f.err) == name {
		return fmt.Sprintf("the failure at %s was that of another value, also named %s",
			d.Cite("this is the failure", f.test), name)
	}
	if f.certain {
		return fmt.Sprintf("the error that failed at %s is %s",
			d.Cite("this is the failure", f.test), source.Text(f.err))
	}
	return fmt.Sprintf("a failure of %s at %s is one of the ways into this branch",
		source.Text(f.err), d.Cite("this may be the failure", f.test))
}

// isDeferredTooEarly reports whether h has the form defer finish(err) for a named result err, where a closure was
// needed. It does not if the call can get at the variable in another way.
func isDeferredTooEarly(f *valueflow.Func, h handover) bool {
	stmt, ok := h.within.(*ast.DeferStmt)
	if !ok || stmt.Call != h.call {
		return false
	}
	v := f.Source.Pkg.Local(h.node.(ast.Expr))
	isResult := v != nil && v.Kind() == types.ResultVar && source.Contains(f.Node, v.Pos())
	takesAddress := func(arg ast.Expr) bool {
		address, ok := arg.(*ast.UnaryExpr)
		return ok && f.Source.Pkg.Local(address.X) == v
	}
	return isResult && !f.Source.Pkg.Mentions(stmt.Call.Fun, v) && !slices.ContainsFunc(stmt.Call.Args, takesAddress)
}

// isMistaken reports whether h hands over the nil error where the error that failed was meant.
func isMistaken(f *valueflow.Func, h handover, failed *failure) bool {
	_, isBareReturn := h.node.(*ast.ReturnStmt)
	passesFailureToo := mentions(f, h.within, failed.err) && !mentions(f, h.node, failed.err)
	if passesFailureToo { // as in errors.Join(err, flushErr)
		return false
	}
	branch := enclosingStatement(f.Source.Ancestors(failed.test))
	// The handover must be in the statement that tests the failure, or right after it. Any code between may have dealt
	// with the failure.
	wentOnToFallback := !source.Contains(branch, h.node.Pos()) && !follows(f.Source, branch, h.within)
	if wentOnToFallback {
		return false
	}
	if !isBareReturn {
		return true
	}
	// A bare return names no error. It is no mistake if the error that failed is a result too, or has been dealt with.
	variable := f.Source.Pkg.Local(failed.err)
	isResult := variable != nil && variable.Kind() == types.ResultVar
	dealtWith := source.Any(branch, func(n ast.Node) bool {
		_, isStmt := n.(ast.Stmt)
		between := n.Pos() > failed.test.End() && n.End() <= h.node.Pos()
		return isStmt && between && mentions(f, n, failed.err)
	})
	return !isResult && !dealtWith && !saysIgnored(f.Source.File.Syntax, branch)
}

// saysIgnored reports whether a comment in branch speaks of ignoring something.
func saysIgnored(file *ast.File, branch ast.Node) bool {
	return slices.ContainsFunc(file.Comments, func(c *ast.CommentGroup) bool {
		return source.Contains(branch, c.Pos()) && strings.Contains(strings.ToLower(c.Text()), "ignor")
	})
}

// follows reports whether next comes right after stmt in its block.
func follows(fn *source.Func, stmt, next ast.Node) bool {
	list, ok := fn.Ancestors(stmt)[0].(*ast.BlockStmt)
	if !ok {
		return false
	}
	i := slices.Index(list.List, stmt.(ast.Stmt))
	return i+1 < len(list.List) && list.List[i+1] == next
}

// wrapsNothing reports whether h passes the nil error to a call that wraps it in a new error, and that looks
// unintended.
func wrapsNothing(f *valueflow.Func, h handover) bool {
	if h.call == nil {
		return false
	}
	pkg := f.Source.Pkg
	promises := pkg.ModelOf(h.call)
	if !promises.Has(model.Wraps) {
		return false
	}
	ancestors := f.Source.Ancestors(h.within)
	// The parent of the statement is a block, and the parent of that may be an if.
	guard, guarded := ancestors[min(1, len(ancestors)-1)].(*ast.IfStmt)
	if !promises.Has(model.Formats) {
		// Wrap(nil) is nil, which is what the last line of a function may want. So it counts only inside an if.
		return guarded && h.call.Args[0] == h.node
	}
	// %w asks for a real error. Another verb may be meant to print a nil, unless the branch is for some other
	// condition.
	guardIsAboutOther := guarded && !mentions(f, guard.Cond, h.node.(ast.Expr))
	return hasWrapVerb(pkg, h.call) || guardIsAboutOther
}

// hasWrapVerb reports whether the format of call is a constant that contains %w.
func hasWrapVerb(pkg *source.Package, call *ast.CallExpr) bool {
	return slices.Contains(formatVerbs(pkg, call), "%w")
}

// wrappingVerb returns "wrapped" or "formatted", for what h.call does with the error. In a format, only %w wraps.
func wrappingVerb(pkg *source.Package, h handover) string {
	if !pkg.ModelOf(h.call).Has(model.Formats) {
		return "wrapped"
	}
	verbs := formatVerbs(pkg, h.call)
	i := slices.IndexFunc(h.call.Args[1:], func(arg ast.Expr) bool { return ast.Unparen(arg) == h.node })
	if 0 <= i && i < len(verbs) && verbs[i] == "%w" {
		return "wrapped"
	}
	return "formatted"
}

// formatVerbs returns the verbs in the first argument of call, or nil if that is no constant.
func formatVerbs(pkg *source.Package, call *ast.CallExpr) []string {
	format := pkg.Info.Types[call.Args[0]].Value
	if format == nil {
		return nil
	}
	return formatVerb.FindAllString(strings.ReplaceAll(constant.StringVal(format), "%%", ""), -1)
}

var formatVerb = regexp.MustCompile(`%[^a-zA-Z]*[a-zA-Z]`)

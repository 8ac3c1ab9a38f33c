package reachdefs

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
)

// An unfilled slice is made with a length and then appended to, and nothing can set the elements that it was made with:
//
//	names := make([]string, len(users)) // made, with length len(users)
//	for _, u := range users {
//		names = append(names, u.name) // appended
//	}
type unfilled struct {
	made, appended *varflow.Op
	length         ast.Expr
}

// unfilledSlices returns the unfilled slices of g, each with its first append.
func unfilledSlices(g *varflow.Graph) (all []unfilled) {
	pkg := g.Func.Pkg
	for at, op := range g.Ops() {
		if !op.Replaces() || op.Assign.Shared {
			continue
		}
		call, _ := ast.Unparen(op.Assign.Value).(*ast.CallExpr)
		if call == nil || pkg.Builtin(call) != "make" || len(call.Args) < 2 {
			continue
		}
		v := op.Place.Var
		isPrivateSlice := source.Under[*types.Slice](v.Obj.Type()) != nil && !v.Exposed && !v.Captured
		// Other code could fill a slice that it can get at. A length that differs between builds may be zero in some.
		if !isPrivateSlice || pkg.IsZero(call.Args[1]) || pkg.Varies(call.Args[1]) {
			continue
		}
		first := firstAppend(g, at)
		if first != nil && !mayBeFilled(g, op, first) {
			all = append(all, unfilled{op, first, call.Args[1]})
		}
	}
	return all
}

// appendsTo reports whether op is v = append(v, …).
func appendsTo(pkg *source.Package, op *varflow.Op, v *varflow.Var) bool {
	call, ok := ast.Unparen(op.Value(v.Obj)).(*ast.CallExpr)
	return ok && pkg.Builtin(call) == "append" && pkg.Local(call.Args[0]) == v.Obj
}

// firstAppend returns the first append to the slice that is made at start. It returns nil if there is none, or if a
// definition other than start and other appends reaches it.
func firstAppend(g *varflow.Graph, start varflow.Point) *varflow.Op {
	v := g.Op(start.Block, start.Step).Place.Var
	var first *varflow.Op
	var where varflow.Point
	g.Scan(start, monotone.Forward, func(at varflow.Point, op *varflow.Op) bool {
		if op.Kind != varflow.Write || op.Place.Var != v {
			return true
		}
		if appendsTo(g.Func.Pkg, op, v) && (first == nil || op.Node.Pos() < first.Node.Pos()) {
			first = op
			where = at
		}
		return false
	})
	if first == nil {
		return nil
	}
	isOnly := true
	g.Scan(where, monotone.Backward, func(at varflow.Point, op *varflow.Op) bool {
		if op.Kind != varflow.Write || op.Place.Var != v || appendsTo(g.Func.Pkg, op, v) {
			return true
		}
		isOnly = isOnly && at == start
		return false
	})
	if !isOnly {
		return nil
	}
	return first
}

// mayBeFilled reports whether any code could set the elements that the slice is made with. Passing the whole slice
// elsewhere counts as filling it only until the first append, and the loops that repeat it, have ended. After that it
// is taken to be the use of the finished slice.
func mayBeFilled(g *varflow.Graph, made, first *varflow.Op) bool {
	fn, v := g.Func, made.Place.Var
	// usedFrom is where the appending is over: after the append, or the outermost loop that repeats it but not the
	// make.
	usedFrom := first.Assign.Stmt.End()
	for _, n := range fn.Ancestors(first.Assign.Stmt) {
		loop, _ := n.(*ast.ForStmt)
		isMadeInHeader := loop != nil && !source.Contains(loop.Body, made.Node.Pos())
		isMadeOnce := !source.Contains(n, made.Node.Pos()) || isMadeInHeader
		if source.IsLoop(n) && isMadeOnce {
			usedFrom = n.End()
		}
	}
	// With a goto, source order says nothing about the order of execution.
	return source.HasGoto(fn.Body) || source.Any(fn.Body, func(n ast.Node) bool {
		if slices.ContainsFunc(varflow.Targets(n), func(target ast.Expr) bool {
			return target.Pos() > made.Node.Pos() && isElementOf(fn.Pkg, target, v.Obj.Type())
		}) {
			return true // perhaps through another name
		}
		id, _ := n.(*ast.Ident)
		if fn.Pkg.Info.Uses[id] != v.Obj {
			return false
		}
		ancestors := fn.Ancestors(id)
		isLate := id.Pos() >= usedFrom
		switch parent := ancestors[0].(type) {
		case *ast.RangeStmt, *ast.ReturnStmt, *ast.BinaryExpr: // range v, return v or v == nil
			return false
		case *ast.AssignStmt: // other = v; a local copy could fill it even late
			assignsLocal := slices.ContainsFunc(parent.Lhs, func(e ast.Expr) bool { return fn.Pkg.Local(e) != nil })
			return id.Pos() > parent.TokPos && (!isLate || assignsLocal)
		case *ast.CallExpr:
			return callMayFill(fn.Pkg, parent, id, ancestors[1], isLate)
		case *ast.KeyValueExpr, *ast.CompositeLit, *ast.SendStmt:
			return !isLate
		}
		return true
	})
}

// isElementOf reports whether e is an element, or a part of one, of some slice of type t.
func isElementOf(pkg *source.Package, e ast.Expr, t types.Type) bool {
	return source.Any(e, func(n ast.Node) bool {
		index, ok := n.(*ast.IndexExpr)
		return ok && types.Identical(pkg.Info.TypeOf(index.X).Underlying(), t.Underlying())
	})
}

// callMayFill reports whether call may set elements of its argument slice. around is the parent of call, and isLate
// says that the appending is over.
func callMayFill(pkg *source.Package, call *ast.CallExpr, slice *ast.Ident, around ast.Node, isLate bool) bool {
	switch pkg.Builtin(call) {
	case "len", "cap":
		return false
	case "copy":
		return call.Args[0] == slice
	case "append": // other = append(v, …) gives the elements another name
		targets := varflow.Targets(around)
		staysHere := len(targets) == 1 && pkg.Local(targets[0]) == pkg.Local(slice)
		return call.Args[0] == slice && !staysHere && !isLate
	}
	// A function that is given bytes may well write a header to them.
	element := source.Under[*types.Slice](pkg.Info.TypeOf(slice)).Elem()
	return !isLate || types.Identical(element.Underlying(), types.Typ[types.Byte])
}

// makeAppend reports makeappend for the unfilled slices of g.
func makeAppend(r *report.Reporter, g *varflow.Graph) {
	for _, u := range unfilledSlices(g) {
		idiom := !u.countsAppends(g.Func)
		if r.Skips(idiom) {
			continue
		}
		d := r.Add("makeappend", u.appended.Node)
		d.Idiom = idiom
		d.Say("this appends after the zero elements that %s is made with at %s, which nothing here fills: "+
			"%s is its length, not only its capacity",
			u.made.Place.Var.Obj.Name(), d.Cite("made with a length here", u.made.Node), source.Text(u.length))
	}
}

// countsAppends reports whether the length is the number of elements that are
// appended. Other zeros may be padding, or room that the receiver of the slice fills.
func (u unfilled) countsAppends(fn *source.Func) bool {
	var counts []string // the ways to spell the number of appended elements
	call := ast.Unparen(u.appended.Assign.Value).(*ast.CallExpr)
	if call.Ellipsis.IsValid() {
		counts = append(counts, "len("+source.Text(call.Args[1])+")")
	}
	for _, n := range fn.Ancestors(u.appended.Assign.Stmt) {
		if source.Contains(n, u.made.Node.Pos()) {
			break
		}
		switch loop := n.(type) {
		case *ast.RangeStmt:
			counts = append(counts, source.Text(loop.X), "len("+source.Text(loop.X)+")")
		case *ast.ForStmt:
			if test, ok := loop.Cond.(*ast.BinaryExpr); ok {
				counts = append(counts, source.Text(test.Y))
			}
		}
	}
	isCount := func(e ast.Node) bool {
		expr, ok := e.(ast.Expr)
		return ok && slices.Contains(counts, source.Text(expr))
	}
	// The length may have more than the count, as in len(users)+1. But width-len(digits) is padding.
	subtracts := source.Any(u.length, func(n ast.Node) bool {
		difference, ok := n.(*ast.BinaryExpr)
		return ok && difference.Op == token.SUB && source.Any(difference.Y, isCount)
	})
	return source.Any(u.length, isCount) && !subtracts
}

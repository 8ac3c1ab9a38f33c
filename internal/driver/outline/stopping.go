package outline

import (
	"go/ast"
	"slices"
	"strings"

	"golang.org/x/tools/go/cfg"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file finds the functions that might never return, called stoppers. Their bodies stay in an outline, since
// whether they return matters to their callers. It has no types, so it goes by names and errs towards keeping a body:
//
//	func die(err error) { log.Fatal(err) } // kept
//	func check(err error) { if err != nil { die(err) } } // dropped: one path returns

// Kept holds the offsets of the bodies that stay in the outline of one file.
type Kept map[int]bool

// Keep returns, for each file of a package, the bodies that might never return, judging by the names of their callees.
// On entry, stoppers holds the names of such functions and methods in the package's dependencies; Keep adds the
// package's own.
func Keep(files []*File, stoppers map[string]bool) []Kept {
	kept := make([]Kept, len(files))
	for grew := true; grew; {
		grew = false
		for i, f := range files {
			for _, gap := range f.Gaps {
				isBlocked := gap.Stuck || slices.ContainsFunc(gap.WayOut, func(name string) bool {
					return stoppers[name]
				})
				if !isBlocked || kept[i][gap.From] {
					continue
				}
				if kept[i] == nil {
					kept[i] = Kept{}
				}
				grew = grew || !stoppers[gap.Func]
				kept[i][gap.From] = true
				stoppers[gap.Func] = true
			}
		}
	}
	return kept
}

var stoppingPrefixes = []string{"panic", "Panic", "exit", "Exit", "Goexit", "fatal", "Fatal"}

// IsStopperByName reports whether a function of this name might never return. The names include those of all the
// functions that ctrlflow takes never to return, whatever their bodies say.
func IsStopperByName(name string) bool {
	return slices.ContainsFunc(stoppingPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

func mayReturn(call *ast.CallExpr) bool {
	name := source.CalleeName(call)
	return name == nil || !IsStopperByName(name.Name)
}

// A path holds the names of the functions that the statements on one path through a body call.
type path []string

// passes records the callee of n, if n is a call statement, and reports whether control can continue after n.
func (p *path) passes(n ast.Node) bool {
	stmt, _ := n.(*ast.ExprStmt)
	if stmt == nil {
		return true
	}
	call, isCall := stmt.X.(*ast.CallExpr)
	if !isCall {
		return true
	}
	name := source.CalleeName(call)
	if name != nil {
		*p = append(*p, name.Name)
	}
	return mayReturn(call)
}

// wayOut finds a path through body that returns if all its calls do, and returns the sorted names of their callees.
func wayOut(body *ast.BlockStmt) (calls []string, found bool) {
	var p path
	found = p.plainlyReturns(body.List)
	if !found {
		p = p[:0]
		found = p.search(cfg.New(body, mayReturn))
	}
	slices.Sort(p)
	return slices.Clone(slices.Compact(p)), found
}

// plainlyReturns is a fast path that saves building a flow graph for most functions. It reports whether there is an
// obvious path to the end of list, or to a return. It gives up at a statement that could block the path, such as a
// switch or a loop without a condition.
func (p *path) plainlyReturns(list []ast.Stmt) bool {
	for _, stmt := range list {
		passes := true
		switch stmt := stmt.(type) {
		case *ast.ReturnStmt, *ast.DeferStmt:
			return true
		case *ast.AssignStmt, *ast.DeclStmt, *ast.IncDecStmt, *ast.GoStmt, *ast.SendStmt, *ast.RangeStmt:
		case *ast.ExprStmt:
			passes = p.passes(stmt)
		case *ast.IfStmt:
			passes = p.passes(stmt.Init) && (stmt.Else == nil || p.plainlyReturns(stmt.Body.List))
		case *ast.ForStmt:
			passes = stmt.Cond != nil && p.passes(stmt.Init)
		default:
			passes = false
		}
		if !passes {
			return false
		}
	}
	return true
}

// search records the calls on the path to a return that has the fewest blocks, and reports whether there is such a
// path. As in go/cfg, a deferred call counts as a return, since it may recover.
func (p *path) search(graph *cfg.CFG) (found bool) {
	isExit := func(n ast.Node) bool {
		_, returns := n.(*ast.ReturnStmt)
		_, defers := n.(*ast.DeferStmt)
		return returns || defers
	}
	cameFrom := map[*cfg.Block]*cfg.Block{graph.Blocks[0]: nil}
	for queue := []*cfg.Block{graph.Blocks[0]}; len(queue) > 0; queue = queue[1:] {
		exit := slices.IndexFunc(queue[0].Nodes, isExit)
		if exit >= 0 {
			queue[0].Nodes = queue[0].Nodes[:exit]
			for block := queue[0]; block != nil; block = cameFrom[block] {
				for _, n := range block.Nodes {
					p.passes(n)
				}
			}
			return true
		}
		for _, next := range queue[0].Succs {
			if _, seen := cameFrom[next]; !seen {
				cameFrom[next] = queue[0]
				queue = append(queue, next)
			}
		}
	}
	return false
}

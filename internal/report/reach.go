package report

import (
	"go/ast"
	"math"
	"sync"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file finds the lines that a directive, a comment that silences findings, covers:
//
//	x = f(a, //mfplint:ignore … covers the rest of this simple statement
//		b)
//	//mfplint:ignore … covers the whole statement or declaration below
//	if x > 0 {…}
//
// Above the package clause, it covers the file.

// A layout says what stands on each line of a file, so that one walk serves all its directives.
type layout struct {
	pkg   *source.Package
	file  *ast.File
	lines map[int]lineLayout // only the lines on which a node starts or ends

	// owners returns the node that go/ast attaches each comment to. staticcheck applies its directives to that node.
	owners func() map[*ast.CommentGroup]ast.Node
}

// A lineLayout says how far the nodes that start on one line extend.
type lineLayout struct {
	outerEnd  int // the last line of the first node that starts here
	simpleEnd int // the last line of the simple statements that start here
}

func newLayout(pkg *source.Package, file *ast.File) *layout {
	l := &layout{pkg: pkg, file: file, lines: map[int]lineLayout{}}
	ast.Inspect(file, func(n ast.Node) bool {
		if _, isComment := n.(*ast.CommentGroup); n == nil || isComment {
			return false
		}
		extent := linesOf(pkg, n)
		line := l.lines[extent.first]
		if line.outerEnd == 0 {
			line.outerEnd = extent.last
		}
		if extent.last > extent.first && isSimple(n) {
			line.simpleEnd = max(line.simpleEnd, extent.last)
		}
		l.lines[extent.first] = line
		if _, known := l.lines[extent.last]; !known {
			l.lines[extent.last] = lineLayout{}
		}
		// The children of a node that is all on one line add nothing.
		return extent.last > extent.first
	})
	l.owners = sync.OnceValue(func() map[*ast.CommentGroup]ast.Node {
		owners := map[*ast.CommentGroup]ast.Node{}
		for node, groups := range ast.NewCommentMap(pkg.Fset, file, file.Comments) {
			for _, group := range groups {
				owners[group] = node
			}
		}
		return owners
	})
	return l
}

func linesOf(pkg *source.Package, n ast.Node) lineRange {
	return lineRange{pkg.RawLine(n.Pos()), pkg.RawLine(n.End())}
}

// reach returns the lines that d covers.
func (l *layout) reach(d *directive) lineSet {
	everything := lineSet{{1, math.MaxInt}}
	own := l.pkg.RawLine(d.comment.Pos())
	line, followsCode := l.lines[own]
	switch {
	case d.inProse && !followsCode: // an example, or code that is commented out
		return nil
	case d.wholeFile:
		return everything
	// As in staticcheck, this covers only the first line of the node that it belongs to.
	case d.style == lintIgnore:
		lines := lineSet{{own, own}}
		owner := l.owners()[d.group]
		if owner != nil {
			first := l.pkg.RawLine(owner.Pos())
			lines = append(lines, lineRange{first, first})
		}
		return lines
	case d.comment.Pos() < l.file.Package:
		return everything
	case followsCode:
		return lineSet{{own, max(own, line.simpleEnd)}}
	}
	// A directive on a line of its own covers the node that starts just below its comment group.
	below := l.pkg.RawLine(d.group.End()) + 1
	return lineSet{{below, max(below, l.lines[below].outerEnd)}}
}

// isSimple reports whether n is a statement with no others in it, which a
// comment at the end of its first line covers whole.
func isSimple(n ast.Node) bool {
	_, isStmt := n.(ast.Stmt)
	if _, isBlock := n.(*ast.BlockStmt); isBlock || !isStmt {
		return false
	}
	return !source.Any(n, func(inner ast.Node) bool {
		_, nested := inner.(ast.Stmt)
		return nested && inner != n
	})
}

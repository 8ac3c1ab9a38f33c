package report

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Draft is a finding that is being worded.
type Draft struct {
	*Finding
	pkg *source.Package
}

// Say sets the message. Names that cgo has rewritten get the user's spelling back.
func (d Draft) Say(format string, args ...any) {
	d.Message = source.Unmangle(fmt.Sprintf(format, args...))
}

// Cite links the evidence at nodes to the finding under the given note, and returns words such as "line 7" or "lines 7
// and 9" for the message. It takes one node on each line, and past the fourth line it only counts them. nodes must not
// be empty.
func (d Draft) Cite(note string, nodes ...ast.Node) string {
	const most = 4 // how many lines to name
	nodes = slices.Clone(nodes)
	slices.SortStableFunc(nodes, func(a, b ast.Node) int { return int(a.Pos() - b.Pos()) })
	nodes = slices.CompactFunc(nodes, func(a, b ast.Node) bool { return d.lineOf(a) == d.lineOf(b) })
	var lines []string
	for _, n := range nodes[:min(len(nodes), most)] {
		// Of a node that spans lines, mark only the start.
		end := n.End()
		if d.pkg.RawLine(end) != d.pkg.RawLine(n.Pos()) {
			end = n.Pos()
		}
		d.Related = append(d.Related, analysis.RelatedInformation{Pos: n.Pos(), End: end, Message: note})
		lines = append(lines, d.lineOf(n))
	}
	if len(nodes) > most {
		lines = append(lines, strconv.Itoa(len(nodes)-most)+" more")
	}
	if len(lines) == 1 {
		return "line " + lines[0]
	}
	return "lines " + List(lines, "and")
}

// lineOf returns the line number of n as text. It adds the name of the file if a //line directive has put n in a
// different file from the finding.
func (d Draft) lineOf(n ast.Node) string {
	at := d.pkg.Fset.Position(n.Pos())
	if at.Filename != d.pkg.Fset.Position(d.Node.Pos()).Filename {
		return fmt.Sprintf("%d of %s", at.Line, filepath.Base(at.Filename))
	}
	return strconv.Itoa(at.Line)
}

// IsOnOwnLine reports whether n starts on the line of the finding, where "line 7" would tell a reader nothing.
func (d Draft) IsOnOwnLine(n ast.Node) bool { return d.lineOf(n) == d.lineOf(d.Node) }

// List joins words as in "a, b and c".
func List(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}

// NameOf returns a node for the name in the declaration of obj.
func NameOf(obj types.Object) ast.Node { return &ast.Ident{NamePos: obj.Pos(), Name: obj.Name()} }

// At returns an empty node at pos.
func At(pos token.Pos) ast.Node { return &ast.Ident{NamePos: pos} }

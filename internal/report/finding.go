package report

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Finding is one fault as one check sees it.
type Finding struct {
	Check   string
	Node    ast.Node
	Message string
	Related []analysis.RelatedInformation
	Fix     Fix

	// Covers holds the other lines where this fault may show.
	Covers []token.Pos

	// Unassigned is set if the fault is that this variable never gets a value.
	// That is one fault however often it shows.
	Unassigned *types.Var

	// Declaration is a second place where a suppression comment of any style may stand.
	Declaration token.Pos

	// Yields is set if any other check that sees the fault would put it better.
	Yields bool

	pass        string
	peerReports []peerReport
}

// A Fix is an edit that is completed once all the findings of its function are known.
type Fix interface {
	// Removes returns the most that it may delete.
	Removes() ast.Node

	// Suggest returns the edit, or nothing if it would not be safe. doomed holds
	// what all the fixes for the function may delete.
	Suggest(doomed []ast.Node) []analysis.SuggestedFix
}

// A Reporter collects what one pass finds in one function.
type Reporter struct {
	Func *source.Func

	pass      string
	selection *Selection
	findings  []*Finding
	dead      []ast.Node
}

// Enabled reports whether findings of check are wanted.
func (r *Reporter) Enabled(check string) bool { return r.selection.Enabled(r.pass, check) }

// Add starts a finding at n. The caller must go on to [Draft.Say].
func (r *Reporter) Add(check string, n ast.Node) Draft {
	f := &Finding{Check: check, Node: n, pass: r.pass}
	if r.Enabled(check) {
		r.findings = append(r.findings, f)
	}
	return Draft{f, r.Func.Pkg}
}

// Unreachable notes code that can never run, in which no pass may report.
func (r *Reporter) Unreachable(code ...ast.Node) { r.dead = append(r.dead, code...) }

// A Draft is a finding that is being worded.
type Draft struct {
	*Finding
	pkg *source.Package
}

// Say sets the message.
func (d Draft) Say(format string, args ...any) { d.Message = fmt.Sprintf(format, args...) }

// Cite links the evidence at nodes to the finding under the given note, and
// returns words such as "line 7" or "lines 7 and 9" for the message.
func (d Draft) Cite(note string, nodes ...ast.Node) string {
	const most = 4
	nodes = slices.Clone(nodes)
	slices.SortStableFunc(nodes, func(a, b ast.Node) int { return int(a.Pos() - b.Pos()) })
	nodes = slices.CompactFunc(nodes, func(a, b ast.Node) bool { return d.pkg.Line(a.Pos()) == d.pkg.Line(b.Pos()) })
	var lines []string
	for _, n := range nodes[:min(len(nodes), most)] {
		end := n.End()
		if d.pkg.RawLine(end) != d.pkg.RawLine(n.Pos()) {
			end = n.Pos()
		}
		d.Related = append(d.Related, analysis.RelatedInformation{Pos: n.Pos(), End: end, Message: note})
		lines = append(lines, strconv.Itoa(d.pkg.Line(n.Pos())))
	}
	if len(nodes) > most {
		lines = append(lines, strconv.Itoa(len(nodes)-most)+" more")
	}
	if len(lines) == 1 {
		return "line " + lines[0]
	}
	return "lines " + List(lines, "and")
}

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

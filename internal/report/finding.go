package report

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Finding is one fault as one check sees it.
type Finding struct {
	Check   string
	Node    ast.Node
	Message string
	Related []analysis.RelatedInformation
	Fix     Fix

	// Witness is the path, for a witnessed check. Related then holds its steps, in order.
	Witness *paths.Witness

	// Covers holds positions on other lines where this fault may show. Only one of those lines gets a finding.
	Covers []token.Pos

	// Unassigned is set if the fault is that this variable never gets a value. That counts as one fault, however many
	// uses show it.
	Unassigned *types.Var

	// Declaration is a second place where a suppression comment of any style may stand.
	Declaration token.Pos

	// About is set if the fault is that this variable is useless. Explains holds the variables that are useless only
	// because of this fault, so that a finding about one of them is dropped.
	About    *types.Var
	Explains []*types.Var

	// Idiom is set if the finding is true, but the code is probably deliberate. Only a strict suite reports it.
	Idiom bool

	// Yields is set if any other check that sees the fault would describe it better.
	Yields bool

	pass        string
	catalogue   *Catalogue
	peerReports []peerReport
}

// Pass names the pass that made the finding.
func (f *Finding) Pass() string { return f.pass }

func (f *Finding) check() *Check { return f.catalogue.Check(f.Check) }

// Rank orders the findings that may be about one fault: the lowest is reported. See [Check.Rank].
func (f *Finding) Rank() int {
	const band = suppressionRank // wider than the ranks of all checks
	rank := f.check().Rank
	// A proof says more than a witness, even a proof that yields to other proofs.
	switch {
	case f.Witness != nil:
		rank += 2 * band
	case f.Yields:
		rank += band
	}
	// Idioms rank last, so that a strict run only adds findings and never replaces one.
	if f.Idiom {
		rank += 3 * band
	}
	return rank
}

// A Fix is an edit that is completed once all the findings of its function are known, since two fixes together may
// delete the last use of a variable or import.
type Fix interface {
	// Removes returns the largest node that the fix may delete.
	Removes() ast.Node

	// Suggest returns the edit, or nil if it would not be safe. deletable holds the nodes that any fix for the function
	// may delete.
	Suggest(deletable []ast.Node) []analysis.SuggestedFix
}

// A Reporter collects what one pass finds in one function.
type Reporter struct {
	Func *source.Func

	pass      string
	selection *Selection
	findings  []*Finding
	dead      []ast.Node // the code that the pass has shown to be unreachable
	idioms    bool       // findings that are idioms are wanted
}

// NewReporter returns a reporter for one pass. idioms says whether findings that are idioms are wanted.
func NewReporter(fn *source.Func, pass string, selection *Selection, idioms bool) *Reporter {
	return &Reporter{Func: fn, pass: pass, selection: selection, idioms: idioms}
}

// Findings returns the findings of the enabled checks, and the code that the pass has shown to be unreachable.
func (r *Reporter) Findings() (findings []*Finding, dead []ast.Node) { return r.findings, r.dead }

// Enabled reports whether findings of check are wanted.
func (r *Reporter) Enabled(check string) bool { return r.selection.Enabled(r.pass, check) }

// Skips reports whether a finding need not be made, because it is an idiom and idioms are not wanted.
func (r *Reporter) Skips(idiom bool) bool { return idiom && !r.idioms }

// Add starts a finding at n, which is discarded if check is not enabled. The caller must go on to [Draft.Say].
func (r *Reporter) Add(check string, n ast.Node) Draft {
	f := &Finding{Check: check, Node: n, pass: r.pass, catalogue: r.selection.catalogue}
	if r.Enabled(check) {
		r.findings = append(r.findings, f)
	}
	return Draft{f, r.Func.Pkg}
}

// Unreachable notes code that can never run, in which no pass may report.
func (r *Reporter) Unreachable(code ...ast.Node) { r.dead = append(r.dead, code...) }

// Steps returns the path of a witnessed finding in order, with the fault last. It is nil for a proof.
func (f *Finding) Steps() []analysis.RelatedInformation {
	if f.Witness == nil {
		return nil
	}
	// A finding may stand at the start of its path, as for a missing return or a resource that nothing closes.
	at := f.Witness.Fault.Pos
	if len(f.Related) > 0 && !source.Contains(f.Node, at) {
		first := f.Related[0].Pos
		// Related is then the whole path already or, if it begins with the fault, lacks only that start.
		if first == f.Node.Pos() && len(f.Related) > 1 {
			return f.Related
		}
		isFault := first == at || !at.IsValid()
		if isFault && first > f.Node.Pos() {
			start := analysis.RelatedInformation{Pos: f.Node.Pos(), End: f.Node.End(), Message: "the path starts here"}
			return slices.Insert(slices.Clone(f.Related), 0, start)
		}
	}
	fault := analysis.RelatedInformation{Pos: f.Node.Pos(), End: f.Node.End(), Message: f.check().Summary}
	return append(slices.Clone(f.Related), fault)
}

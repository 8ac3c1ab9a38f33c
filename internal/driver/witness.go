package driver

import (
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// Steps returns the path of a witnessed finding in order, with the fault last. It is nil for a proof.
func Steps(f *report.Finding) []analysis.RelatedInformation {
	if f.Witness == nil {
		return nil
	}
	// A finding may stand at the start of its path, as for a missing return or a resource that nothing closes.
	if at := f.Witness.Fault.Pos; len(f.Related) > 0 && !source.Contains(f.Node, at) {
		first := f.Related[0].Pos
		if first == f.Node.Pos() && len(f.Related) > 1 {
			return f.Related
		} else if isFault := first == at || !at.IsValid(); isFault && first > f.Node.Pos() {
			return slices.Insert(slices.Clone(f.Related), 0, analysis.RelatedInformation{Pos: f.Node.Pos(), End: f.Node.End(), Message: "the path starts here"})
		}
	}
	fault := analysis.RelatedInformation{Pos: f.Node.Pos(), End: f.Node.End(), Message: report.Named(f.Check)[0].Summary}
	return append(slices.Clone(f.Related), fault)
}

// stepsOf looks up the finding behind d, since a diagnostic has no room for a witness.
func stepsOf(d analysis.Diagnostic, suite *report.Suite, pkg *source.Package) []analysis.RelatedInformation {
	fn := pkg.FuncAt(d.Pos)
	if fn == nil || d.Category == report.Suppression {
		return nil
	}
	for _, f := range suite.Findings(fn) {
		if f.Node.Pos() == d.Pos && f.Check == d.Category {
			return Steps(f)
		}
	}
	return nil
}

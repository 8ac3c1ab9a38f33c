package suite

import (
	"go/token"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// An Outcome is all that a linter says about a function or a file. It refers to no flow graph or solution, so those can
// be freed.
type Outcome struct {
	Reports        []Report
	Notices        []Notice
	InternalErrors []InternalError
	Exceeded       []source.Limit // the limits at which an analysis gave up

	targets []report.Target // what a directive could silence; set only if the file has mfplint directives
}

// A Report is a finding that no comment silences.
type Report struct {
	Pass string
	analysis.Diagnostic
	Steps []analysis.RelatedInformation // see [report.Finding.Steps]
}

// A Notice says that some code was skipped. It is no finding. If several passes skip the code, only one gives it.
type Notice struct {
	Pass string
	Pos  token.Pos
	Text string
}

// An InternalError is a panic of mfplint's own, while it ran one pass.
type InternalError struct {
	Pass string
	Err  error
}

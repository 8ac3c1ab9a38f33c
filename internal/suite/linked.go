package suite

import (
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// linked is the suite behind the variables named Analyzer that the passes export.
//
// Their API promises that each yields to any other pass which is linked into the program, and nothing but a list for
// the whole process can tell them of one another. Every other user of a suite has a value of its own.
var linked struct {
	analyses  []*Analysis
	analyzers map[*Analysis]*analysis.Analyzer
}

// linkedAdapter makes its linter when an analyzer first runs, by which time every pass has called [Link].
var linkedAdapter = newAdapter(func() *Linter {
	s := New(linked.analyses...)
	return s.Linter(Options{Checks: s.Default()})
})

// Link returns the analyzer that a pass exports, which has its default checks. It may be called only while
// packages are initialised.
func Link(a *Analysis) *analysis.Analyzer {
	if linked.analyzers == nil {
		linked.analyzers = map[*Analysis]*analysis.Analyzer{}
	}
	if linked.analyzers[a] == nil {
		linked.analyses = append(linked.analyses, a)
		linked.analyzers[a] = linkedAdapter.analyzer(a.Name, New(a).PassDoc(a.Name))
	}
	return linked.analyzers[a]
}

// Linked returns what [Link] gives for each analysis of s, and then the analyzer that examines directives.
// From then on those analyses run in the order of s, and not in that of their packages' initialisation.
func (s *Suite) Linked() (analyzers []*analysis.Analyzer) {
	for _, a := range s.Analyses {
		analyzers = append(analyzers, Link(a))
	}
	others := slices.DeleteFunc(linked.analyses, func(a *Analysis) bool { return slices.Contains(s.Analyses, a) })
	linked.analyses = slices.Concat(s.Analyses, others)
	return append(analyzers, linkedAdapter.analyzer(report.Suppression, s.PassDoc(report.Suppression)))
}

// LinkedPackage returns the package that an analyzer from [Link] is running on.
func LinkedPackage(pass *analysis.Pass) *source.Package {
	return pass.ResultOf[linkedAdapter.sources].(*source.Package)
}

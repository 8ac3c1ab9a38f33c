package cli

import (
	"flag"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/report"
)

// IsVet reports whether the arguments are those that go vet gives its tool.
func IsVet(args []string) bool {
	if slices.Contains(args, "-V=full") || slices.Contains(args, "-flags") {
		return true
	}
	if len(args) == 0 || !strings.HasSuffix(args[len(args)-1], ".cfg") {
		return false
	}
	info, err := os.Stat(args[len(args)-1])
	return err == nil && !info.IsDir()
}

// Vet serves go vet, and does not return.
func Vet() {
	suite := &report.Suite{}
	addSelectionFlags(flag.CommandLine, &suite.Checks, &suite.Generated, &suite.Strict)
	// unitchecker parses the flags, so they can be read only once an analyzer starts.
	configure := sync.OnceFunc(func() { applyPassFlags(flag.CommandLine, &suite.Checks) })
	analyzers := suite.Analyzers()
	for _, a := range analyzers {
		run := a.Run
		a.Run = func(pass *analysis.Pass) (any, error) {
			configure()
			return run(namingChecks(pass))
		}
	}
	infer := summary.Analyzer.Run
	summary.Analyzer.Run = func(pass *analysis.Pass) (any, error) {
		configure()
		if !suite.Checks.FollowsPaths() {
			return nil, nil
		}
		return infer(pass)
	}
	unitchecker.Main(analyzers...)
}

// namingChecks ends each message with its check, as the text format does. go vet
// prints only messages, and asks for JSON whether or not its user has.
func namingChecks(pass *analysis.Pass) *analysis.Pass {
	naming := *pass
	naming.Report = func(d analysis.Diagnostic) {
		d.Message += " (" + d.Category + ")"
		pass.Report(d)
	}
	return &naming
}

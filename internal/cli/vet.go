package cli

import (
	"flag"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/suite"
)

// This file lets mfplint run as go vet -vettool. go vet first asks its tool for -V=full and -flags, and then runs it on
// a .cfg file for each package.

// isVet reports whether the arguments are those that go vet gives its tool.
func isVet(args []string) bool {
	if slices.Contains(args, "-V=full") || slices.Contains(args, "-flags") {
		return true
	}
	if len(args) == 0 || !strings.HasSuffix(args[len(args)-1], ".cfg") {
		return false
	}
	info, err := os.Stat(args[len(args)-1])
	return err == nil && !info.IsDir()
}

// serveVet serves go vet, and does not return.
func serveVet(s *suite.Suite) {
	options := suite.Options{Checks: s.Default()}
	var noReturn model.FuncNames
	addSelectionFlags(flag.CommandLine, &options.Checks, &options.Generated, &options.Strict, &noReturn)
	// unitchecker parses the flags, so they can be read only once an analyzer starts.
	analyzers := s.Analyzers(func() *suite.Linter {
		applyPassFlags(flag.CommandLine, &options.Checks)
		return s.WithNoReturn(noReturn).Linter(options)
	})
	for _, a := range analyzers {
		run := a.Run
		a.Run = func(pass *analysis.Pass) (any, error) { return run(namingChecks(pass)) }
	}
	unitchecker.Main(analyzers...)
}

// namingChecks returns a copy of pass that ends each message with the name of its check, as the text format does. go
// vet prints only messages, and asks for JSON whether or not its user has.
func namingChecks(pass *analysis.Pass) *analysis.Pass {
	naming := *pass
	naming.Report = func(d analysis.Diagnostic) {
		d.Message += " (" + d.Category + ")"
		pass.Report(d)
	}
	return &naming
}

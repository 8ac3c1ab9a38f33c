package main

import (
	"flag"

	"golang.org/x/tools/go/analysis/multichecker"

	"github.com/mfplint/mfplint"
	"github.com/mfplint/mfplint/internal/report"
)

func main() {
	flag.Var(&report.Default.Checks, "checks", "the checks to run")
	multichecker.Main(mfplint.Analyzers...)
}

package main

import (
	"flag"

	"golang.org/x/tools/go/analysis/multichecker"

	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/passes/availexpr"
	"github.com/mfplint/mfplint/passes/liveness"
	"github.com/mfplint/mfplint/passes/reachdefs"
	"github.com/mfplint/mfplint/passes/verybusy"
)

func main() {
	flag.Var(&report.Default.Checks, "checks", "the checks to run")
	multichecker.Main(liveness.Analyzer, reachdefs.Analyzer, availexpr.Analyzer, verybusy.Analyzer)
}

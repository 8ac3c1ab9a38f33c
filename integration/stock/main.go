// Stock is x/tools' nilness and unusedwrite on the stock driver, for the benchmark to compare with.
package main

import (
	"golang.org/x/tools/go/analysis/multichecker"
	"golang.org/x/tools/go/analysis/passes/nilness"
	"golang.org/x/tools/go/analysis/passes/unusedwrite"
)

func main() { multichecker.Main(nilness.Analyzer, unusedwrite.Analyzer) }

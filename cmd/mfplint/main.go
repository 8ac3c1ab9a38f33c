// Mfplint reports what dataflow analysis proves about Go code: dead stores,
// dropped errors, decided conditions, certain panics and more.
//
// Run 'mfplint help' for its commands, flags and checks. It also serves as the
// tool in 'go vet -vettool'.
package main

import (
	"os"

	"github.com/mfplint/mfplint"
	"github.com/mfplint/mfplint/internal/cli"
)

func main() { os.Exit(cli.Main(mfplint.Suite, os.Args[1:])) }

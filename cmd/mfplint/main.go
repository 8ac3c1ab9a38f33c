// Mfplint reports what dataflow analysis proves about Go code: dead stores,
// dropped errors, decided conditions, certain panics and more.
//
// Run 'mfplint help' for its commands, flags and checks. It also serves as the
// tool in 'go vet -vettool'.
package main

import (
	"os"

	_ "github.com/mfplint/mfplint" // registers the passes
	"github.com/mfplint/mfplint/internal/cli"
)

var commands = map[string]func(args []string) int{
	"explain":     cli.Explain,
	"build-gopls": cli.BuildGopls,
	"help":        cli.Help,
	"version":     cli.PrintVersion,
}

func main() {
	args := os.Args[1:]
	if cli.IsVet(args) {
		cli.Vet()
	}
	if len(args) > 0 && commands[args[0]] != nil {
		os.Exit(commands[args[0]](args[1:]))
	}
	os.Exit(cli.Lint(args))
}

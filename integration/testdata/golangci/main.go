// Golangci is golangci-lint with the mfplint plugin: the binary that
// "golangci-lint custom" makes, but built from modules, without a clone of golangci-lint.
package main

import (
	"fmt"
	"os"
	"runtime"

	"github.com/golangci/golangci-lint/v2/pkg/commands"
	"github.com/golangci/golangci-lint/v2/pkg/exitcodes"

	_ "github.com/mfplint/mfplint/plugin"
)

func main() {
	if err := commands.Execute(commands.BuildInfo{Version: "v2.15.0+mfplint", GoVersion: runtime.Version()}); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(exitcodes.Failure)
	}
}

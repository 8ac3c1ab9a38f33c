// Package cli implements the subcommands of mfplint.
package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

// The exit codes.
const (
	exitClean    = 0
	exitError    = 1
	exitFindings = 3
)

// Main runs the command that args name, on the analyses of s, and returns its exit code. Under go vet it does not
// return.
func Main(s *suite.Suite, args []string) int {
	if isVet(args) {
		serveVet(s)
	}
	if len(args) > 0 {
		rest := args[1:]
		switch args[0] {
		case "explain":
			return explainCommand(s, rest)
		case "build-gopls":
			return buildGoplsCommand(s, rest)
		case "help":
			return helpCommand(s, rest)
		case "version":
			return versionCommand(rest)
		}
	}
	return lintCommand(s, args)
}

// fail prints err, and returns the exit code for it.
func fail(err error) int {
	fmt.Fprintln(os.Stderr, "mfplint:", err)
	return exitError
}

// newFlags returns a flag set that prints nothing itself, so that parse can word the errors.
func newFlags(name string) *flag.FlagSet {
	flags := flag.NewFlagSet(name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	return flags
}

// parse parses the flags wherever they stand in args, and returns the other arguments. After -h or an error it reports
// that the command should stop, with the given exit code.
func parse(flags *flag.FlagSet, usage string, args []string) (rest []string, code int, stop bool) {
	for {
		if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			printUsage(flags, usage)
			return nil, exitClean, true
		} else if err != nil {
			return nil, fail(fmt.Errorf("%w\nRun '%s -h' for usage", err, flags.Name())), true
		}
		if flags.NArg() == 0 {
			return rest, exitClean, false
		}
		rest = append(rest, flags.Arg(0))
		args = flags.Args()[1:]
	}
}

// printUsage lists the flags that have a description.
func printUsage(flags *flag.FlagSet, usage string) {
	fmt.Print(usage)
	heading := "\nFlags:\n"
	flags.VisitAll(func(f *flag.Flag) {
		value, text := flag.UnquoteUsage(f)
		if text != "" {
			fmt.Printf("%s  %-21s %s\n", heading, "-"+f.Name+" "+value, text)
			heading = ""
		}
	})
}

const noReturnUsage = "comma-separated `list` of functions to take as never returning, such as example.com/log.Die"

// addSelectionFlags adds the flags that mean the same in a standalone run and under go vet. The caller must have set
// *checks to the default selection.
func addSelectionFlags(
	flags *flag.FlagSet, checks *report.Selection, generated, strict *bool, noReturn *model.FuncNames,
) {
	flags.Var(checks, "checks", "comma-separated `list` of checks, passes, default and all; -name takes one away")
	flags.BoolVar(generated, "generated", false, "lint generated files too")
	flags.BoolVar(strict, "strict", false, "also report the true findings that are probably meant, such as idioms")
	flags.Var(noReturn, "noreturn", noReturnUsage)
}

// applyPassFlags honours go/analysis's flags for analyzers: -liveness runs only
// the passes so named, and -liveness=false all but those.
func applyPassFlags(flags *flag.FlagSet, checks *report.Selection) {
	given := map[string]bool{}
	anyOn := false
	flags.Visit(func(f *flag.Flag) {
		on, err := strconv.ParseBool(f.Value.String())
		if err == nil && slices.Contains(checks.Catalogue().PassNames, f.Name) {
			given[f.Name] = on
			anyOn = anyOn || on
		}
	})
	checks.KeepPasses(func(pass string) bool {
		on, named := given[pass]
		return on || !named && !anyOn
	})
}

// Version returns the module version that the binary was built from.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

const versionUsage = `Usage: mfplint version

Prints the version of mfplint, and of the Go that built it.
`

func versionCommand(args []string) int {
	rest, code, stop := parse(newFlags("mfplint version"), versionUsage, args)
	switch {
	case stop:
		return code
	case rest != nil:
		return fail(fmt.Errorf("version takes no arguments, but got %q", rest[0]))
	}
	fmt.Printf("mfplint %s %s %s/%s\n", Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return exitClean
}

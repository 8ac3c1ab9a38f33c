package cli

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/output"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/driver/rewrite"
	"github.com/mfplint/mfplint/internal/report"
)

const lintUsage = `mfplint reports what dataflow analysis proves about Go code.

Usage:
  mfplint [flags] [packages]       lint the packages (default ./...)
  mfplint explain FILE:LINE        show the dataflow facts in a function
  mfplint build-gopls -o FILE      build gopls with mfplint compiled in
  mfplint help [CHECK | PASS]      describe the checks
  mfplint version                  print the version

The exit code is 0 if nothing is found, 3 if something is, and 1 on an error.
With JSON output or -fix, findings leave it at 0.
`

var formats = []string{"text", "json", "sarif", "github"}

type lintOptions struct {
	driver.Config
	profiles
	format                            string
	context                           int
	json, fix, diff, verbose, version bool
}

func (o *lintOptions) flags() *flag.FlagSet {
	flags := newFlags("mfplint")
	addSelectionFlags(flags, &o.Checks, &o.Generated)
	flags.StringVar(&o.format, "format", "text", "the output `format`: "+report.List(formats, "or"))
	flags.BoolVar(&o.json, "json", false, "the same as -format=json")
	flags.IntVar(&o.context, "c", -1, "show each finding's line with `n` lines around it")
	flags.BoolVar(&o.fix, "fix", false, "apply the suggested fixes, and report what remains")
	flags.BoolVar(&o.diff, "diff", false, "print the fixes as a diff, and change nothing")
	flags.StringVar(&o.Tags, "tags", "", "comma-separated `list` of build tags")
	flags.BoolVar(&o.Tests, "test", true, "lint test files too; -test=false leaves them out")
	flags.BoolVar(&o.verbose, "v", false, "name each package that is analysed, and not taken from the cache")
	flags.BoolVar(&o.version, "version", false, "print the version")
	o.profiles.addFlags(flags)
	// The rest are those of go/analysis's own drivers.
	for _, name := range report.PassNames {
		flags.Bool(name, false, "")
	}
	flags.Bool("all", false, "")
	flags.Bool("source", false, "")
	flags.String("debug", "", "")
	return flags
}

// Lint is the main command.
func Lint(args []string) int {
	var o lintOptions
	flags := o.flags()
	patterns, code, stop := parse(flags, lintUsage, args)
	switch {
	case stop:
		return code
	case o.version:
		return PrintVersion(nil)
	case !slices.Contains(formats, o.format):
		return fail(fmt.Errorf("unknown format %q; the formats are %s", o.format, report.List(formats, "and")))
	case o.json && o.format != "text" && o.format != "json":
		return fail(fmt.Errorf("-json contradicts -format=%s", o.format))
	case o.json:
		o.format = "json"
	}
	applyPassFlags(flags, &o.Checks)
	if o.Patterns, o.Cache = patterns, cache.Default(); patterns == nil {
		o.Patterns = []string{"./..."}
	}
	dir, err := os.Getwd()
	if err != nil {
		return fail(err)
	}
	stopProfiles, err := o.profiles.start()
	if err != nil {
		return fail(err)
	}
	code = o.run(&output.Files{Dir: dir})
	if err := stopProfiles(); err != nil {
		return fail(err)
	}
	return code
}

func (o *lintOptions) run(files *output.Files) int {
	onTerminal := term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb"
	clearProgress := o.showProgress(onTerminal)
	relaxCollector()
	program, err := driver.Load(o.Config)
	if err != nil {
		if o.format == "github" && !o.diff {
			output.GitHub(os.Stdout, &record.Result{Errors: []string{err.Error()}}, files)
		}
		return fail(err)
	}
	result := program.Lint(nil)
	clearProgress()
	files.Read = program.ReadFile

	fixes := o.fix || o.diff
	var plan *rewrite.Plan
	if fixes {
		program.Progress = nil
		plan = rewrite.NewPlan(program, result, !o.diff)
		err = o.carryOut(plan, files)
		result = plan.Remaining
	}
	if !o.diff {
		err = errors.Join(err, o.print(result, files, onTerminal))
	}
	for _, message := range slices.Concat(result.Notices, result.Errors) {
		for line := range strings.SplitSeq(files.Shorten(message), "\n") {
			fmt.Fprintln(os.Stderr, output.Printable(line))
		}
	}
	if fixes {
		o.summariseFixes(plan)
	} else if onTerminal {
		summary := output.Count(len(result.Findings), "finding") + " in " + output.Count(result.Packages, "package")
		if len(result.Errors) > 0 {
			summary += ", and " + output.Count(len(result.Errors), "error")
		}
		fmt.Fprintln(os.Stderr, summary)
	}
	findingsFail := !fixes && o.format != "json"
	switch {
	case err != nil:
		return fail(errors.New(files.Shorten(err.Error())))
	case len(result.Errors) > 0:
		return exitError
	case len(result.Findings) > 0 && findingsFail:
		return exitFindings
	}
	return exitClean
}

// showProgress starts reporting progress, and returns a function that wipes it from the terminal.
func (o *lintOptions) showProgress(onTerminal bool) (clear func()) {
	const wipe = "\r\x1b[K"
	next, shown := time.Now().Add(time.Second), false
	o.Progress = func(p driver.Progress) {
		if o.verbose && !p.Cached {
			fmt.Fprintln(os.Stderr, "analysed", p.ID)
		} else if now := time.Now(); onTerminal && !o.verbose && now.After(next) {
			fmt.Fprintf(os.Stderr, "%smfplint: %d of %d packages", wipe, p.Done, p.Total)
			next, shown = now.Add(time.Second/10), true
		}
	}
	return func() {
		if shown {
			fmt.Fprint(os.Stderr, wipe)
		}
	}
}

// print writes text to standard error, as go vet does, and the formats that programs read to standard output.
func (o *lintOptions) print(result *record.Result, files *output.Files, onTerminal bool) (err error) {
	w := bufio.NewWriter(os.Stdout)
	switch o.format {
	case "json":
		err = output.JSON(w, result.Findings)
	case "sarif":
		err = output.SARIF(w, result, files, Version())
	case "github":
		output.GitHub(w, result, files)
	default:
		w.Reset(os.Stderr)
		output.Text(w, result.Findings, files, output.Style{Excerpts: onTerminal, Colour: onTerminal && os.Getenv("NO_COLOR") == "", Context: o.context})
	}
	return errors.Join(err, w.Flush())
}

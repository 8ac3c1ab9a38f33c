package cli

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/mfplint/mfplint/internal/cli/batch"
	"github.com/mfplint/mfplint/internal/cli/output"
	"github.com/mfplint/mfplint/internal/cli/rewrite"
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

const lintUsage = `mfplint reports what dataflow analysis proves about Go code.

Usage:
  mfplint [flags] [packages]       lint the packages (default ./...)
  mfplint [flags] FILE.go ...      report on those files
  mfplint explain FILE:LINE        show the dataflow facts in a function
  mfplint build-gopls -o FILE      build gopls with mfplint compiled in
  mfplint help [CHECK | PASS]      describe the checks
  mfplint version                  print the version

The exit code is 0 if nothing is found, 3 if something is, and 1 on an error.
With JSON output, -fix or -exit-zero, findings leave it at 0.
`

// A lintOptions holds the flags and arguments of the main command.
type lintOptions struct {
	batch.Request
	knownOptions
	profiles
	format, output, configFile        string
	rules                             output.Rules
	noReturn                          model.FuncNames
	exitZero                          bool
	context                           int
	json, fix, diff, verbose, version bool
}

func newLintOptions(s *suite.Suite) *lintOptions {
	o := &lintOptions{rules: output.Rules{Catalogue: s.Catalogue}}
	o.Suite = s
	o.Checks = s.Default()
	return o
}

func (o *lintOptions) flags() *flag.FlagSet {
	flags := newFlags("mfplint")
	addSelectionFlags(flags, &o.Checks, &o.Generated, &o.Strict, &o.noReturn)
	flags.StringVar(&o.format, "format", "text", "the output `format`: "+report.List(formats, "or"))
	flags.BoolVar(&o.json, "json", false, "the same as -format=json")
	flags.IntVar(&o.context, "c", -1, "show each finding's line with `n` lines around it")
	flags.BoolVar(&o.fix, "fix", false, "apply the suggested fixes, and report what remains")
	flags.BoolVar(&o.diff, "diff", false, "print the fixes as a diff, and change nothing")
	flags.StringVar(&o.Tags, "tags", "", "comma-separated `list` of build tags")
	flags.BoolVar(&o.Tests, "test", true, "lint test files too; -test=false leaves them out")
	flags.BoolVar(&o.verbose, "v", false, "name each package that is not taken from the cache, "+
		"and count the files that the build leaves out and the functions in which a budget ran out")
	flags.BoolVar(&o.version, "version", false, "print the version")
	flags.StringVar(&o.output, "o", "", "write the findings to `file`, or with - to standard output")
	flags.BoolVar(&o.exitZero, "exit-zero", false, "exit with 0 in spite of findings; errors still give 1")
	flags.StringVar(&o.configFile, "config", "", configUsage)
	flags.Var(&o.Builds, "builds", "comma-separated `list` of GOOS/GOARCH pairs, whose findings are merged")
	flags.BoolVar(&o.Nested, "nested", false, "lint nested modules too")
	o.knownOptions.addFlags(flags)
	o.profiles.addFlags(flags)
	// The remaining flags are accepted for compatibility with go/analysis's own drivers, and are not listed.
	for _, name := range o.Suite.PassNames {
		flags.Bool(name, false, "")
	}
	flags.Bool("all", false, "")
	flags.Bool("source", false, "")
	flags.String("debug", "", "")
	return flags
}

// lintCommand is the main command.
func lintCommand(s *suite.Suite, args []string) int {
	o := newLintOptions(s)
	flags := o.flags()
	patterns, code, stop := parse(flags, lintUsage, args)
	switch {
	case stop:
		return code
	case o.version:
		return versionCommand(nil)
	case !slices.Contains(formats, o.format):
		return fail(fmt.Errorf("unknown format %q; the formats are %s", o.format, report.List(formats, "and")))
	case o.json && o.format != "text" && o.format != "json":
		return fail(fmt.Errorf("-json contradicts -format=%s", o.format))
	case o.json:
		o.format = "json"
	}
	dir, err := os.Getwd()
	if err != nil {
		return fail(err)
	}
	o.Dir = dir
	o.Patterns = patterns
	o.Cache = cache.Default()
	if o.output != "" && o.output != "-" {
		err = checkOutput("o", o.output)
	}
	if err := cmp.Or(err, o.knownOptions.validate(flags)); err != nil {
		return fail(err)
	}
	stopProfiles, err := o.profiles.start()
	if err != nil {
		return fail(err)
	}
	code = o.run(flags, &output.Files{Dir: dir})
	if err := stopProfiles(); err != nil {
		return fail(err)
	}
	return code
}

// lint reads the project's settings, and lints for the first time.
func (o *lintOptions) lint(flags *flag.FlagSet) (*filteredBatch, *record.Result, error) {
	project, err := readProject(o.Suite.Catalogue, o.configFile, o.Dir)
	if err != nil {
		return nil, nil, err
	}
	applyProject(project, flags, o.noReturn, &o.Config)
	o.Wanted = project.Includes
	o.rules.Severities = project.Severities
	o.baseline = cmp.Or(o.baseline, project.Baseline)
	s, err := o.newFilteredBatch(&o.Config)
	if err != nil {
		return nil, nil, err
	}
	clearProgress := o.showProgress(isTerminal(os.Stderr))
	defer clearProgress()
	relaxCollector()
	if s.Batch, err = batch.Load(o.Request); err != nil {
		return nil, nil, err
	}
	result, err := s.start()
	s.Quiet() // -fix lints again, which should not repeat the progress
	if o.verbose && err == nil {
		printOmissions(s.LeftOut(), result.Exceeded)
	}
	return s, result, err
}

// printOmissions prints how many files the build leaves out, and in how many functions an analysis exceeded each limit.
func printOmissions(leftOut int, exceeded map[string]int) {
	if leftOut > 0 {
		fmt.Fprintf(os.Stderr, "mfplint: the build leaves out %s; -builds and -tags choose others\n",
			output.Count(leftOut, "file"))
	}
	for _, limit := range slices.Sorted(maps.Keys(exceeded)) {
		fmt.Fprintf(os.Stderr, "mfplint: in %s, %s; findings may be missing there\n",
			output.Count(exceeded[limit], "function"), limit)
	}
}

// run lints, then fixes or writes a baseline if asked to, prints the result, and returns the exit code.
func (o *lintOptions) run(flags *flag.FlagSet, files *output.Files) int {
	s, result, err := o.lint(flags)
	if err != nil {
		// GitHub shows an error on the pull request only if it comes as an annotation.
		if o.format == "github" && !o.diff {
			err = errors.Join(err, o.print(&record.Result{Errors: []string{err.Error()}}, files))
		}
		return fail(errors.New(files.Shorten(err.Error())))
	}
	files.Read = s.ReadFile

	fixes := o.fix || o.diff
	var plan *rewrite.Plan
	if fixes {
		toWrite := !o.diff
		plan = rewrite.NewPlan(s, result, toWrite)
		err = o.applyPlan(plan, files)
		result = plan.Remaining
	} else if o.writeBaseline != "" {
		err = o.recordBaseline(result, s)
	}
	if !o.diff {
		err = errors.Join(err, o.print(result, files))
	}
	printMessages(result, files)
	if fixes {
		o.summariseFixes(plan)
	} else if isTerminal(os.Stderr) && o.writeBaseline == "" {
		printClosing(result, s)
	}
	findingsPass := fixes || o.format == "json" || o.exitZero
	switch {
	case err != nil:
		return fail(errors.New(files.Shorten(err.Error())))
	case len(result.Errors) > 0:
		return exitError
	case len(result.Findings) > 0 && !findingsPass:
		return exitFindings
	}
	return exitClean
}

// showProgress starts reporting progress, and returns a function that wipes it from the terminal.
func (o *lintOptions) showProgress(onTerminal bool) (clear func()) {
	const wipe = "\r\x1b[K"
	next := time.Now().Add(time.Second) // a short run shows no progress
	shown := false
	o.Progress = func(p driver.Progress) {
		if o.verbose && !p.Cached {
			fmt.Fprintln(os.Stderr, "analysed", p.ID)
			return
		}
		now := time.Now()
		if onTerminal && !o.verbose && now.After(next) {
			fmt.Fprintf(os.Stderr, "%smfplint: %d of %d packages", wipe, p.Done, p.Total)
			next = now.Add(time.Second / 10)
			shown = true
		}
	}
	return func() {
		if shown {
			fmt.Fprint(os.Stderr, wipe)
		}
	}
}

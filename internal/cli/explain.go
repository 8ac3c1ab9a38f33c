package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/token"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/mfplint/mfplint/internal/cli/output"
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/explain"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

const explainUsage = `Usage: mfplint explain [flags] FILE:LINE[:COLUMN]

Prints the function at that line with the dataflow facts before and after each
statement, and its findings. For a finding on one path it marks that path.
A column picks one of several functions on the line.
`

func explainCommand(s *suite.Suite, args []string) int {
	config := driver.Config{Suite: s, Checks: s.Default(), Tests: true, Cache: cache.Default()}
	var noReturn model.FuncNames
	passes := explain.Passes(s)
	flags := newFlags("mfplint explain")
	pass := flags.String("pass", "", "the `analysis`: "+report.List(passes, "or")+
		"; by default the one that reports on the line, or else liveness")
	dot := flags.Bool("dot", false, "print the flow graph with its facts for Graphviz")
	page := flags.String("html", "",
		"write a page with all the passes and a stepper to `file`, or with - to standard output")
	flags.StringVar(&config.Tags, "tags", "", "comma-separated `list` of build tags")
	flags.Var(&config.Checks, "checks", "the `list` of checks whose findings are shown")
	flags.BoolVar(&config.Strict, "strict", false, "also show the true findings that are probably meant")
	flags.Var(&noReturn, "noreturn", noReturnUsage)
	configFile := flags.String("config", "", configUsage)
	rest, code, stop := parse(flags, explainUsage, args)
	switch {
	case stop:
		return code
	case len(rest) != 1:
		return fail(errors.New("explain takes one position, FILE:LINE"))
	case *pass != "" && !slices.Contains(passes, *pass):
		return fail(fmt.Errorf("unknown pass %q; the passes are %s", *pass, report.List(passes, "and")))
	case *dot && *page == "-":
		return fail(errors.New("-dot and -html - cannot both write to standard output"))
	}
	at, err := parsePosition(rest[0])
	if err != nil {
		return fail(err)
	}
	dir, err := os.Getwd()
	if err != nil {
		return fail(err)
	}
	var subject *explain.Subject
	project, err := readProject(s.Catalogue, *configFile, dir)
	if err == nil {
		applyProject(project, flags, noReturn, &config)
		// Only one file matters, so its checks become those of the whole run.
		config.Checks = *config.ChecksFor(record.Canonical(record.Absolute(dir, at.Filename)))
		config.ChecksIn = nil
		subject, err = explain.LoadAt(context.Background(), config, at)
	}
	if err != nil {
		return fail(errors.New((&output.Files{Dir: dir}).Shorten(err.Error())))
	}
	if *pass == "" {
		*pass = subject.DefaultPass()
	}

	var text bytes.Buffer
	if *page == "-" {
		err = subject.HTML(&text, *pass)
	} else if *page != "" {
		if info, err := os.Stat(*page); err == nil && info.Mode().IsRegular() && strings.HasSuffix(*page, ".go") {
			return fail(fmt.Errorf("-html would overwrite the source file %s", *page))
		}
		var html bytes.Buffer
		if err = subject.HTML(&html, *pass); err == nil {
			err = os.WriteFile(*page, html.Bytes(), 0o666)
		}
	}
	if *dot && err == nil {
		err = subject.Dot(&text, *pass)
	} else if *page == "" {
		err = subject.Text(&text, *pass)
	}
	if err == nil {
		_, err = text.WriteTo(os.Stdout)
	}
	if err != nil {
		return fail(err)
	}
	return exitClean
}

// parsePosition parses FILE:LINE. It also accepts a column and a closing colon, as printed in a finding. The line of
// the result is at least 1.
func parsePosition(position string) (token.Position, error) {
	at := token.Position{Filename: strings.TrimSuffix(position, ":")}
	// Take up to two numbers from the end. If there is a second, the first was the column.
	for range 2 {
		i := strings.LastIndexByte(at.Filename, ':')
		number, err := strconv.Atoi(at.Filename[i+1:])
		if i < 0 || err != nil {
			break
		}
		at = token.Position{Filename: at.Filename[:i], Line: number, Column: at.Line}
	}
	counted := at.Line >= 1 && at.Column >= 0
	if at.Filename == "" || !counted {
		return at, fmt.Errorf("%q is not a position: write FILE:LINE or FILE:LINE:COLUMN, counted from 1", position)
	}
	return at, nil
}

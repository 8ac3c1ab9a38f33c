package cli

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/mfplint/mfplint/internal/cli/output"
	"github.com/mfplint/mfplint/internal/cli/rewrite"
	"github.com/mfplint/mfplint/internal/driver/record"
)

// This file writes the findings in the chosen format, and the notices and errors to standard error.

var formats = []string{"text", "json", "sarif", "github", "gitlab"}

func isTerminal(file *os.File) bool {
	return file != nil && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// checkOutput returns an error if name, the value of the given flag, cannot be written or is a source file. That
// catches "mfplint -o a.go b.go", where the name of the output is missing.
func checkOutput(flag, name string) error {
	base := filepath.Base(name)
	if filepath.Ext(base) == ".go" || slices.Contains([]string{"go.mod", "go.sum", "go.work", "..."}, base) {
		return fmt.Errorf("-%s needs a file to write, and %s is source to lint", flag, name)
	}
	return rewrite.CheckTarget(name)
}

// stream returns the stream that the findings go to, or nil if they go to a file. By default text goes to standard
// error, as with go vet, and the formats that programs read go to standard output.
func (o *lintOptions) stream() *os.File {
	isText := o.format == "text" && !o.diff
	switch {
	case o.output == "" && isText:
		return os.Stderr
	case o.output == "" || o.output == "-":
		return os.Stdout
	}
	return nil
}

func (o *lintOptions) write(text []byte) error {
	stream := o.stream()
	if stream != nil {
		_, err := stream.Write(text)
		return err
	}
	return rewrite.WriteFile(o.output, text)
}

func (o *lintOptions) print(result *record.Result, files *output.Files) (err error) {
	var w bytes.Buffer
	switch o.format {
	case "json":
		err = output.JSON(&w, result.Findings)
	case "sarif":
		err = output.SARIF(&w, result, files, o.rules, Version())
	case "github":
		output.GitHub(&w, result, files, o.rules)
	case "gitlab":
		err = output.GitLab(&w, result.Findings, files, o.rules)
	default:
		onTerminal := isTerminal(o.stream())
		colour := onTerminal && os.Getenv("NO_COLOR") == ""
		output.Text(&w, result.Findings, files, output.Style{Excerpts: onTerminal, Colour: colour, Context: o.context})
	}
	if err != nil {
		return err
	}
	return o.write(w.Bytes())
}

func printMessages(result *record.Result, files *output.Files) {
	for _, message := range slices.Concat(result.Notices, result.Errors) {
		for line := range strings.SplitSeq(files.Shorten(message), "\n") {
			fmt.Fprintln(os.Stderr, output.Printable(line))
		}
	}
}

// printClosing prints the summary line for a terminal. It counts as fixable only what -fix would be allowed to write.
func printClosing(result *record.Result, s *filteredBatch) {
	fixable := 0
	for _, f := range result.Findings {
		if len(f.Fixes) == 0 {
			continue
		}
		file := f.Fixes[0].File
		if s.Owns(file) && s.Actual(file) == file {
			fixable++
		}
	}
	fmt.Fprintln(os.Stderr, output.Closing(result, s.known, fixable))
}

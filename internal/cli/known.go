package cli

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"

	"github.com/mfplint/mfplint/internal/cli/baseline"
	"github.com/mfplint/mfplint/internal/cli/batch"
	"github.com/mfplint/mfplint/internal/cli/output"
	"github.com/mfplint/mfplint/internal/cli/revision"
	"github.com/mfplint/mfplint/internal/cli/rewrite"
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/record"
)

// This file holds back the findings that a project already knows of: those in its baseline file, or in a git revision.

// knownOptions holds the flags that say which findings are already known, and so are not reported.
type knownOptions struct{ revision, baseline, writeBaseline string }

func (o *knownOptions) addFlags(flags *flag.FlagSet) {
	flags.StringVar(&o.revision, "new-from-rev", "", "report only what has come since the git revision `rev`")
	flags.StringVar(&o.baseline, "baseline", "",
		"report only what is not in the baseline `file`, or with off in spite of one")
	flags.StringVar(&o.writeBaseline, "write-baseline", "", "write the findings to `file` as a baseline")
}

// validate returns an error if the flags are empty or contradict each other, or if the baseline cannot be written.
func (o *knownOptions) validate(flags *flag.FlagSet) error {
	// An unset variable in a script should not quietly change what is reported.
	for _, name := range []string{"new-from-rev", "baseline", "write-baseline"} {
		if isGiven(flags, name) && flags.Lookup(name).Value.String() == "" {
			return fmt.Errorf("-%s has an empty value", name)
		}
	}
	if o.writeBaseline == "" {
		return nil
	}
	for _, name := range []string{"new-from-rev", "baseline", "fix", "diff"} {
		if isGiven(flags, name) {
			return fmt.Errorf("-write-baseline records all that is found, so it cannot go with -%s", name)
		}
	}
	if o.writeBaseline == "-" {
		return errors.New("-write-baseline needs a file, since the paths in it start from its folder")
	}
	if err := checkOutput("write-baseline", o.writeBaseline); err != nil {
		return err
	}
	return baseline.CheckReplaceable(o.writeBaseline)
}

// A filteredBatch is a batch whose results omit the findings that a baseline or a git revision already has.
type filteredBatch struct {
	*batch.Batch
	config   *driver.Config
	baseline *baseline.Baseline
	revision *revision.Revision
	known    int // the number of findings that the latest lint omitted
}

// newFilteredBatch reads the baseline and resolves the revision, so that they fail before anything is linted. The
// caller sets the Batch field.
func (o *knownOptions) newFilteredBatch(config *driver.Config) (s *filteredBatch, err error) {
	s = &filteredBatch{config: config}
	isUsed := o.baseline != "" && o.baseline != "off"
	if isUsed && o.writeBaseline == "" {
		s.baseline, err = baseline.Read(o.baseline)
	}
	if o.revision != "" && err == nil {
		s.revision, err = revision.Find(config.Dir, o.revision)
	}
	return s, err
}

// start lints for the first time. The findings determine how much of the revision must be linted too.
func (s *filteredBatch) start() (*record.Result, error) {
	result := s.Batch.Lint(nil)
	if s.revision != nil {
		if err := s.revision.Lint(s.Batch, result.Findings); err != nil {
			return nil, err
		}
	}
	return s.filter(result), nil
}

// Lint is like [batch.Batch.Lint], but omits the known findings.
func (s *filteredBatch) Lint(edited map[string][]byte) *record.Result {
	return s.filter(s.Batch.Lint(edited))
}

// filter removes the known findings from result. The revision and the baseline each see all the findings, since each
// matches them one to one with its own.
func (s *filteredBatch) filter(result *record.Result) *record.Result {
	all := len(result.Findings)
	unlisted := &record.Result{Findings: slices.Clone(result.Findings), Files: result.Files}
	if s.revision != nil {
		s.revision.Filter(result)
	}
	if s.baseline != nil {
		stale := s.baseline.Filter(unlisted, s.runs)
		if stale > 0 {
			notice := "mfplint: note: the baseline has " + output.Count(stale, "stale entry") +
				"; -write-baseline drops what is no longer found"
			result.Notices = append(result.Notices, notice)
		}
		isUnlisted := map[string]bool{}
		for _, f := range unlisted.Findings {
			isUnlisted[f.Fingerprint] = true
		}
		result.Findings = slices.DeleteFunc(result.Findings, func(f record.Finding) bool {
			return !isUnlisted[f.Fingerprint]
		})
	}
	s.known = all - len(result.Findings)
	return result
}

// runs reports whether check is enabled for file. It is also true of a check that no longer exists, so that baseline
// entries for that check count as stale.
func (s *filteredBatch) runs(file, check string) bool {
	named := s.config.Suite.Named(check)
	return named == nil || slices.ContainsFunc(named[0].Passes, func(pass string) bool {
		return s.config.ChecksFor(file).Enabled(pass, check)
	})
}

// recordBaseline writes the baseline. No finding is new after that, so it removes them from result and counts them in
// s.known.
func (o *knownOptions) recordBaseline(result *record.Result, s *filteredBatch) error {
	if len(result.Errors) > 0 {
		return fmt.Errorf("%s was not written, since the errors may hide findings", o.writeBaseline)
	}
	text, err := baseline.Format(o.writeBaseline, result.Findings)
	if err == nil {
		err = rewrite.WriteFile(o.writeBaseline, text)
	}
	if err == nil {
		fmt.Fprintf(os.Stderr, "mfplint: wrote %s to %s\n",
			output.Count(len(result.Findings), "finding"), output.Printable(o.writeBaseline))
		s.known = len(result.Findings)
		result.Findings = nil
	}
	return err
}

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

// knownOptions say which findings are old.
type knownOptions struct{ revision, baseline, writeBaseline string }

func (o *knownOptions) addFlags(flags *flag.FlagSet) {
	flags.StringVar(&o.revision, "new-from-rev", "", "report only what has come since the git revision `rev`")
	flags.StringVar(&o.baseline, "baseline", "", "report only what is not in the baseline `file`, or with off in spite of one")
	flags.StringVar(&o.writeBaseline, "write-baseline", "", "write the findings to `file` as a baseline")
}

func (o *knownOptions) check(flags *flag.FlagSet) error {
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

// A sieve is a batch without its old findings.
type sieve struct {
	*batch.Batch
	config   *driver.Config
	baseline *baseline.Baseline
	revision *revision.Revision
	known    int // how many the latest lint held back
}

// newSieve does all that can fail before anything is linted.
func (o *knownOptions) newSieve(config *driver.Config) (s *sieve, err error) {
	s = &sieve{config: config}
	if isUsed := o.baseline != "" && o.baseline != "off"; isUsed && o.writeBaseline == "" {
		s.baseline, err = baseline.Read(o.baseline)
	}
	if o.revision != "" && err == nil {
		s.revision, err = revision.Find(config.Dir, o.revision)
	}
	return s, err
}

// start lints for the first time, which shows how much of the revision is needed.
func (s *sieve) start() (*record.Result, error) {
	result := s.Batch.Lint(nil)
	if s.revision != nil {
		if err := s.revision.Lint(s.Batch, result.Findings); err != nil {
			return nil, err
		}
	}
	return s.sift(result), nil
}

func (s *sieve) Lint(edited map[string][]byte) *record.Result { return s.sift(s.Batch.Lint(edited)) }

// sift shows both filters all the findings, since each pairs them off with its own.
func (s *sieve) sift(result *record.Result) *record.Result {
	all := len(result.Findings)
	unlisted := &record.Result{Findings: slices.Clone(result.Findings), Files: result.Files}
	if s.revision != nil {
		s.revision.Filter(result)
	}
	if s.baseline != nil {
		if stale := s.baseline.Filter(unlisted, s.runs); stale > 0 {
			result.Notices = append(result.Notices, "mfplint: note: the baseline has "+output.Count(stale, "stale entry")+"; -write-baseline drops what is no longer found")
		}
		isUnlisted := map[string]bool{}
		for _, f := range unlisted.Findings {
			isUnlisted[f.Fingerprint] = true
		}
		result.Findings = slices.DeleteFunc(result.Findings, func(f record.Finding) bool { return !isUnlisted[f.Fingerprint] })
	}
	s.known = all - len(result.Findings)
	return result
}

// runs is also true of a check that no longer exists.
func (s *sieve) runs(file, check string) bool {
	named := s.config.Suite.Named(check)
	return named == nil || slices.ContainsFunc(named[0].Passes, func(pass string) bool { return s.config.ChecksFor(file).Enabled(pass, check) })
}

// record writes the baseline, after which no finding is new.
func (o *knownOptions) record(result *record.Result, s *sieve) error {
	if len(result.Errors) > 0 {
		return fmt.Errorf("%s was not written, since the errors may hide findings", o.writeBaseline)
	}
	text, err := baseline.Format(o.writeBaseline, result.Findings)
	if err == nil {
		err = rewrite.WriteFile(o.writeBaseline, text)
	}
	if err == nil {
		fmt.Fprintf(os.Stderr, "mfplint: wrote %s to %s\n", output.Count(len(result.Findings), "finding"), output.Printable(o.writeBaseline))
		s.known = len(result.Findings)
		result.Findings = nil
	}
	return err
}

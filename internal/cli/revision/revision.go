// Package revision tells new findings from those that a git revision already had.
//
// It lints the revision through an overlay of the files that differ. So the work
// tree and index stay as they are, and the packages that have not changed come from the cache.
package revision

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/mfplint/mfplint/internal/cli/batch"
	"github.com/mfplint/mfplint/internal/driver/record"
)

// A Revision is a commit of the repository around the working folder.
type Revision struct {
	name, commit, root string

	// These are set by [Revision.Lint].
	result   *record.Result
	replaced map[string][]byte // the old text of each Go file that differs; nil if there was none
}

// Find resolves a name such as origin/main.
func Find(dir, name string) (*Revision, error) {
	if batch.UsesPackagesDriver() {
		return nil, errors.New("-new-from-rev needs the go command to list the packages; " +
			"with a GOPACKAGESDRIVER, use -baseline")
	}
	root, err := gitLine(dir, "rev-parse", "--show-toplevel")
	if errors.Is(err, exec.ErrNotFound) {
		return nil, errors.New("-new-from-rev needs git on the PATH")
	} else if err != nil {
		return nil, fmt.Errorf("-new-from-rev needs a git work tree: %w", err)
	}
	commit, err := gitLine(dir, "rev-parse", "--verify", "--quiet", "--end-of-options", name+"^{commit}")
	if err != nil {
		advice := "check its name, or fetch it"
		shallow, _ := gitLine(dir, "rev-parse", "--is-shallow-repository")
		if shallow == "true" {
			advice = "this clone is shallow, so fetch it first (with actions/checkout, set fetch-depth: 0)"
		}
		return nil, fmt.Errorf("unknown revision %q: %s", name, advice)
	}
	return &Revision{name: name, commit: commit, root: record.RealPath(filepath.FromSlash(root))}, nil
}

// Lint lints the revision, but only the packages from which the findings can have come. Those are the findings of now,
// the batch for the work tree.
func (r *Revision) Lint(now *batch.Batch, findings []record.Finding) error {
	r.result = &record.Result{}
	r.replaced = map[string][]byte{}
	if len(findings) == 0 {
		return nil
	}
	scratch, err := os.MkdirTemp("", "mfplint-revision-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	overlay, err := r.overlay(scratch)
	if err != nil {
		return fmt.Errorf("reading the revision %s: %w", r.name, err)
	}
	var files []string
	for _, f := range findings {
		files = append(files, f.File)
	}
	for file, actual := range overlay {
		if filepath.Ext(file) != ".go" {
			continue
		}
		r.replaced[file], _ = os.ReadFile(actual)
		// Code may have moved out of any file that has lost a function.
		if r.hasLostFunction(file) {
			files = append(files, file)
		}
	}
	then, err := now.Under(overlay, files, scratch)
	if err != nil {
		return err
	}
	r.result = then.Lint(nil)
	return nil
}

// hasLostFunction reports whether the revision's version of file declares a function that the current version lacks.
func (r *Revision) hasLostFunction(file string) bool {
	before := parseVersion(r.replaced[file])
	after := parseVersion(read(file))
	for name := range before.words {
		if after.words[name] == nil {
			return true
		}
	}
	return false
}

// read returns the current text of file, or nil if it is gone.
func read(file string) []byte {
	text, _ := record.ReadFile(file)
	return text
}

// oldText returns the text of file in the revision, or nil if it did not exist.
func (r *Revision) oldText(file string) []byte {
	if text, differs := r.replaced[file]; differs {
		return text
	}
	return read(file)
}

// Filter removes from result the findings that the revision had too. It adds a notice if errors in the revision may
// make old findings look new. [Revision.Lint] must have been called.
func (r *Revision) Filter(result *record.Result) {
	fresh := r.unmatched(result.Findings)
	result.Findings = fresh
	isUnknown := func(f record.Finding) bool { return !r.result.Files[f.File] && r.oldText(f.File) != nil }
	if len(r.result.Errors) > 0 && slices.ContainsFunc(fresh, isUnknown) {
		result.Notices = append(result.Notices, fmt.Sprintf(
			"mfplint: note: some code could not be linted at %s, so all its findings count as new: %s",
			r.name, r.result.Errors[0]))
	}
}

// Package baseline stores the findings that a project has accepted for now, and holds them back in later runs.
package baseline

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// A Baseline is a set of findings, by fingerprint.
type Baseline struct {
	dir     string // the folder to which the file names are relative
	entries []entry
}

// An entry is one finding. Only the fingerprint is matched; the file and check say whether a run could have reported
// it.
type entry struct {
	file, function, check, fingerprint, code string
}

// folderOf returns the absolute folder of the named file, without symbolic links.
func folderOf(name string) (string, error) {
	dir, err := filepath.Abs(filepath.Dir(name))
	return record.RealPath(dir), err
}

// Filter removes the findings of the baseline from result.
//
// It counts the stale entries: those without a finding although their check ran on their file, or whose file is gone.
// runs reports whether a check is enabled for a file.
func (b *Baseline) Filter(result *record.Result, runs func(file, check string) bool) (stale int) {
	listed := map[string]bool{}
	found := map[string]bool{}
	for _, e := range b.entries {
		listed[e.fingerprint] = true
	}
	result.Findings = slices.DeleteFunc(result.Findings, func(f record.Finding) bool {
		if listed[f.Fingerprint] {
			found[f.Fingerprint] = true
		}
		return listed[f.Fingerprint]
	})
	for _, e := range b.entries {
		if found[e.fingerprint] {
			continue
		}
		file := filepath.Join(b.dir, filepath.FromSlash(e.file))
		_, err := os.Stat(file)
		if errors.Is(err, fs.ErrNotExist) || result.Files[file] && runs(file, e.check) {
			stale++
		}
	}
	return stale
}

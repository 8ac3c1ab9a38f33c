// Package rewrite applies fixes to source files. A file is replaced whole or not at all.
package rewrite

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/format"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/mfplint/mfplint/internal/driver"
)

// A Change is the new text of one file.
type Change struct {
	File     string
	Old, New []byte
	Fixes    int
}

var errChanged = errors.New("it has changed since it was read; run mfplint again")

// Plan works out the changes. A fix that overlaps an earlier one is left for another run.
func Plan(findings []driver.Finding) (changes []Change, errs []error) {
	byFile := map[string][]driver.Fix{}
	for _, f := range findings {
		if len(f.Fixes) > 0 {
			byFile[f.Fixes[0].File] = append(byFile[f.Fixes[0].File], f.Fixes[0])
		}
	}
	for _, file := range slices.Sorted(maps.Keys(byFile)) {
		if change, err := plan(file, byFile[file]); err != nil {
			errs = append(errs, fmt.Errorf("%s: not fixed: %w", file, err))
		} else {
			changes = append(changes, change)
		}
	}
	return changes, errs
}

func plan(file string, fixes []driver.Fix) (change Change, err error) {
	change.File = file
	if change.Old, err = os.ReadFile(file); err != nil {
		return change, err
	}
	var edits []driver.Edit
	hash := sha256.Sum256(change.Old)
	for _, fix := range fixes {
		if fix.Hash != hash {
			return change, errChanged
		}
		if !slices.ContainsFunc(fix.Edits, func(a driver.Edit) bool {
			return slices.ContainsFunc(edits, func(b driver.Edit) bool { return a.Start < b.End && b.Start < a.End || a == b })
		}) {
			edits, change.Fixes = append(edits, fix.Edits...), change.Fixes+1
		}
	}
	slices.SortStableFunc(edits, func(a, b driver.Edit) int { return a.Start - b.Start })
	done := 0
	for _, edit := range edits {
		change.New = append(append(change.New, change.Old[done:edit.Start]...), edit.New...)
		done = edit.End
	}
	change.New = append(change.New, change.Old[done:]...)

	tidy, err := formatted(change.New)
	if err != nil {
		return change, fmt.Errorf("internal error: the result would not parse: %w", err)
	}
	if before, _ := formatted(change.Old); bytes.Equal(before, change.Old) {
		change.New = tidy
	}
	return change, nil
}

// formatted is gofmt, except that it keeps a byte-order mark and CRLF line endings.
func formatted(text []byte) ([]byte, error) {
	body := bytes.TrimPrefix(text, []byte("\ufeff"))
	tidy, err := format.Source(body)
	if bytes.Contains(body, []byte("\r\n")) {
		tidy = bytes.ReplaceAll(tidy, []byte("\n"), []byte("\r\n"))
	}
	return slices.Concat(text[:len(text)-len(body)], tidy), err
}

// Write replaces the file atomically and keeps its mode. A symbolic link stays one.
func (c Change) Write() error {
	if err := c.write(); err != nil {
		return fmt.Errorf("%s: not fixed: %w", c.File, err)
	}
	return nil
}

func (c Change) write() error {
	path, err := filepath.EvalSymlinks(c.File)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	// The go command ignores a name that starts with a dot, should a killed run leave it.
	temporary, err := os.CreateTemp(filepath.Dir(path), ".mfplint-*")
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name())
	_, err = temporary.Write(c.New)
	if err := errors.Join(err, temporary.Chmod(info.Mode()), temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	if current, err := os.ReadFile(path); err != nil {
		return err
	} else if !bytes.Equal(current, c.Old) {
		return errChanged
	}
	return os.Rename(temporary.Name(), path)
}

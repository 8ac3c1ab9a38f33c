package rewrite

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// This file writes mfplint's own output files, such as a report or a baseline.

// CheckTarget says why [WriteFile] would fail, if that can be seen before the work is done.
func CheckTarget(name string) error {
	info, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(name)); err != nil {
			return cannotWrite(name, fmt.Errorf("there is no folder %s", filepath.Dir(name)))
		}
		return nil
	case err != nil:
		return cannotWrite(name, err)
	case info.IsDir():
		return cannotWrite(name, errors.New("it is a folder"))
	case info.Mode().IsRegular():
		return cannotWrite(name, checkWritable(name))
	}
	return nil
}

// WriteFile creates or replaces the named file. A regular file gets all of the text or none of it.
func WriteFile(name string, text []byte) error {
	info, err := os.Stat(name)
	if err != nil {
		return cannotWrite(name, create(name, text))
	}
	// /dev/stdout may lead to a regular file that the shell has open, which must not be replaced.
	if !info.Mode().IsRegular() || strings.HasPrefix(name, "/dev/") {
		return cannotWrite(name, os.WriteFile(name, text, 0o666))
	}
	old, err := os.ReadFile(name)
	if err == nil {
		err = Change{File: name, Old: old, New: text}.write()
	}
	return cannotWrite(name, err)
}

// create writes a new file atomically. It avoids os.CreateTemp, whose files only their owner can read.
func create(name string, text []byte) error {
	draft := filepath.Join(filepath.Dir(name), ".mfplint-"+rand.Text())
	defer os.Remove(draft)
	if err := os.WriteFile(draft, text, 0o666); err != nil {
		return err
	}
	return os.Rename(draft, name)
}

// cannotWrite words err as a failure to write the named file. It returns nil if err is nil.
func cannotWrite(name string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}

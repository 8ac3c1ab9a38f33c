package rewrite

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// This file replaces the text of an existing file, so that a failure leaves the old text in place.

var errReadOnly = errors.New("it is read-only")

// checkWritable returns an error if the file at path cannot be written. It checks the mode too, since root can open a
// read-only file for writing.
func checkWritable(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.Mode().Perm()&0o222 == 0 { // nobody has the right to write
		return errReadOnly
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrPermission) {
		return errReadOnly
	} else if err != nil {
		return err
	}
	return file.Close()
}

// write changes the text of the file, and keeps its mode, owner and links. It does so atomically where a new file can
// take the place of the old one. It fails if the file no longer holds c.Old.
func (c Change) write() error {
	path, err := filepath.EvalSymlinks(c.File)
	if err != nil {
		return err
	}
	if err := checkWritable(path); err != nil {
		return err
	}
	replacement, err := c.writeReplacement(path)
	if err != nil {
		return err
	}
	if replacement != "" {
		defer os.Remove(replacement)
	}
	current, err := os.ReadFile(path)
	switch {
	case err != nil:
		return err
	case bytes.Equal(current, c.New): // it was fixed under another name
		return nil
	case !bytes.Equal(current, c.Old):
		return errChanged
	case replacement == "":
		return c.writeInPlace(path)
	}
	return os.Rename(replacement, path)
}

// writeReplacement writes the new text to a temporary file beside path, and returns its name. The name is empty if the
// folder is not writable, or if a new file cannot have the owner and links of the old file.
func (c Change) writeReplacement(path string) (name string, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	// The go command ignores a name that starts with a dot, should a killed run leave it.
	file, err := os.CreateTemp(filepath.Dir(path), ".mfplint-*")
	if errors.Is(err, fs.ErrPermission) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	if ok := takeOver(file, info); !ok {
		return "", errors.Join(file.Close(), os.Remove(file.Name()))
	}
	_, err = file.Write(c.New)
	if err := errors.Join(err, file.Chmod(info.Mode()), file.Sync(), file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(file.Name()))
	}
	return file.Name(), nil
}

// writeInPlace overwrites the file at path, and restores the old text if that fails. Restoring needs no new disk space,
// as the file is truncated last.
func (c Change) writeInPlace(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	overwrite := func(text []byte) error {
		if _, err := file.WriteAt(text, 0); err != nil {
			return err
		}
		return errors.Join(file.Truncate(int64(len(text))), file.Sync())
	}
	if err = overwrite(c.New); err != nil {
		err = errors.Join(err, overwrite(c.Old))
	}
	return errors.Join(err, file.Close())
}

package rewrite

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

var errReadOnly = errors.New("it is read-only")

// checkWritable also goes by the mode, which does not stop root.
func checkWritable(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.Mode().Perm()&0o222 == 0 {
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

// write changes the text of the file, and keeps its mode, owner and links. It
// does so atomically where a new file can take the place of the old one.
func (c Change) write() error {
	path, err := filepath.EvalSymlinks(c.File)
	if err != nil {
		return err
	}
	if err := checkWritable(path); err != nil {
		return err
	}
	successor, err := c.writeSuccessor(path)
	if err != nil {
		return err
	}
	if successor != "" {
		defer os.Remove(successor)
	}
	switch current, err := os.ReadFile(path); {
	case err != nil:
		return err
	case bytes.Equal(current, c.New): // it was fixed under another name
		return nil
	case !bytes.Equal(current, c.Old):
		return errChanged
	case successor == "":
		return c.writeInPlace(path)
	}
	return os.Rename(successor, path)
}

// writeSuccessor writes the new text beside path, and returns the name of that
// file. The name is empty if no new file can be all that the old one is.
func (c Change) writeSuccessor(path string) (name string, err error) {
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
	if !takeOver(file, info) {
		return "", errors.Join(file.Close(), os.Remove(file.Name()))
	}
	_, err = file.Write(c.New)
	if err := errors.Join(err, file.Chmod(info.Mode()), file.Sync(), file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(file.Name()))
	}
	return file.Name(), nil
}

// writeInPlace puts the old text back if it fails. That needs no new space, as the file is cut short last.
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

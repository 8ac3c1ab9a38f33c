package record

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// ReadFile reads a file of settings. It refuses a pipe or device, which might never end.
func ReadFile(name string) ([]byte, error) {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot read %s: it is not a regular file", name)
	}
	text, err := os.ReadFile(name)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", name, cause.Err)
	}
	return text, err
}

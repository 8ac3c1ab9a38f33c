package sham

import "errors"

// This file stands in for package os. It touches no real file: the next input of the run, which [Choose] returns,
// decides whether a call fails.

// A File stands in for os.File. Like that, it allows a nil receiver.
type File struct {
	openLine int // the line that opened the file
	isClosed bool
}

// FileInfo is an interface, so that a method of a nil one panics.
type FileInfo interface {
	Size() int64
	IsDir() bool
}

type info struct{}

func (info) Size() int64 { return 0 }
func (info) IsDir() bool { return Choose(2) == 1 }

// These are the errors with which calls fail.
var (
	ErrNotExist   = errors.New("no such file")
	ErrPermission = errors.New("not allowed")
)

// systemCall returns nil or one of the errors, as the next input decides.
func systemCall() error { return []error{nil, ErrNotExist, ErrPermission}[Choose(3)] }

// Open returns a new file or an error, as the next input decides. The run remembers the file, to see if it is closed.
func Open(string) (*File, error) {
	if err := systemCall(); err != nil {
		return nil, err
	}
	f := &File{openLine: currentLine()}
	run.files = append(run.files, f)
	return f, nil
}

// Stat returns a FileInfo or an error, as the next input decides.
func Stat(string) (FileInfo, error) {
	if err := systemCall(); err != nil {
		return nil, err
	}
	return info{}, nil
}

// Sync succeeds or fails, as the next input decides.
func (*File) Sync() error { return systemCall() }

// Close never fails.
func (f *File) Close() error {
	if f != nil {
		f.isClosed = true
	}
	return nil
}

package sham

import "errors"

// A File allows a nil receiver, as that of package os does.
type File struct {
	since    int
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

// These are how calls fail.
var (
	ErrNotExist   = errors.New("no such file")
	ErrPermission = errors.New("not allowed")
)

func systemCall() error { return []error{nil, ErrNotExist, ErrPermission}[Choose(3)] }

// Open fails by an input.
func Open(string) (*File, error) {
	if err := systemCall(); err != nil {
		return nil, err
	}
	f := &File{since: currentLine()}
	run.files = append(run.files, f)
	return f, nil
}

// Stat fails by an input.
func Stat(string) (FileInfo, error) {
	if err := systemCall(); err != nil {
		return nil, err
	}
	return info{}, nil
}

// Sync fails by an input.
func (*File) Sync() error { return systemCall() }

// Close never fails.
func (f *File) Close() error {
	if f != nil {
		f.isClosed = true
	}
	return nil
}

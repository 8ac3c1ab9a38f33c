package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A tree is a folder of Go source in which faults may be planted.
type tree struct {
	dir     string
	env     []string // added to the environment of this process
	pattern string   // the packages to lint, for the go command in dir
}

// copyLibrary makes a GOROOT at root that has its own copy of the standard library's source, and links to the rest.
// It leaves out cmd, the tests and their data, which are not linted.
func copyLibrary(root string) (tree, error) {
	printed, err := output(exec.Command("go", "env", "GOROOT"))
	if err != nil {
		return tree{}, err
	}
	original := string(bytes.TrimSpace(printed))
	source := os.DirFS(filepath.Join(original, "src"))
	// Without cgo, the files that are linted are the files that are on disk.
	env := []string{"GOROOT=" + root, "CGO_ENABLED=0", "GOWORK=off", "GOTOOLCHAIN=local"}
	t := tree{filepath.Join(root, "src"), env, "std"}
	err = fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name == "cmd" || entry.Name() == "testdata"):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(t.dir, name), 0o777)
		case strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(source, name)
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(t.dir, name), text, 0o666)
	})
	for _, name := range []string{"VERSION", "go.env", "bin", "lib", "pkg"} {
		err = errors.Join(err, os.Symlink(filepath.Join(original, name), filepath.Join(root, name)))
	}
	return t, err
}

// output runs cmd, and returns its standard output. If it fails, the error includes its standard error.
func output(cmd *exec.Cmd) ([]byte, error) {
	var complaints strings.Builder
	cmd.Stderr = &complaints
	printed, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%.4000s", cmd, err, complaints.String())
	}
	return printed, nil
}

// Package gopls builds a gopls that has the suite compiled in, since gopls loads no plugins.
package gopls

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	"golang.org/x/mod/modfile"
)

const (
	// Version is the gopls that is built. Later versions need Go 1.27.
	Version = "v0.23.0"

	goplsModule = "golang.org/x/tools/gopls"
	toolsModule = "golang.org/x/tools"
	ownModule   = "github.com/mfplint/mfplint"
)

// A Build says what to build. Exactly one of Clone and Release is set.
type Build struct {
	Output  string
	Clone   string // a folder that holds mfplint's source
	Release string // or else the version of mfplint to download

	Checks    string
	Generated bool
	Strict    bool
	NoReturn  string
	Log       io.Writer // gets what the go command prints
}

// FindClone returns the root of the clone of mfplint that dir is in.
func FindClone(dir string) (string, bool) {
	dir, err := filepath.Abs(dir)
	for ; err == nil; dir = filepath.Dir(dir) {
		if text, err := os.ReadFile(filepath.Join(dir, "go.mod")); err == nil && modfile.ModulePath(text) == ownModule {
			return dir, true
		}
		if dir == filepath.Dir(dir) {
			break
		}
	}
	return "", false
}

// registration is the format of the file that is added to gopls to register the analyzers.
const registration = `package settings

import "` + ownModule + `"

func init() {
	analyzers, err := mfplint.New(mfplint.Options{Checks: %q, Generated: %t, Strict: %t, NoReturn: %q})
	if err != nil {
		panic(err)
	}
	for _, a := range analyzers {
		AllAnalyzers = append(AllAnalyzers, &Analyzer{analyzer: a})
	}
}
`

// Run adds one file to a copy of gopls, and builds the copy. An overlay would not do, since the go command refuses one
// inside the module cache.
func (b Build) Run() error {
	output, err := filepath.Abs(b.Output)
	if err != nil {
		return err
	}
	work, err := os.MkdirTemp("", "mfplint-gopls-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)

	listing, err := b.goCommand(work, "mod", "download", "-json", goplsModule+"@"+Version)
	var module struct{ Dir, Error string }
	_ = json.Unmarshal(listing, &module)
	if module.Error != "" {
		err = errors.New(module.Error)
	}
	if err != nil {
		return fmt.Errorf("downloading gopls %s: %w", Version, err)
	}
	root := filepath.Join(work, "gopls")
	if err := os.CopyFS(root, os.DirFS(module.Dir)); err != nil {
		return err
	}
	added := fmt.Appendf(nil, registration, b.Checks, b.Generated, b.Strict, b.NoReturn)
	writeErr := os.WriteFile(filepath.Join(root, "internal", "settings", "mfplint.go"), added, 0o666)
	requireErr := b.require(filepath.Join(root, "go.mod"))
	if err := errors.Join(writeErr, requireErr); err != nil {
		return err
	}
	// -trimpath lets the build cache serve a later build, which is in another temporary folder.
	_, err = b.goCommand(root, "build", "-mod=mod", "-trimpath", "-buildvcs=false",
		"-ldflags=-X main.version="+Version+"+mfplint", "-o", output, ".")
	if err != nil {
		return fmt.Errorf("building gopls: %w", err)
	}
	return nil
}

// require adds mfplint to gopls's go.mod, and pins the x/tools whose internal packages gopls is written against.
func (b Build) require(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	file, err := modfile.Parse(path, text, nil)
	if err != nil {
		return err
	}
	for _, required := range file.Require {
		if required.Mod.Path == toolsModule {
			err = errors.Join(err, file.AddReplace(toolsModule, "", toolsModule, required.Mod.Version))
		}
	}
	if b.Clone != "" {
		err = errors.Join(err, file.AddRequire(ownModule, "v0.0.0"), file.AddReplace(ownModule, "", b.Clone, ""))
	} else {
		err = errors.Join(err, file.AddRequire(ownModule, b.Release))
	}
	if err != nil {
		return err
	}
	return os.WriteFile(path, modfile.Format(file.Syntax), 0o666)
}

func (b Build) goCommand(dir string, args ...string) ([]byte, error) {
	var stdout bytes.Buffer
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	cmd.Stdout = &stdout
	cmd.Stderr = b.Log
	cmd.Env = append(cmd.Environ(), "GOWORK=off")
	if err := cmd.Run(); err != nil {
		return stdout.Bytes(), fmt.Errorf("go %s: %w", args[0], err)
	}
	return stdout.Bytes(), nil
}

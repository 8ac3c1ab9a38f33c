// Package integration tests mfplint against the real programs that host it.
package integration

import (
	"errors"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

// root is the clone, bin a folder for what the tests build, and mfplint the command there.
var root, bin, mfplint string

func TestMain(m *testing.M) {
	var err error
	if root, err = filepath.Abs(".."); err == nil {
		bin, err = os.MkdirTemp("", "mfplint-integration-")
	}
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(bin)
	mfplint = filepath.Join(bin, "mfplint")
	build := exec.Command("go", "build", "-C", root, "-o", mfplint, "./cmd/mfplint")
	if output, err := build.CombinedOutput(); err != nil {
		log.Fatalf("%v\n%s", err, output)
	}
	os.Setenv("MFPLINT_CACHE", filepath.Join(bin, "cache"))
	m.Run()
}

// A shell runs commands in a folder with extra environment variables.
type shell struct {
	t   *testing.T
	dir string
	env []string
}

// module returns a shell in a new module with the given files.
func module(t *testing.T, files map[string]string) shell {
	sh := shell{t: t, dir: t.TempDir()}
	sh.write("go.mod", "module example.com/m\n\ngo 1.26\n")
	for name, text := range files {
		sh.write(name, text)
	}
	return sh
}

func (sh shell) write(name, text string) {
	sh.t.Helper()
	path := filepath.Join(sh.dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		sh.t.Fatal(err)
	}
}

func (sh shell) read(name string) string {
	sh.t.Helper()
	text, err := os.ReadFile(filepath.Join(sh.dir, name))
	if err != nil {
		sh.t.Fatal(err)
	}
	return string(text)
}

func (sh shell) command(args ...string) *exec.Cmd {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = sh.dir
	cmd.Env = append(cmd.Environ(), sh.env...)
	return cmd
}

// run checks the exit code of a command, and returns all that it printed.
func (sh shell) run(code int, args ...string) string {
	sh.t.Helper()
	cmd := sh.command(args...)
	output, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited || cmd.ProcessState.ExitCode() != code {
		sh.t.Fatalf("%s: %v, want exit code %d\n%s", args, err, code, output)
	}
	return string(output)
}

func expect(t *testing.T, text, pattern string, count int) {
	t.Helper()
	if got := len(regexp.MustCompile("(?m)"+pattern).FindAllString(text, -1)); got != count {
		t.Errorf("%#q matches %d times, want %d, in:\n%.4000s", pattern, got, count, text)
	}
}

const deadStore = `package m

func F(load func() int) int {
	n := 5
	n = load()
	return n
}
`

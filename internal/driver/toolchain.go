package driver

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// This file runs the go command, and words what goes wrong with it.

// goEnv returns the named variables of go env, or all of them if none is named, which also runs the C compiler.
// It returns nil on failure: a GOPACKAGESDRIVER can do without the go command, and any other cause will show when
// the packages are listed.
func (c *Config) goEnv(names ...string) (env map[string]string) {
	if output, err := c.goCommand(append([]string{"env", "-json"}, names...)...); err == nil {
		_ = json.Unmarshal(output, &env)
	}
	return env
}

// ModuleCache returns the folder of the module cache.
func (c *Config) ModuleCache() string { return c.goEnv("GOMODCACHE")["GOMODCACHE"] }

func (c *Config) goCommand(args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = c.Dir
	cmd.Env = c.Env
	if c.Env != nil && filepath.IsAbs(c.Dir) { // so that the go command names files as the caller does
		cmd.Env = append(slices.Clip(c.Env), "PWD="+c.Dir)
	}
	return cmd.Output()
}

// listingError takes the cause out of go/packages' description of a process that failed.
func listingError(err error) error {
	process, stderr, described := strings.Cut(err.Error(), "stderr: ")
	stderr = strings.TrimSpace(stderr)
	if stderr != "" {
		return errors.New(stderr)
	}
	_, lookErr := exec.LookPath("go")
	switch {
	case described && lookErr != nil:
		return fmt.Errorf("the go command lists the packages, so Go must be installed and on the PATH: %w", lookErr)
	case described:
		process = strings.TrimSuffix(strings.TrimPrefix(process, "err: "), ": ")
	}
	return fmt.Errorf("listing the packages: %s", strings.TrimSpace(process))
}

// outdated advises to reinstall if the build is for a later Go than mfplint's
// own type checker knows. Otherwise it is empty.
func (p *Program) outdated() string {
	built := release(runtime.Version())
	needed := release(p.env["GOVERSION"])
	for _, u := range p.units {
		if language := languageVersion(u); version.Compare(language, needed) > 0 {
			needed = language
		}
	}
	if !version.IsValid(built) || version.Compare(version.Lang(needed), version.Lang(built)) <= 0 {
		return ""
	}
	const advice = "this mfplint was built with %s, and may not understand code for %s; reinstall it with that Go"
	return fmt.Sprintf(advice, built, needed)
}

// release takes the Go version out of a description such as "devel go1.27-abcdef".
func release(description string) string {
	for word := range strings.FieldsSeq(description) {
		if version.IsValid(word) {
			return word
		}
	}
	return ""
}

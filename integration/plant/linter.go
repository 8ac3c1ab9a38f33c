package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
)

// A linter is a build of mfplint with a cache of its own.
type linter struct {
	path, cache string
	isOptIn     map[string]bool // the checks that are off by default
}

// A finding identifies a diagnostic. It leaves out the column and the message, which a fault nearby can change.
type finding struct {
	file  string
	line  int
	check string
}

var (
	optInCheck = regexp.MustCompile(`(?m)^ +(\w+) .*\(opt-in`) // a line of "mfplint help"
	position   = regexp.MustCompile(`^(.*):(\d+):\d+$`)        // file:line:column
)

// buildLinter builds mfplint from its repository at clone into the folder work, and asks it which checks are opt-in.
func buildLinter(clone, work string) (linter, error) {
	l := linter{filepath.Join(work, "mfplint.exe"), filepath.Join(work, "cache"), map[string]bool{}}
	if _, err := output(exec.Command("go", "build", "-C", clone, "-o", l.path, "./cmd/mfplint")); err != nil {
		return l, err
	}
	help, err := output(exec.Command(l.path, "help"))
	for _, match := range optInCheck.FindAllStringSubmatch(string(help), -1) {
		l.isOptIn[match[1]] = true
	}
	if err == nil && len(l.isOptIn) == 0 {
		err = errors.New("mfplint help marks no check as opt-in")
	}
	return l, err
}

// lint runs every check on t, without its tests, and returns the set of findings. It fails if t does not type-check.
func (l linter) lint(t tree) (map[finding]bool, error) {
	cmd := exec.Command(l.path, "-json", "-test=false", "-checks=all", t.pattern)
	cmd.Dir = t.dir
	cmd.Env = append(append(cmd.Environ(), t.env...), "MFPLINT_CACHE="+l.cache)
	printed, err := output(cmd)
	if err != nil {
		return nil, err
	}
	var byPackage map[string]map[string][]struct{ Category, Posn string }
	if err := json.Unmarshal(printed, &byPackage); err != nil {
		return nil, err
	}
	findings := map[finding]bool{}
	for _, byPass := range byPackage {
		for _, diagnostics := range byPass {
			for _, d := range diagnostics {
				match := position.FindStringSubmatch(d.Posn)
				if match == nil {
					return nil, fmt.Errorf("a finding of %s has the position %q", d.Category, d.Posn)
				}
				line, _ := strconv.Atoi(match[2])
				findings[finding{match[1], line, d.Category}] = true
			}
		}
	}
	return findings, nil
}

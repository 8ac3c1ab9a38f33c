package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// Each of these programs would contradict a careless finding or fix when it runs.
const programs = "../../testdata/programs"

func TestProgramsGetNoUntrueFinding(t *testing.T) {
	t.Parallel()
	position := regexp.MustCompile(`^(\S+\.go):(\d+):\d+: `)
	output := lintPrograms(t, programs)
	allowed := 0
	for line := range strings.Lines(output) {
		match := position.FindStringSubmatch(line)
		if match == nil {
			t.Errorf("unexpected output: %s", line)
			continue
		}
		text, err := os.ReadFile(filepath.Join(programs, match[1]))
		if err != nil {
			t.Fatal(err)
		}
		number, _ := strconv.Atoi(match[2])
		if strings.HasSuffix(strings.Split(string(text), "\n")[number-1], "// optional") {
			allowed++
		} else {
			t.Errorf("untrue: %s", line)
		}
	}
	if allowed == 0 {
		t.Errorf("not even the true findings were made:\n%s", output)
	}
}

func TestFixedProgramsPrintTheSame(t *testing.T) {
	t.Parallel()
	fixed := t.TempDir()
	if err := os.CopyFS(fixed, os.DirFS(programs)); err != nil {
		t.Fatal(err)
	}
	lintPrograms(t, fixed, "-fix")
	mains, _ := filepath.Glob(filepath.Join(programs, "*", "main.go"))
	changed := 0
	for _, path := range mains {
		name := filepath.Base(filepath.Dir(path))
		before, _ := os.ReadFile(path)
		if after, _ := os.ReadFile(filepath.Join(fixed, name, "main.go")); string(before) == string(after) {
			continue
		}
		changed++
		for _, tags := range []string{"", "other"} {
			if want, got := runProgram(t, programs, name, tags), runProgram(t, fixed, name, tags); got != want {
				t.Errorf("with tags %q, fixing %s changes its output from\n%sto\n%s", tags, name, want, got)
			}
		}
	}
	if changed == 0 {
		t.Error("no program was fixed")
	}
}

func lintPrograms(t *testing.T, dir string, flags ...string) string {
	cmd := exec.Command("mfplint", append(flags, "-checks=all", "./...")...)
	cmd.Dir, cmd.Env = dir, append(cmd.Environ(), "MFPLINT_CACHE=off")
	output, err := cmd.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 3) {
		t.Fatalf("%v\n%s", err, output)
	}
	return string(output)
}

func runProgram(t *testing.T, dir, name, tags string) string {
	cmd := exec.Command("go", "run", "-tags="+tags, "./"+name)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Errorf("%s: %v\n%s", name, err, output)
	}
	return string(output)
}

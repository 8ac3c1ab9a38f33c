package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"mfplint": main, "packagesdriver": packagesDriver})
}

func TestScripts(t *testing.T) {
	goEnv, err := exec.Command("go", "env", "GOCACHE", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	dirs := strings.Split(strings.TrimSpace(string(goEnv)), "\n")
	sharedCache := t.TempDir()
	testscript.Run(t, testscript.Params{
		Dir: "../../testdata/script",
		Setup: func(env *testscript.Env) error {
			tool, err := exec.LookPath("mfplint")
			env.Vars = append(env.Vars, "GOCACHE="+dirs[0], "GOROOT="+dirs[1],
				"GOFLAGS=-buildvcs=false", "GOPROXY=off", "GOTOOLCHAIN=local",
				"GOMODCACHE="+env.WorkDir+"/.modules", "MFPLINT_CACHE="+sharedCache, "MFPLINT="+tool)
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "windows": saveAsWindows, "strip": stripWord,
			"repeat": repeatLines, "fingerprints": saveFingerprints,
		},
		Condition: func(name string) (bool, error) {
			if name != "root" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return os.Geteuid() == 0, nil
		},
	})
}

// exits runs a command and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := "0"
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = strings.TrimPrefix(err.Error(), "exit status ")
	}
	if got != args[0] {
		ts.Fatalf("the exit code is %s, want %s", got, args[0])
	}
}

// saveAsWindows gives files a byte-order mark and CRLF line endings.
func saveAsWindows(ts *testscript.TestScript, _ bool, names []string) {
	for _, name := range names {
		text := "\ufeff" + strings.ReplaceAll(ts.ReadFile(name), "\n", "\r\n")
		ts.Check(os.WriteFile(ts.MkAbs(name), []byte(text), 0o666))
	}
}

// stripWord takes a word out of a file wherever it stands.
func stripWord(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(ts.ReadFile(args[0]), args[1], "")), 0o666))
}

// repeatLines writes each line of a file that ends in "// repeat" so many times.
func repeatLines(ts *testscript.TestScript, _ bool, args []string) {
	count, err := strconv.Atoi(args[1])
	ts.Check(err)
	var text strings.Builder
	for line := range strings.Lines(ts.ReadFile(args[0])) {
		if code, marked := strings.CutSuffix(line, "// repeat\n"); marked {
			line = strings.Repeat(code+"\n", count)
		}
		text.WriteString(line)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text.String()), 0o666))
}

// saveFingerprints writes the distinct fingerprints in the last command's SARIF to a file, sorted.
func saveFingerprints(ts *testscript.TestScript, _ bool, args []string) {
	lines := regexp.MustCompile(`"primaryLocationLineHash": .*\n`).FindAllString(ts.ReadFile("stdout"), -1)
	slices.Sort(lines)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Join(slices.Compact(lines), "")), 0o666))
}

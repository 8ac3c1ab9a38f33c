//go:build unix

// Bench measures mfplint beside its peers, which are similar linters, and beside
// itself with a cache, all in one run. Run it in the integration folder.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

var (
	rounds  = flag.Int("rounds", 3, "how often to run each command; the median counts")
	only    = flag.String("only", "std,large,functions,project,hosts", "comma-separated `list` of the parts to run")
	peers   = flag.Bool("peers", true, "run the parts that need other tools: std, project and hosts")
	project = flag.String("project", "..", "the `folder` of the module for the parts project and hosts")
)

// A bench is a folder for tools, caches and generated code.
type bench string

func (b bench) path(name string) string { return filepath.Join(string(b), name) }

// install builds the command pkg, as the module in dir resolves it, into b.
func (b bench) install(dir, pkg string) {
	cmd := exec.Command("go", "install", "-C", dir, pkg)
	cmd.Env = append(cmd.Environ(), "GOBIN="+string(b))
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		log.Fatalf("installing %s: %v", pkg, err)
	}
}

// tool returns the command line, run in dir, of an installed tool. Its caches persist between runs, apart from those
// whose environment variables are named in fresh.
func (b bench) tool(dir, line string, fresh ...string) command {
	args := strings.Fields(line)
	args[0] = b.path(args[0])
	env := []string{"MFPLINT_CACHE=" + b.path("own"), "STATICCHECK_CACHE=" + b.path("peer")}
	return command{dir: dir, env: env, fresh: fresh, args: args}
}

// A part is a benchmark that -only can select.
type part struct {
	name       string
	run        func(bench)
	needsPeers bool
}

var parts = []part{
	{name: "std", needsPeers: true, run: func(b bench) { b.compareWithPeers("std with tests", string(b), "std") }},
	{name: "large", run: bench.editLarge},
	{name: "functions", run: bench.scale},
	{name: "project", needsPeers: true, run: func(b bench) {
		b.compareWithPeers(filepath.Base(*project), *project, "./...")
	}},
	{name: "hosts", needsPeers: true, run: bench.compareInHosts},
}

func main() {
	flag.Parse()
	chosen := strings.Split(*only, ",")
	for _, name := range chosen {
		if !slices.ContainsFunc(parts, func(p part) bool { return p.name == name }) {
			log.Fatalf("there is no part %q", name)
		}
	}
	var err error
	if *project, err = filepath.Abs(*project); err != nil {
		log.Fatal(err)
	}
	b := bench(temporary())
	defer os.RemoveAll(string(b))
	b.install("..", "./cmd/mfplint")
	fmt.Printf("%s %s/%s, %d cores, median of %d\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), *rounds)
	for _, p := range parts {
		if slices.Contains(chosen, p.name) && (*peers || !p.needsPeers) {
			p.run(b)
		}
	}
}

// table prints the head of a Markdown table. The given columns follow the title and the two that a measure prints.
func table(title string, columns ...string) {
	fmt.Printf("\n| %s | wall | peak memory | %s |\n%s|\n",
		title, strings.Join(columns, " | "), strings.Repeat("|---", 3+len(columns)))
}

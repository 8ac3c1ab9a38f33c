//go:build unix

// Bench measures mfplint beside its peers on std with tests, and on very large
// functions, all in one run. Run it in the integration folder.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

var rounds = flag.Int("rounds", 3, "how often to run each command; the median counts")

type measure struct {
	wall   time.Duration
	memory int64 // the peak of the largest process, in bytes
	output string
}

func (m measure) String() string {
	return fmt.Sprintf("%.2f s | %.2f GB", m.wall.Seconds(), float64(m.memory)/1e9)
}

func (m measure) over(other measure) float64 { return float64(m.wall) / float64(other.wall) }

// A command is timed in dir. Each variable in fresh names a new, empty folder for each run.
type command struct {
	dir   string
	env   []string
	fresh []string
	args  []string
}

func (c command) run() measure {
	cmd := exec.Command(c.args[0], c.args[1:]...)
	cmd.Dir, cmd.Env = c.dir, append(cmd.Environ(), c.env...)
	for _, name := range c.fresh {
		dir := temporary()
		defer os.RemoveAll(dir)
		cmd.Env = append(cmd.Env, name+"="+dir)
	}
	start := time.Now()
	output, err := cmd.CombinedOutput()
	// Every tool finds something in these inputs, so output without a position is a failure.
	failed := err != nil && !bytes.Contains(output, []byte(".go:"))
	if cmd.ProcessState == nil || failed || bytes.Contains(output, []byte("internal error")) {
		log.Fatalf("%s: %v\n%s", c.args, err, output)
	}
	memory := int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		memory *= 1024
	}
	return measure{time.Since(start), memory, string(output)}
}

// medians takes turns between the commands, so that drift affects them alike.
func medians(commands ...command) (results []measure) {
	runs := make([][]measure, len(commands))
	for range *rounds {
		for i, c := range commands {
			runs[i] = append(runs[i], c.run())
		}
	}
	for _, all := range runs {
		slices.SortFunc(all, func(a, b measure) int { return int(a.wall - b.wall) })
		median := all[len(all)/2]
		for _, m := range all {
			median.memory = max(median.memory, m.memory)
		}
		results = append(results, median)
	}
	return results
}

func temporary() string {
	dir, err := os.MkdirTemp("", "mfplint-bench-")
	if err != nil {
		log.Fatal(err)
	}
	return dir
}

func main() {
	peers := flag.Bool("peers", true, "compare with the peers on std")
	flag.Parse()
	work := temporary()
	defer os.RemoveAll(work)
	install := func(dir, pkg string) {
		cmd := exec.Command("go", "install", "-C", dir, pkg)
		cmd.Env, cmd.Stderr = append(cmd.Environ(), "GOBIN="+work), os.Stderr
		if err := cmd.Run(); err != nil {
			log.Fatalf("installing %s: %v", pkg, err)
		}
	}
	install("..", "./cmd/mfplint")
	fmt.Printf("%s %s/%s, %d cores, median of %d\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), *rounds)
	if *peers {
		for _, pkg := range []string{"./stock", "honnef.co/go/tools/cmd/staticcheck@v0.8.2", "github.com/gordonklaus/ineffassign@v0.2.0"} {
			install(".", pkg)
		}
		compareOnStd(work)
	}
	scale(work)
}

func compareOnStd(work string) {
	tool := func(args string, fresh ...string) command {
		words := strings.Fields(args)
		words[0] = filepath.Join(work, words[0])
		env := []string{"MFPLINT_CACHE=" + filepath.Join(work, "own"), "STATICCHECK_CACHE=" + filepath.Join(work, "peer")}
		return command{work, env, fresh, append(words, "std")}
	}
	const staticcheck = "staticcheck -checks=SA4*,SA5*"
	tool(staticcheck).run() // also warms the build cache
	tool("mfplint").run()
	m := medians(tool("mfplint", "MFPLINT_CACHE"), tool("mfplint", "MFPLINT_CACHE", "GOCACHE"), tool("stock"),
		tool(staticcheck, "STATICCHECK_CACHE"), tool("ineffassign"), tool("mfplint"), tool(staticcheck))
	if m[0].output != m[5].output {
		log.Fatal("the cache changed the findings")
	}
	fmt.Println("| std with tests | wall | peak memory | mfplint's time over this |\n|---|---|---|---|")
	fmt.Printf("| mfplint, its cache empty | %v | |\n", m[0])
	fmt.Printf("| mfplint, the build cache empty too | %v | |\n", m[1])
	for i, name := range []string{"nilness + unusedwrite, stock driver", "staticcheck SA4*, SA5*, its cache empty", "ineffassign"} {
		fmt.Printf("| %s | %v | %.2f (%.2f) |\n", name, m[2+i], m[0].over(m[2+i]), m[1].over(m[2+i]))
	}
	fmt.Printf("| mfplint, nothing changed | %v | |\n", m[5])
	fmt.Printf("| staticcheck, nothing changed | %v | %.2f |\n\n", m[6], m[5].over(m[6]))
}

//go:build unix

package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// This file runs the commands that the benchmarks compare, and measures their time and memory.

// A measure is the result of one run of a command.
type measure struct {
	wall   time.Duration
	memory int64 // the peak of the largest process, in bytes
	output string
}

// String returns the time and the memory as two cells of a Markdown table.
func (m measure) String() string {
	return fmt.Sprintf("%.2f s | %.2f GB", m.wall.Seconds(), float64(m.memory)/1e9)
}

// over returns the ratio of m's wall time to other's.
func (m measure) over(other measure) float64 { return float64(m.wall) / float64(other.wall) }

// A command is timed in dir. Each environment variable that fresh names is set to a new, empty folder for each run,
// which is how a tool is run without its cache.
type command struct {
	dir   string
	env   []string
	fresh []string
	args  []string

	prepare func() // if set, it comes before each run, and is not timed
}

// run runs c once. It ends the program if c fails other than by reporting findings, or has an internal error.
func (c command) run() measure {
	if c.prepare != nil {
		c.prepare()
	}
	cmd := exec.Command(c.args[0], c.args[1:]...)
	cmd.Dir = c.dir
	cmd.Env = append(cmd.Environ(), c.env...)
	for _, name := range c.fresh {
		dir := temporary()
		defer os.RemoveAll(dir)
		cmd.Env = append(cmd.Env, name+"="+dir)
	}
	start := time.Now()
	output, err := cmd.CombinedOutput()
	// A tool that finds something fails too, but then its output has a position.
	failed := err != nil && !bytes.Contains(output, []byte(".go:"))
	if cmd.ProcessState == nil || failed || bytes.Contains(output, []byte("internal error")) {
		log.Fatalf("%s: %v\n%s", c.args, err, output)
	}
	memory := int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" { // other systems count in kilobytes
		memory *= 1024
	}
	return measure{time.Since(start), memory, string(output)}
}

// medians runs each command once in each round, and returns the run of each with the median time, with the greatest
// peak memory of any of its runs. The commands take turns, so that drift affects them alike.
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

// temporary creates a folder, which the caller must remove.
func temporary() string {
	dir, err := os.MkdirTemp("", "mfplint-bench-")
	if err != nil {
		log.Fatal(err)
	}
	return dir
}

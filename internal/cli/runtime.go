package cli

import (
	"errors"
	"flag"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"runtime/pprof"
	"runtime/trace"
)

// This file tunes the garbage collector, and writes profiles of mfplint itself.

// relaxCollector lets the heap grow further between collections while it is
// small. Nearly all that a run allocates dies with its package, so the default,
// which collects whenever the heap doubles, would spend much of the time there.
// The limit keeps a large heap from growing in the same proportion, since new pages cost time too.
func relaxCollector() {
	const (
		percent    = 1000
		leastLimit = 400 << 20 // the memory limit starts here
		usualLimit = 600 << 20 // and rises above this only to stay clear of the live heap
	)
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(percent)
	limit := int64(leastLimit)
	var adjust func(struct{})
	adjust = func(struct{}) {
		samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(samples)
		live := int64(samples[0].Value.Uint64())
		// Allow four times the live heap up to the usual limit, and 1.75 times beyond it.
		limit = max(limit, min(live*4, usualLimit))
		debug.SetMemoryLimit(max(live*7/4, limit))
		// The cleanup of an object that is garbage at once runs after the next collection.
		runtime.AddCleanup(new([64]byte), adjust, struct{}{})
	}
	adjust(struct{}{})
}

// profiles holds the names of the files to write profiles to. An empty name disables that profile.
type profiles struct{ cpu, memory, trace string }

func (p *profiles) addFlags(flags *flag.FlagSet) {
	flags.StringVar(&p.cpu, "cpuprofile", "", "write a CPU profile to `file`")
	flags.StringVar(&p.memory, "memprofile", "", "write a memory profile to `file`")
	flags.StringVar(&p.trace, "trace", "", "write an execution trace to `file`")
}

// start starts the requested profiles, and returns a function that stops and writes them.
func (p *profiles) start() (stop func() error, err error) {
	if p.memory == "" {
		runtime.MemProfileRate = 0
	}
	var stops []func() error
	record := func(name string, begin func(io.Writer) error, end func(io.Writer) error) error {
		if name == "" {
			return nil
		}
		file, err := os.Create(name)
		if err != nil {
			return err
		}
		stops = append(stops, func() error { return errors.Join(end(file), file.Close()) })
		return begin(file)
	}
	err = errors.Join(
		record(p.cpu, pprof.StartCPUProfile, func(io.Writer) error {
			pprof.StopCPUProfile()
			return nil
		}),
		record(p.trace, trace.Start, func(io.Writer) error {
			trace.Stop()
			return nil
		}),
		record(p.memory, func(io.Writer) error { return nil }, pprof.WriteHeapProfile),
	)
	return func() (err error) {
		for _, stop := range stops {
			err = errors.Join(err, stop())
		}
		return err
	}, err
}

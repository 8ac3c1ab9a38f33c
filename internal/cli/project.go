package cli

import (
	"flag"
	"sync"

	"github.com/mfplint/mfplint/internal/cli/config"
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/report"
)

// This file combines the project's settings, from .mfplint.yml, with the flags. A flag that is given wins.

const configUsage = "read the settings from `file`, or with off from none; by default the nearest .mfplint.yml"

// isGiven reports whether the named flag was set on the command line.
func isGiven(flags *flag.FlagSet, name string) (given bool) {
	flags.Visit(func(f *flag.Flag) { given = given || f.Name == name })
	return given
}

// readProject reads the settings from name, the value of -config, or if that is empty finds the settings for dir.
func readProject(checks *report.Catalogue, name, dir string) (*config.File, error) {
	switch name {
	case "":
		return config.Find(checks, dir)
	case "off":
		return config.Default(checks), nil
	}
	return config.Read(checks, name)
}

// applyProject copies to c each of the project's settings that no flag overrides. noReturn is the value of -noreturn.
// It also applies the flags that are named after passes.
func applyProject(project *config.File, flags *flag.FlagSet, noReturn model.FuncNames, c *driver.Config) {
	if !isGiven(flags, "strict") {
		c.Strict = project.Strict
	}
	if !isGiven(flags, "generated") {
		c.Generated = project.Generated
	}
	if !isGiven(flags, "noreturn") {
		noReturn = project.NoReturn
	}
	c.Suite = c.Suite.WithNoReturn(noReturn)
	if !isGiven(flags, "checks") {
		c.Checks = project.Checks
		c.ChecksIn = checksByPath(project, flags)
	}
	applyPassFlags(flags, &c.Checks)
}

// checksByPath returns a function that gives the checks for a file, and is safe for concurrent use. Files with the same
// list of checks share one Selection.
func checksByPath(project *config.File, flags *flag.FlagSet) func(file string) *report.Selection {
	var mu sync.Mutex
	byList := map[string]*report.Selection{}
	return func(file string) *report.Selection {
		checks := project.ChecksIn(file)
		mu.Lock()
		defer mu.Unlock()
		if byList[checks.String()] == nil {
			applyPassFlags(flags, &checks)
			byList[checks.String()] = &checks
		}
		return byList[checks.String()]
	}
}

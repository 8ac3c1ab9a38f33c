package cli

import (
	"flag"
	"sync"

	"github.com/mfplint/mfplint/internal/cli/config"
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/report"
)

const configUsage = "read the settings from `file`, or with off from none; by default the nearest .mfplint.yml"

func isGiven(flags *flag.FlagSet, name string) (given bool) {
	flags.Visit(func(f *flag.Flag) { given = given || f.Name == name })
	return given
}

// readProject reads the settings that -config names, or else those for dir.
func readProject(checks *report.Catalogue, name, dir string) (*config.File, error) {
	switch name {
	case "":
		return config.Find(checks, dir)
	case "off":
		return config.Default(checks), nil
	}
	return config.Read(checks, name)
}

// applyProject takes from the project's settings what no flag has set. noReturn is the value of that flag.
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
		c.Checks, c.ChecksIn = project.Checks, checksByPath(project, flags)
	}
	applyPassFlags(flags, &c.Checks)
}

// checksByPath gives the same selection for the files that have the same list.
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

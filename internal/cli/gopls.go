package cli

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"

	"golang.org/x/mod/semver"

	"github.com/mfplint/mfplint/internal/cli/gopls"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/suite"
)

const goplsUsage = `Usage: mfplint build-gopls -o FILE [flags]

Builds gopls ` + gopls.Version + ` with mfplint's analyzers compiled in. It takes mfplint's source
from -src, or else from the clone that the current folder is in, or else it
downloads the version that this binary was installed at.
`

func buildGoplsCommand(s *suite.Suite, args []string) int {
	build := gopls.Build{Log: os.Stderr}
	checks := s.Default()
	var noReturn model.FuncNames
	flags := newFlags("mfplint build-gopls")
	flags.StringVar(&build.Output, "o", "", "write the binary to `file`")
	src := flags.String("src", "", "the `folder` of a clone of mfplint")
	addSelectionFlags(flags, &checks, &build.Generated, &build.Strict, &noReturn)
	rest, code, stop := parse(flags, goplsUsage, args)
	switch {
	case stop:
		return code
	case rest != nil:
		return fail(fmt.Errorf("build-gopls takes no arguments, but got %q", rest[0]))
	case build.Output == "":
		return fail(errors.New("build-gopls needs -o FILE, the binary to write"))
	}
	build.Checks = checks.String()
	build.NoReturn = noReturn.String()

	clone, found := gopls.FindClone(*src)
	version := Version()
	switch {
	case found:
		build.Clone = clone
	case *src != "":
		return fail(fmt.Errorf("%s is not a clone of mfplint: it has no go.mod of that module", *src))
	case !semver.IsValid(version) || !wasDownloaded():
		return fail(errors.New("this mfplint was built from a clone: run build-gopls inside one, or name it with -src"))
	default:
		build.Release = version
	}
	fmt.Fprintf(os.Stderr, "mfplint: building gopls %s, which takes a few minutes the first time\n", gopls.Version)
	if err := build.Run(); err != nil {
		return fail(err)
	}
	return exitClean
}

// wasDownloaded reports whether this binary was built from a downloaded module. A version alone does not show that,
// since go install also derives one from a clone.
func wasDownloaded() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && info.Main.Sum != ""
}

// Package batch turns a command line into programs, one for each module and build, and merges what they find.
//
// A program is a [driver.Program]: the packages that one call of the go command lists. A build is a GOOS/GOARCH pair.
package batch

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/record"
)

// A Request says what to lint. Its patterns may also name files, and its Dir is the working folder.
type Request struct {
	driver.Config
	Builds Builds
	Nested bool // a wildcard also matches the modules nested below it
}

// A Batch is several programs that are linted and fixed as one.
type Batch struct {
	request Request
	parts   []*part
	notices []string
	errors  []string
}

// A target describes the packages that one call of the go command lists.
type target struct {
	dir      string
	patterns []string
	env      []string
	files    []string // if not nil, findings are reported only in these files
	optional bool     // it is not an error if no package matches
	loose    bool     // the patterns are files, which form a package of their own
}

// A part is a target in one build.
type part struct {
	*driver.Program
	target target
	build  Build
}

// lint lints the part. It cannot fail, since its context is never cancelled: a command is stopped by ending its
// process.
func (p *part) lint(edited map[string][]byte) *record.Result {
	result, _ := p.Lint(context.Background(), edited)
	return result
}

// Load lists the packages.
func Load(request Request) (*Batch, error) {
	b := &Batch{request: request}
	var files, patterns []string
	for _, arg := range request.Patterns {
		if file, ok := b.namedFile(arg); ok && !UsesPackagesDriver() {
			files = append(files, file)
		} else {
			patterns = append(patterns, arg)
		}
	}
	if err := b.addFiles(files); err != nil {
		return nil, err
	}
	if len(request.Patterns) == 0 {
		patterns = []string{everything}
	}
	if err := b.addPatterns(patterns); err != nil {
		return nil, err
	}
	isEmpty := !slices.ContainsFunc(b.parts, func(p *part) bool { return len(p.Roots()) > 0 })
	if isEmpty && b.notices == nil && b.errors == nil {
		b.note("nothing was linted, since the configuration excludes it all")
	}
	return b, nil
}

// UsesPackagesDriver reports whether a GOPACKAGESDRIVER lists the packages in place of the go command.
func UsesPackagesDriver() bool {
	name := os.Getenv("GOPACKAGESDRIVER")
	return name != "" && name != "off"
}

func (b *Batch) note(text string) { b.notices = append(b.notices, "mfplint: note: "+text) }

// load lists t in each build. It is not an error if t matches nothing in only some of the builds. It returns a part for
// each build that has a match, and does not add them to b.
func (b *Batch) load(t target) (parts []*part, err error) {
	var unmatched error
	for _, build := range b.request.Builds.orDefault() {
		config := b.request.Config
		config.Dir = t.dir
		config.Patterns = t.patterns
		config.Env = slices.Concat(os.Environ(), t.env, build.env())
		if t.files != nil {
			config.Wanted = func(file string) bool { return slices.Contains(t.files, file) }
		}
		program, err := driver.Load(context.Background(), config)
		if errors.Is(err, driver.ErrNoMatch) {
			unmatched = err
		} else if err != nil {
			return nil, err
		} else {
			parts = append(parts, &part{program, t, build})
		}
	}
	if parts == nil && !t.optional {
		return nil, unmatched
	}
	return parts, nil
}

func (b *Batch) add(t target) error {
	parts, err := b.load(t)
	b.parts = append(b.parts, parts...)
	return err
}

// Owns reports whether file is the user's to change.
func (b *Batch) Owns(file string) bool {
	return slices.ContainsFunc(b.parts, func(p *part) bool { return p.Owns(file) })
}

// Actual returns the file that holds the text of name: its replacement under an overlay, or else name itself.
func (b *Batch) Actual(name string) string {
	if len(b.parts) == 0 {
		return name
	}
	return b.parts[0].Actual(name)
}

// ReadFile returns the text that the build has for name.
func (b *Batch) ReadFile(name string) ([]byte, error) {
	if len(b.parts) == 0 {
		return nil, os.ErrNotExist
	}
	return b.parts[0].ReadFile(name)
}

// Quiet stops the reports of progress.
func (b *Batch) Quiet() {
	for _, p := range b.parts {
		p.Progress = nil
	}
}

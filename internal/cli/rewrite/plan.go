package rewrite

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/record"
)

// A Plan holds the fixed text of a program's files. Removing one store can leave
// another dead, so it lints and fixes in memory until nothing changes.
type Plan struct {
	Remaining *record.Result // what the fixed program still has

	// These count the fixes that are left out, for files that are not the user's or that an overlay replaces.
	Foreign, Overlaid int

	program Program
	toWrite bool              // the changes will be written, not just printed
	changes map[string]Change // by file name
	seen    map[version]bool  // the texts that fixes have produced, to detect a cycle
	closed  map[string]bool   // the files that get no more fixes
	errs    []error
}

// A Program is the code that is being fixed.
type Program interface {
	// Lint lints it as if the edited files held those texts.
	Lint(edited map[string][]byte) *record.Result

	Owns(file string) bool     // the file is the user's to change
	Actual(file string) string // the file that stands in for it, or else itself
	ReadFile(file string) ([]byte, error)
}

// A version is one text of one file.
type version struct {
	file string
	hash cache.Key
}

var (
	errBreaks = errors.New("internal error: the result would not compile")
	errCycles = errors.New("internal error: its fixes undo each other")
)

// NewPlan computes the fixes for program, starting from its lint result. If toWrite is set, it leaves out the files
// that cannot be written.
func NewPlan(program Program, result *record.Result, toWrite bool) *Plan {
	p := &Plan{
		Remaining: result, program: program, toWrite: toWrite,
		changes: map[string]Change{}, seen: map[version]bool{}, closed: map[string]bool{},
	}
	for more := true; more; {
		more = p.fixOnce()
	}
	return p
}

// Changes returns the changes in order of file name.
func (p *Plan) Changes() (changes []Change) {
	for _, file := range slices.Sorted(maps.Keys(p.changes)) {
		changes = append(changes, p.changes[file])
	}
	return changes
}

// Err names the files that were refused, and why.
func (p *Plan) Err() error { return errors.Join(p.errs...) }

// Write writes the changes, and drops from the plan those that fail.
func (p *Plan) Write() {
	planned := len(p.changes)
	for _, change := range p.Changes() {
		if err := change.write(); err != nil {
			p.refuse(change.File, err)
		}
	}
	if len(p.changes) < planned {
		p.Remaining = p.lint()
	}
}

// refuse drops all the changes to file, records why, and excludes the file from further fixes.
func (p *Plan) refuse(file string, err error) {
	delete(p.changes, file)
	p.closed[file] = true
	p.errs = append(p.errs, fmt.Errorf("%s: not fixed: %w", file, err))
}

// lint lints the program with the planned changes applied.
func (p *Plan) lint() *record.Result {
	edited := map[string][]byte{}
	for file, change := range p.changes {
		edited[file] = change.New
	}
	return p.program.Lint(edited)
}

// fixOnce applies the fixes of the remaining findings, and reports whether there were any.
func (p *Plan) fixOnce() bool {
	var tried []string
	byFile := fixesByFile(p.Remaining.Findings)
	for _, file := range slices.Sorted(maps.Keys(byFile)) {
		if ok := p.admit(file, len(byFile[file])); !ok {
			continue
		}
		tried = append(tried, file)
		if err := p.extend(file, byFile[file]); err != nil {
			p.refuse(file, err)
		}
	}
	if tried == nil {
		return false
	}
	before := len(p.Remaining.Errors)
	p.Remaining = p.lint()
	// Withdraw the fixes of files until the program has no more errors than it had.
	for len(p.Remaining.Errors) > before {
		refused := p.refuseBroken(tried)
		if !refused {
			break
		}
		p.Remaining = p.lint()
	}
	return true
}

// admit reports whether file may be fixed, and if so makes sure that it has an entry in p.changes. fixes is the number
// of its fixes, to be counted if they are left out.
func (p *Plan) admit(file string, fixes int) bool {
	_, started := p.changes[file]
	if started || p.closed[file] {
		return started
	}
	switch {
	case !p.program.Owns(file):
		p.closed[file] = true
		p.Foreign += fixes
		return false
	case p.program.Actual(file) != file:
		p.closed[file] = true
		p.Overlaid += fixes
		return false
	}
	text, err := p.program.ReadFile(file)
	if err == nil && p.toWrite {
		err = checkWritable(file)
	}
	if err != nil {
		p.refuse(file, err)
		return false
	}
	p.changes[file] = Change{File: file, Old: text, New: text}
	return true
}

// extend applies fixes on top of the planned change to file.
func (p *Plan) extend(file string, fixes []record.Fix) error {
	change := p.changes[file]
	fixed, count, err := apply(change.New, fixes)
	if err != nil {
		return err
	}
	next := version{file, sha256.Sum256(fixed)}
	if p.seen[next] {
		return errCycles
	}
	change.New = fixed
	change.Fixes += count
	p.changes[file] = change
	p.seen[next] = true
	return nil
}

// refuseBroken refuses those of the files that have errors, or all of them if the
// errors are elsewhere. It reports whether any was left to refuse.
func (p *Plan) refuseBroken(files []string) bool {
	causes := map[string]error{}
	for _, message := range p.Remaining.Errors {
		at, text := record.Locate(message)
		causes[at.Filename] = fmt.Errorf("%w: %s", errBreaks, text)
	}
	open := slices.DeleteFunc(slices.Clone(files), func(file string) bool { return p.closed[file] })
	located := slices.ContainsFunc(open, func(file string) bool { return causes[file] != nil })
	for _, file := range open {
		if !located {
			p.refuse(file, errBreaks)
		} else if causes[file] != nil {
			p.refuse(file, causes[file])
		}
	}
	return len(open) > 0
}

package driver

import (
	"bytes"
	"go/ast"
	"slices"
	"sync"

	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// A job is the work on a unit that the cache does not have as a whole.
//
// It goes in rounds. Each type-checks some files whole and the rest as outlines, and analyses
// the functions for which the ledger has no answer. One whose file was an outline gets another round.
type job struct {
	*run
	*unit
	*ledger
	files  []*file
	bodies bool // without them it gives only the API
	shares bool // see [run.sharesSummaries]

	checked *checked        // nil if nothing had to be
	pkg     *source.Package // the same, as the passes see it
}

// A file is a source file with its part in a job.
type file struct {
	sourceFile
	*page
	checks    *report.Selection
	hasBodies bool // they must be sound, since it is linted or summarised
	isLinted  bool // its findings are wanted
	whole     bool // in this round

	spellsItsPath func() bool // as a //line directive may

	syntax *ast.File
	deep   map[*ast.BlockStmt]string // the bodies that were emptied as too deep
}

// mostRounds bounds them: the last has every file whole.
const mostRounds = 3

// work gives u its outcome. It calls publish as soon as the units that import u can go ahead.
func (r *run) work(u *unit, sources []sourceFile, publish func()) {
	j := r.begin(u, sources, r.readLedger(u), true)
	if j.failed() {
		// If only the bodies are wrong, the packages that import this one can still be linted.
		// In a dependency, those errors are left to the compiler.
		errors := j.checked.errors
		if j = r.begin(u, sources, nil, false); u.root {
			u.errors = errors
		} else {
			u.errors = j.checked.errors
		}
		if j.failed() && j.checked.declarationsAreSound() {
			j.declare()
		}
		u.API, u.unusable = j.Declared, j.pkg == nil
		return
	}
	if u.API, u.unusable = j.Declared, false; !j.shares {
		publish()
	}
	for round := 2; !j.analyse(); round++ {
		j.include(round >= mostRounds)
		if j.round(newChecked()); j.failed() {
			panic("a later round found " + j.checked.errors[0])
		}
	}
	publish()
	j.conclude()
}

// begin makes a job, and type-checks what has changed since the earlier ledger, which may be nil.
func (r *run) begin(u *unit, sources []sourceFile, earlier *ledger, bodies bool) *job {
	j := &job{run: r, unit: u, ledger: earlier, bodies: bodies, shares: r.sharesSummaries(u)}
	if earlier == nil {
		j.ledger = &ledger{Tested: u.testedAPI(), Pages: map[string]*page{}}
	}
	c := newChecked()
	if j.outlineFiles(c, sources); c.errors != nil {
		j.checked = c
		return j
	}
	changed := earlier == nil || j.revise() || u.isImportable() && j.Declared.Export == nil
	for _, f := range j.files {
		if earlier == nil {
			f.Imports, j.Pages[f.id] = u.importsOf(f.Outline), f.page
		}
		if f.isLinted && r.Visit == nil {
			f.selectChecks(r.selectionKey(f.checks))
		}
	}
	if j.include(false); !changed && !slices.ContainsFunc(j.files, func(f *file) bool { return f.whole }) {
		return j
	}
	fresh := j.round(c)
	isPartial := slices.ContainsFunc(j.files, func(f *file) bool { return f.hasBodies && !f.whole })
	if isPartial && (j.failed() || j.mayHideCycle(fresh)) {
		j.include(true) // so that the errors are those of a run without a cache
		j.round(newChecked())
	}
	return j
}

// round type-checks the files, and returns those that are new to that.
func (j *job) round(c *checked) (fresh []*file) {
	if j.check(c); j.failed() {
		return nil
	}
	j.declare()
	return j.sketch()
}

func (j *job) failed() bool { return j.checked != nil && j.checked.errors != nil }

// outlineFiles gives each file its page. Only one whose text is new is parsed for that.
func (j *job) outlineFiles(c *checked, sources []sourceFile) {
	j.files = make([]*file, len(sources))
	errs := make([]error, len(sources))
	j.cores.each(len(sources), func(i int) {
		f := &file{sourceFile: sources[i], page: j.Pages[sources[i].id]}
		f.spellsItsPath = sync.OnceValue(func() bool { return bytes.Contains(f.text, []byte(f.name)) })
		if j.files[i] = f; f.page == nil || f.Hash != f.hash {
			f.page = &page{Hash: f.hash, Outline: j.base.outlineOf(f.sourceFile)}
		}
		if f.Outline == nil {
			if errs[i] = f.parse(c.fset); errs[i] != nil {
				return
			}
			if f.Outline = outline.Of(c.fset, f.syntax); j.keepsLedger(j.unit) {
				f.Outline.Describe(c.fset, f.syntax, f.text)
			}
		}
		if j.assignPart(f); !f.hasBodies {
			f.syntax, f.deep = nil, nil
		}
	})
	c.noteSyntaxErrors(errs)
}

func (j *job) assignPart(f *file) {
	checks, isWanted := j.selectionFor(j.unit, f.usersName())
	origin, isOwn := f.Outline.Origin, j.own[f.name]
	isSummarised := j.infersSummaries(j.unit) && (j.base == nil || isTestFile(f.name))
	if f.checks = checks; j.bodies {
		f.isLinted = isOwn && isWanted && origin.IsLinted(j.Generated)
		f.hasBodies = f.isLinted || !origin.Generated && (isOwn || isSummarised)
	}
}

// usersName returns the name of the file that the user has, of which cgo compiles a copy.
func (f *file) usersName() string {
	if f.Outline.Cgo {
		return f.Outline.UsersName
	}
	return f.name
}

// include makes whole, for the next round, all the files with bodies or just those that are sure to be needed.
func (j *job) include(all bool) {
	for _, f := range j.files {
		isAwaited := f.isLinted && (j.Visit != nil || !f.Verdict.IsSet)
		isUnknown := f.hasBodies && (all || !f.Checked)
		f.whole = f.whole || isAwaited || isUnknown
	}
}

func (j *job) outlines() (all []*outline.File) {
	for _, f := range j.files {
		all = append(all, f.Outline)
	}
	return all
}

// outlineOf returns what u, which may be nil, has left for its test variant.
func (u *unit) outlineOf(f sourceFile) *outline.File {
	if u == nil {
		return nil
	}
	return u.forVariant[f.edition]
}

package driver

import (
	"bytes"
	"go/ast"
	"go/token"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/report"
)

// A job is the work on a unit that the cache does not have as a whole.
//
// It goes in rounds. Each type-checks some files whole and the rest as outlines, and analyses
// the functions for which the ledger has no answer. Those whose bodies it lacks get another round.
type job struct {
	*run
	*unit
	*ledger
	files  []*file
	homes  map[string]*unit
	bodies bool // without them it gives only the API
	shares bool // see [run.sharesSummaries]

	isStale   bool    // the API in the ledger may be
	inBatches bool    // see [budget]
	isPartial bool    // some round has had an outline in place of bodies that must be sound
	fresh     []*file // those that it has type-checked for the first time

	// These are of the latest round.
	checked *checked
	pkg     *source.Package // nil if nothing had to be type-checked
	tasks   map[*summary.Function]*task
}

// A file is a source file with its part in a job.
type file struct {
	sourceFile
	*page
	base          int // its first position
	checks        *report.Selection
	hasBodies     bool // they must be sound, since it is linted or summarised
	isLinted      bool // its findings are wanted
	wasWhole      bool
	spellsItsPath func() bool // as a //line directive may

	// These are of the latest round.
	whole   bool
	lent    outline.Kept // the bodies that its outline has for their summaries
	fset    *token.FileSet
	syntax  *ast.File
	deep    map[*ast.BlockStmt]string // the bodies that were emptied as too deep
	sources []*source.Func            // those of its functions that have bodies
}

// work gives u its outcome. It calls publish as soon as the units that import u can go ahead.
func (r *run) work(u *unit, sources []sourceFile, publish func()) {
	errors := r.begin(u, sources, r.readLedger(u), true).complete(publish)
	if errors == nil {
		return
	}
	// If only the bodies are wrong, the packages that import this one can still be linted.
	j := r.begin(u, sources, nil, false)
	if !j.failed() {
		j.check()
	}
	if j.checked.declarationsAreSound() {
		j.declare()
		u.API, u.unusable = j.Declared, false
	}
	if u.errors = errors; !u.root { // errors in the bodies of a dependency are left to the compiler
		u.errors = j.checked.errors
	}
}

// begin makes a job, and forgets what has changed since the earlier ledger, which may be nil.
func (r *run) begin(u *unit, sources []sourceFile, earlier *ledger, bodies bool) *job {
	j := &job{run: r, unit: u, ledger: earlier, homes: u.findHomes(), bodies: bodies, shares: r.sharesSummaries(u), checked: &checked{}}
	if earlier == nil {
		j.ledger = &ledger{Tested: u.testedAPI(), Pages: map[string]*page{}}
	}
	if j.outlineFiles(sources); j.failed() {
		return j
	}
	lacksExport := u.isImportable() && j.Declared.Export == nil
	j.isStale = j.revise() || earlier == nil || lacksExport
	for _, f := range j.files {
		if f.isLinted && r.Visit == nil {
			f.selectChecks(r.selectionKey(f.checks))
		}
	}
	return j
}

// complete goes through the rounds, unless the unit has errors.
func (j *job) complete(publish func()) (errors []string) {
	if j.failed() {
		return j.checked.errors
	}
	isSound, guesses := false, guessingRounds
	for more := j.planRound(nil) || j.isStale || j.isVisited(); ; {
		if more {
			if j.check(); j.failed() && j.isPartial {
				return j.errorsOfAll(j.checked.errors)
			} else if j.failed() {
				return j.checked.errors
			}
			j.declare()
			j.sketch()
		}
		if !isSound && !slices.ContainsFunc(j.files, (*file).isUnchecked) {
			if j.isPartial && j.mayHideCycle() {
				if errors := j.errorsOfAll(nil); errors != nil {
					return errors
				}
			}
			if isSound, j.API, j.unusable = true, j.Declared, false; !j.shares {
				publish()
			}
		}
		var wanting [][]*summary.Function
		if isSound || j.inBatches {
			wanting, guesses = j.analyse(isSound && guesses > 0), guesses-1
		}
		if more = j.planRound(wanting); !more {
			break
		}
	}
	publish()
	j.conclude()
	return nil
}

// errorsOfAll type-checks all the bodies together, as a run without a cache would. It returns known if that finds nothing.
func (j *job) errorsOfAll(known []string) []string {
	var sources []sourceFile
	for _, f := range j.files {
		sources = append(sources, f.sourceFile)
	}
	all := j.begin(j.unit, sources, nil, true)
	for _, f := range all.files {
		f.whole = f.hasBodies
	}
	if all.check(); all.failed() {
		return all.checked.errors
	}
	return known
}

func (j *job) isVisited() bool {
	return j.Visit != nil && slices.ContainsFunc(j.files, func(f *file) bool { return f.isLinted })
}

func (j *job) failed() bool { return j.checked.errors != nil }

// outlineFiles gives each file its page. Only one whose text is new is parsed for that.
func (j *job) outlineFiles(sources []sourceFile) {
	var held atomic.Int64
	base := 1
	for _, source := range sources {
		f := &file{sourceFile: source, page: j.Pages[source.id], base: base}
		f.spellsItsPath = sync.OnceValue(func() bool { return bytes.Contains(f.text, []byte(f.name)) })
		if f.page == nil || f.Hash != f.hash {
			f.page = &page{Hash: f.hash, Outline: j.base.outlineOf(source)}
		}
		j.files, base = append(j.files, f), base+positionsPerByte*len(f.text)+2
	}
	errs := make([]error, len(sources))
	j.cores.each(len(sources), func(i int) {
		f := j.files[i]
		if f.Outline == nil {
			if errs[i] = f.parseWhole(); errs[i] != nil {
				return
			}
			if f.Outline = outline.Of(f.fset, f.syntax); j.keepsLedger(j.unit) {
				f.Outline.Describe(f.fset, f.syntax, f.text)
			}
		}
		if j.assignPart(f); !f.hasBodies || f.syntax != nil && held.Add(int64(len(f.text))) > int64(j.budget.atOnce) {
			f.dropSyntax()
		}
	})
	j.checked.noteSyntaxErrors(errs)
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

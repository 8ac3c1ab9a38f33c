package driver

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/summary"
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
	keeps  bool // its ledger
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

// work gives u its outcome. It calls publish as soon as the units that import u can go ahead.
func (r *run) work(u *unit, sources []sourceFile, publish func()) {
	j := r.begin(u, sources, r.readLedger(u), true)
	errors := j.complete(publish)
	if errors == nil {
		return
	}
	// If only the bodies are wrong, the packages that import this one can still be linted.
	j = j.restart(false)
	if !j.failed() {
		j.check()
	}
	if j.checked.declarationsAreSound() {
		j.declare()
		u.API = j.Declared
		u.unusable = false
	}
	u.errors = errors
	u.isBroken = true
	if !u.root { // errors in the bodies of a dependency are left to the compiler
		u.errors = j.checked.errors
	}
}

// restart returns a job that has only the outlines of this one.
func (j *job) restart(bodies bool) *job {
	outlines := &ledger{Pages: map[string]*page{}}
	var sources []sourceFile
	for _, f := range j.files {
		sources = append(sources, f.sourceFile)
		outlines.Pages[f.id] = &page{Hash: f.hash, Outline: f.Outline}
		f.dropSyntax()
	}
	j.checked = &checked{}
	j.pkg = nil
	next := j.begin(j.unit, sources, outlines, bodies)
	next.isStale = true
	return next
}

// begin makes a job, and forgets what has changed since the earlier ledger, which may be nil.
func (r *run) begin(u *unit, sources []sourceFile, earlier *ledger, bodies bool) *job {
	j := &job{
		run: r, unit: u, ledger: earlier, homes: u.findHomes(), bodies: bodies,
		keeps: r.keepsLedger(u), shares: r.sharesSummaries(u), checked: &checked{},
	}
	if earlier == nil {
		j.ledger = &ledger{Tested: u.testedAPI(), Pages: map[string]*page{}}
	}
	j.outlineFiles(sources)
	if j.failed() {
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
	needsRound := j.planRound(nil) || j.isStale || j.isVisited()
	// Until all the bodies are known to be sound, only batches are analysed, since those will not be at hand again.
	for needsRound {
		if errors := j.round(); errors != nil {
			return errors
		}
		if !slices.ContainsFunc(j.files, (*file).isUnchecked) {
			break
		}
		if j.inBatches {
			j.analyse(false)
		}
		j.planRound(nil)
	}
	if j.isPartial && j.mayHideCycle() {
		if errors := j.errorsOfAll(); errors != nil {
			return errors
		}
		j.round() // for the syntax that has been dropped
	}
	j.API = j.Declared
	j.unusable = false
	if !j.shares {
		publish()
	}
	for round := 0; j.planRound(j.analyse(round < guessingRounds)); round++ {
		if errors := j.round(); errors != nil {
			panic("a later round found " + errors[0])
		}
	}
	publish()
	j.conclude()
	return nil
}

// round type-checks what has been planned, and notes what is new in it.
func (j *job) round() (errors []string) {
	j.check()
	if !j.failed() {
		j.declare()
		j.sketch()
		return nil
	}
	errors = j.checked.errors
	if j.isPartial {
		if all := j.errorsOfAll(); all != nil {
			return all
		}
	}
	return errors
}

// errorsOfAll type-checks all the bodies together, so that the errors do not depend on what is cached.
func (j *job) errorsOfAll() []string {
	all := j.restart(true)
	for _, f := range all.files {
		f.whole = f.hasBodies
	}
	all.check()
	return all.checked.errors
}

func (j *job) isVisited() bool {
	return j.Visit != nil && slices.ContainsFunc(j.files, func(f *file) bool { return f.isLinted })
}

func (j *job) failed() bool { return j.checked.errors != nil }

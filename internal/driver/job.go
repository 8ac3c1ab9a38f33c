package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A job is the work on a unit whose entry is not in the cache. Its fields are its inputs, and never change.
//
// It has these stages, each in the file of its name:
//
//	outline    texts and the earlier ledger → files, each with its page
//	revise     forgets from the ledger what an edit can affect
//	plan       picks the files whose bodies the next round type-checks; the others go as outlines
//	check      files → syntax and types
//	declare    syntax and types → the package that the passes see, and the API that importers see
//	describe   that package → a record for each function that is new to the ledger
//	analyse    records, and this round's bodies → summaries, lint results, and the bodies that are still lacking
//	conclude   summaries and lint results → the unit's entry, and the next run's ledger
//
// A round goes from plan to describe, and there is another for as long as analyse lacks a body.
// Each stage that can take long returns the error of its context once that is cancelled, and nothing is then stored.
type job struct {
	run  *run
	unit *unit

	homes       map[string]*unit // the units that may declare what its code uses, by import path
	withBodies  bool             // false if only the API is wanted: see [run.salvage]
	keepsLedger bool             // a ledger is read from the cache, and stored there
}

func (r *run) newJob(u *unit, withBodies bool) *job {
	return &job{run: r, unit: u, homes: u.findHomes(), withBodies: withBodies, keepsLedger: r.keepsLedger(u)}
}

// A jobState is what a job carries from one round to the next.
type jobState struct {
	ledger *ledger
	files  []*file
	pkg    *source.Package // from the latest round; nil if nothing has had to be type-checked

	apiStale  bool    // the ledger's export data may be out of date
	inBatches bool    // there is too much to type-check at once, so each round takes a part
	isPartial bool    // some round has had an outline in place of bodies that must be free of errors
	described []*file // the files that this job has type-checked for the first time
}

// work gives u its outcome. It calls publish as soon as the units that import u can go ahead.
// Errors in the code become part of the outcome, so it fails only if ctx is cancelled.
func (r *run) work(ctx context.Context, u *unit, sources []sourceFile, publish func()) error {
	const withBodies = true
	j := r.newJob(u, withBodies)
	s, err := j.begin(ctx, sources, r.readLedger(u))
	if err == nil {
		err = j.complete(ctx, s, publish)
	}
	if inCode, ok := errors.AsType[*compileErrors](err); ok {
		return r.salvage(ctx, u, s, inCode)
	}
	return err
}

// begin outlines the files, and forgets what has changed since the earlier ledger, which may be nil.
// Even after an error, the state has the files.
func (j *job) begin(ctx context.Context, sources []sourceFile, earlier *ledger) (*jobState, error) {
	s := &jobState{ledger: earlier}
	if earlier == nil {
		s.ledger = &ledger{Tested: j.unit.testedAPI(), Pages: map[string]*page{}}
	}
	var err error
	s.files, err = j.outline(ctx, sources, s.ledger)
	if err != nil {
		return s, err
	}
	changed := j.revise(s.ledger, s.files)
	lacksExport := j.unit.isImportable() && s.ledger.Declared.Export == nil
	s.apiStale = changed || earlier == nil || lacksExport
	for _, f := range s.files {
		if j.reportsOn(f) {
			f.selectChecks(j.run.selectionKey(f.checks))
		}
	}
	return s, nil
}

// beginAgain is like [job.begin], but keeps only the outlines of an earlier state, and drops that state's syntax trees.
func (j *job) beginAgain(ctx context.Context, earlier *jobState) (*jobState, error) {
	outlines := &ledger{Pages: map[string]*page{}}
	var sources []sourceFile
	for _, f := range earlier.files {
		sources = append(sources, f.sourceFile)
		outlines.Pages[f.id] = &page{Hash: f.hash, Outline: f.Outline}
		f.dropSyntax()
	}
	earlier.pkg = nil
	s, err := j.begin(ctx, sources, outlines)
	s.apiStale = true
	return s, err
}

// complete runs rounds until every summary and lint result is known, and then concludes. publish is as in [run.work].
func (j *job) complete(ctx context.Context, s *jobState, publish func()) error {
	if err := j.checkBodies(ctx, s); err != nil {
		return err
	}
	j.unit.API = s.ledger.Declared
	j.unit.lacksAPI = false
	if !j.run.exportsSummaries(j.unit) {
		publish() // the importers need only the API, so they need not wait for the analysis
	}
	for round := 0; ; round++ {
		a, err := j.analyse(ctx, s, round < speculativeRounds)
		if err != nil {
			return err
		}
		needsRound := j.plan(s, a.lacking)
		if !needsRound {
			j.unit.Exports = a.graph.Exports()
			if !j.unit.exchangesSummaries {
				j.unit.Exports.Types = nil // only an importer would read them, and they would stay for the whole run
			}
			publish()
			j.conclude(s, a)
			return nil
		}
		err = j.round(ctx, s)
		if inCode, ok := errors.AsType[*compileErrors](err); ok {
			// checkBodies has shown that the code compiles, so this is a bug in the driver.
			panic(fmt.Sprint("a later round found ", inCode))
		} else if err != nil {
			return err
		}
	}
}

// checkBodies goes through rounds until all the bodies are known to be free of errors. If the outlines may have hidden
// a cycle of initialisation or instantiation, it ends by type-checking all the bodies together.
func (j *job) checkBodies(ctx context.Context, s *jobState) error {
	needsRound := j.plan(s, nil) || s.apiStale || j.isVisited(s)
	for needsRound {
		if err := j.round(ctx, s); err != nil {
			return err
		}
		needsRound = slices.ContainsFunc(s.files, (*file).isUnchecked)
		if !needsRound {
			break
		}
		// Analysis waits until the package is known to compile, unless these bodies will not be at hand again.
		if s.inBatches {
			const speculates = false
			if _, err := j.analyse(ctx, s, speculates); err != nil {
				return err
			}
		}
		j.plan(s, nil)
	}
	if !s.isPartial || !mayHideCycle(s.files, s.described) {
		return nil
	}
	if err := j.checkAllTogether(ctx, s); err != nil {
		return err
	}
	return j.round(ctx, s) // for the syntax that has been dropped
}

// round type-checks what has been planned, and notes what is new in it.
func (j *job) round(ctx context.Context, s *jobState) error {
	s.pkg = nil // so that the last round's syntax can go first
	s.isPartial = s.isPartial || slices.ContainsFunc(s.files, func(f *file) bool { return f.hasBodies && !f.whole })
	c, err := j.check(ctx, s.files)
	if err != nil {
		if s.isPartial { // the errors so far may be only some of them
			return cmp.Or(j.checkAllTogether(ctx, s), err)
		}
		return err
	}
	s.pkg = j.declare(s, c)
	described, err := j.describe(ctx, s.pkg, s.files, j.keepsLedger || s.inBatches)
	s.described = append(s.described, described...)
	return err
}

// checkAllTogether type-checks all the bodies at once, so that the errors do not depend on what is cached.
func (j *job) checkAllTogether(ctx context.Context, s *jobState) error {
	all, err := j.beginAgain(ctx, s)
	if err != nil {
		return err
	}
	for _, f := range all.files {
		f.whole = f.hasBodies
	}
	_, err = j.check(ctx, all.files)
	return err
}

// salvage handles a unit that does not compile. If the errors are all in function bodies, it still gives the unit its
// API, from the outlines, so that its importers can be linted. It records the errors in u, and fails only if ctx is
// cancelled.
func (r *run) salvage(ctx context.Context, u *unit, failed *jobState, inCode *compileErrors) error {
	const withBodies = false
	j := r.newJob(u, withBodies)
	s, err := j.beginAgain(ctx, failed)
	var c *checked
	if err == nil {
		c, err = j.check(ctx, s.files)
	}
	inOutlines, isInCode := errors.AsType[*compileErrors](err)
	if err != nil && !isInCode {
		return err
	}
	if c != nil && c.declarationsAreSound() {
		j.declare(s, c)
		u.API = s.ledger.Declared
		u.lacksAPI = false
	}
	u.failsToCompile = true
	switch {
	case u.root:
		u.errors = inCode.messages
	case isInCode: // errors in the bodies of a dependency are left to the compiler
		u.errors = inOutlines.messages
	}
	return nil
}

// reportsOn reports whether f is to get lint results.
func (j *job) reportsOn(f *file) bool { return f.isLinted && j.run.Visit == nil }

// isVisited reports whether the package is to be shown to a visitor in place of being linted.
func (j *job) isVisited(s *jobState) bool {
	return j.run.Visit != nil && slices.ContainsFunc(s.files, func(f *file) bool { return f.isLinted })
}

package driver

import (
	"bytes"
	"context"
	"sync"
	"sync/atomic"

	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/driver/record"
)

// This file is the first stage of a [job]: it gives each file its outline, and decides whether its bodies are needed.

// outline makes a file of each source, with its page from the ledger, or a new page if its text has changed.
// It parses only the files that have no outline yet.
func (j *job) outline(ctx context.Context, sources []sourceFile, l *ledger) (files []*file, err error) {
	base := 1 // the first valid token.Pos
	for _, source := range sources {
		f := &file{sourceFile: source, page: l.Pages[source.id], base: base}
		f.spellsItsPath = sync.OnceValue(func() bool { return bytes.Contains(f.text, []byte(f.name)) })
		if f.page == nil || f.Hash != f.hash {
			f.page = &page{Hash: f.hash, Outline: j.unit.base.outlineOf(source)}
		}
		files = append(files, f)
		base += positionsPerByte*len(f.text) + 2 // one for the empty file that [file.parse] adds, one for the end
	}

	var held atomic.Int64 // the bytes of source whose syntax is kept for the first round
	errs := make([]error, len(files))
	err = j.run.cores.eachUntil(ctx, len(files), func(i int) {
		f := files[i]
		if f.Outline == nil {
			errs[i] = j.makeOutline(f)
			if errs[i] != nil {
				return
			}
		}
		j.assignRole(f)

		// Keep the tree if the first round is likely to need it, to save parsing the file twice.
		fits := false
		if f.hasBodies && f.syntax != nil {
			total := held.Add(int64(len(f.text)))
			fits = total <= int64(j.run.roundSize.atOnce)
		}
		if !fits {
			f.dropSyntax()
		}
	})
	if err != nil {
		return files, err
	}
	return files, syntaxErrors(errs)
}

// makeOutline parses f whole and sets its outline. It leaves the syntax tree in f.
func (j *job) makeOutline(f *file) error {
	if err := f.parseWhole(); err != nil {
		return err
	}
	f.Outline = outline.Of(f.fset, f.syntax)
	if j.keepsLedger { // only comparing two versions of the file needs this
		f.Outline.Describe(f.fset, f.syntax, f.text)
	}
	return nil
}

// assignRole decides whether f is linted, and whether its bodies are needed. It also gives f its checks.
func (j *job) assignRole(f *file) {
	u := j.unit
	checks, isWanted := j.run.selectionFor(u, f.usersName())
	f.checks = checks
	if !j.withBodies {
		return
	}
	// A test variant gets the summaries of the shared files from its base.
	isSummarised := j.run.infersSummaries(u) && (u.base == nil || record.IsTestFile(f.name))
	isOwn := u.own[f.name]
	origin := f.Outline.Origin
	f.isLinted = isOwn && isWanted && origin.IsLinted(j.run.Generated)
	// Generated files get no summaries, so their bodies are needed only if they are linted.
	f.hasBodies = f.isLinted || (isOwn || isSummarised) && !origin.Generated
}

// outlineOf returns the outline that u, which may be nil, has kept for its test variant, or nil.
func (u *unit) outlineOf(f sourceFile) *outline.File {
	if u == nil {
		return nil
	}
	return u.forVariant[f.fileVersion]
}

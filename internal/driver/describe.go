package driver

import (
	"context"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file is the describe stage of a [job]. A page is the part of the ledger for one file.

// describe fills in the pages of the files that have just been type-checked for the first time since they were
// forgotten, and returns those files. forLater says that a later round or run may have only their outlines, and so
// needs their [References] to notice a cycle.
func (j *job) describe(ctx context.Context, pkg *source.Package, files []*file, forLater bool) ([]*file, error) {
	// A file whose bodies are needed must wait for a round that has it whole. For any other, the outline is all.
	fresh := filesWhere(files, func(f *file) bool { return !f.Checked && f.whole == f.hasBodies })
	imported := j.importedExports()
	infers := j.run.infersSummaries(j.unit)
	err := j.run.cores.eachUntil(ctx, len(fresh), func(i int) {
		f := fresh[i]
		if forLater {
			f.References = referencesIn(pkg, f)
		}
		f.Checked = f.whole
		if !f.whole {
			return
		}
		f.Funcs = make([]function, len(f.sources))
		offset := f.fset.File(f.syntax.FileStart).Offset
		decl := 0 // the functions are in the order of their declarations
		for i, fn := range f.sources {
			for !source.Contains(f.syntax.Decls[decl], fn.Body.Lbrace) {
				decl++
			}
			record := &interproc.Record{}
			if infers {
				record = interproc.NewRecord(fn, imported)
			}
			f.Funcs[i] = function{
				Record: record,
				Decl:   decl,
				Body:   offset(fn.Body.Lbrace),
				Size:   int(fn.Body.Rbrace - fn.Body.Lbrace),
			}
		}
	})
	if forLater && err == nil {
		noteInstances(pkg, fresh)
	}
	return fresh, err
}

package driver

import (
	"cmp"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/suite"
)

// A lintResult is what linting one function or file has found: a [suite.Outcome] as plain data, which can be cached.
// All its positions are in one file.
type lintResult struct {
	IsSet bool            // false if it has yet to be made, or has been forgotten
	Reads interproc.Reads // for a function, the summaries and sums that it rests on

	Findings       []record.Finding
	Notices        []record.Span
	Exceeded       []source.Limit
	internalErrors []suite.InternalError // if there are any, neither entry nor ledger is cached

	File   string // the [fileVersion.id] of the file; set only in an entry
	Path   string // the name that the file has in the positions
	Pinned bool   // a //line directive may affect the positions, so they hold only while the file is at Path
}

// moveTo rewrites the positions to be in the file at path, such as the same file in another checkout.
// It reports whether it could.
func (res *lintResult) moveTo(path string) bool {
	if res.Path == path || res.Path == "" {
		return true
	}
	if res.Pinned {
		return false
	}
	move := func(spans []record.Span) {
		for i := range spans {
			spans[i].Start.Filename = path
			spans[i].End.Filename = path
		}
	}
	move(res.Notices)
	for i := range res.Findings {
		f := &res.Findings[i]
		f.File = path
		f.Start.Filename = path
		f.End.Filename = path
		move(f.Related)
		move(f.Steps)
		for i := range f.Fixes {
			f.Fixes[i].File = path
		}
	}
	res.Path = path
	return true
}

// lintResultOf converts an outcome in the file f. The caller sets the Reads of a function.
func (j *job) lintResultOf(pkg *source.Package, f *file, o *suite.Outcome) lintResult {
	res := lintResult{IsSet: true, Exceeded: o.Exceeded, internalErrors: o.InternalErrors}
	fset := pkg.Fset
	offset := fset.File(f.syntax.FileStart).Offset
	position := func(pos token.Pos) token.Position {
		at := fset.Position(pos)
		res.Path = f.name
		res.Pinned = res.Pinned || at.Filename != f.name || f.spellsItsPath()
		return at
	}
	span := func(start, end token.Pos, message string) record.Span {
		return record.Span{Start: position(start), End: position(cmp.Or(end, start)), Message: message}
	}
	for _, n := range o.Notices {
		res.Notices = append(res.Notices, span(n.Pos, n.Pos, n.Text))
	}
	for _, r := range o.Reports {
		found := record.Finding{
			Package: j.unit.meta.ID, Pass: r.Pass, Check: r.Category, Span: span(r.Pos, r.End, r.Message),
			File: f.usersName(), Code: leadingCode(f.text[offset(r.Pos):]), Line: lineAround(f.text, offset(r.Pos)),
		}
		if fn := pkg.FuncAt(r.Pos); fn != nil {
			found.Function = fn.Name
		}
		for _, related := range r.Related {
			found.Related = append(found.Related, span(related.Pos, related.End, related.Message))
		}
		for _, step := range r.Steps {
			found.Steps = append(found.Steps, span(step.Pos, step.End, step.Message))
		}
		for _, suggested := range r.SuggestedFixes {
			fix := record.Fix{Message: suggested.Message, File: f.name, Hash: f.hash}
			for _, edit := range suggested.TextEdits {
				fix.Edits = append(fix.Edits, record.Edit{
					Start: offset(edit.Pos), End: offset(edit.End), New: string(edit.NewText),
				})
			}
			found.Fixes = append(found.Fixes, fix)
		}
		res.Findings = append(res.Findings, found)
	}
	return res
}

// moveLintResults moves each lint result of e to the present path of its file, which must be among files. It reports
// whether all could be moved.
func (e *entry) moveLintResults(files []sourceFile) bool {
	for i := range e.LintResults {
		home := slices.IndexFunc(files, func(f sourceFile) bool { return f.id == e.LintResults[i].File })
		if ok := e.LintResults[i].moveTo(files[home].name); !ok {
			return false
		}
	}
	return true
}

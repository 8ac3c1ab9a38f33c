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

// A verdict is a [suite.Outcome] as plain data. All its positions are in one file.
type verdict struct {
	IsSet bool            // false if it has yet to be made, or has been forgotten
	Reads interproc.Reads // for a function, the summaries and sums that it rests on

	Findings       []record.Finding
	Notices        []record.Span
	Exceeded       []source.Limit
	internalErrors []suite.InternalError // if there are any, neither entry nor ledger is cached

	File   string // the [edition.id] of the file; set only in an entry
	Path   string // the name that the file has in the positions
	Pinned bool   // a //line directive may affect the positions, so they hold only while the file is at Path
}

// moveTo rewrites the positions to be in the file at path, such as the same file in another checkout.
// It reports whether it could.
func (v *verdict) moveTo(path string) bool {
	if v.Path == path || v.Path == "" {
		return true
	}
	if v.Pinned {
		return false
	}
	move := func(spans []record.Span) {
		for i := range spans {
			spans[i].Start.Filename = path
			spans[i].End.Filename = path
		}
	}
	move(v.Notices)
	for i := range v.Findings {
		f := &v.Findings[i]
		f.File = path
		f.Start.Filename = path
		f.End.Filename = path
		move(f.Related)
		move(f.Steps)
		for i := range f.Fixes {
			f.Fixes[i].File = path
		}
	}
	v.Path = path
	return true
}

// verdictOf converts an outcome in the file f.
func (j *job) verdictOf(pkg *source.Package, f *file, o *suite.Outcome) verdict {
	v := verdict{IsSet: true, Exceeded: o.Exceeded, internalErrors: o.InternalErrors}
	fset := pkg.Fset
	offset := fset.File(f.syntax.FileStart).Offset
	position := func(pos token.Pos) token.Position {
		at := fset.Position(pos)
		v.Path = f.name
		v.Pinned = v.Pinned || at.Filename != f.name || f.spellsItsPath()
		return at
	}
	span := func(start, end token.Pos, message string) record.Span {
		return record.Span{Start: position(start), End: position(cmp.Or(end, start)), Message: message}
	}
	for _, n := range o.Notices {
		v.Notices = append(v.Notices, span(n.Pos, n.Pos, n.Text))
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
		v.Findings = append(v.Findings, found)
	}
	return v
}

// moveVerdicts is [verdict.moveTo] for all those of an entry.
func (e *entry) moveVerdicts(files []sourceFile) bool {
	for i := range e.Verdicts {
		home := slices.IndexFunc(files, func(f sourceFile) bool { return f.id == e.Verdicts[i].File })
		if ok := e.Verdicts[i].moveTo(files[home].name); !ok {
			return false
		}
	}
	return true
}

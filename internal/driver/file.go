package driver

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"sync"
	"sync/atomic"

	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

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
		j.files = append(j.files, f)
		base = base + positionsPerByte*len(f.text) + 2
	}
	errs := make([]error, len(sources))
	j.cores.each(len(sources), func(i int) {
		f := j.files[i]
		if f.Outline == nil {
			errs[i] = f.parseWhole()
			if errs[i] != nil {
				return
			}
			f.Outline = outline.Of(f.fset, f.syntax)
			if j.keeps {
				f.Outline.Describe(f.fset, f.syntax, f.text)
			}
		}
		j.assignPart(f)
		fits := f.hasBodies && f.syntax != nil && held.Add(int64(len(f.text))) <= int64(j.budget.atOnce)
		if !fits {
			f.dropSyntax()
		}
	})
	j.checked.noteSyntaxErrors(errs)
}

func (j *job) assignPart(f *file) {
	checks, isWanted := j.selectionFor(j.unit, f.usersName())
	origin := f.Outline.Origin
	isOwn := j.own[f.name]
	isSummarised := j.infersSummaries(j.unit) && (j.base == nil || record.IsTestFile(f.name))
	f.checks = checks
	if j.bodies {
		f.isLinted = isOwn && isWanted && origin.IsLinted(j.Generated)
		isUsed := isOwn || isSummarised
		f.hasBodies = f.isLinted || isUsed && !origin.Generated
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

// positionsPerByte leaves room for an outline, which can be longer than its file.
const positionsPerByte = 2

// parse parses text as f, in a file set of its own. Its positions start at f.base whichever file
// is parsed first, since go/types goes by them in wording a cycle.
func (f *file) parse(text []byte) (err error) {
	f.fset = token.NewFileSet()
	f.deep = nil
	f.fset.AddFile("", f.base, 0)
	f.syntax, err = parser.ParseFile(f.fset, f.name, text, parser.ParseComments|parser.SkipObjectResolution)
	return err
}

func (f *file) parseWhole() error {
	if err := f.parse(f.text); err != nil {
		return err
	}
	f.deep = source.DeepBodies(f.syntax, f.text)
	for body := range f.deep {
		body.List = nil // go/types would take quadratic time
	}
	return nil
}

func (f *file) dropSyntax() { f.fset, f.syntax, f.deep, f.sources = nil, nil, nil, nil }

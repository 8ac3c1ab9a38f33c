package driver

import (
	"go/ast"
	"go/parser"
	"go/token"

	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/report"
)

// A file is a source file with its page in the ledger, and its part in a job.
type file struct {
	sourceFile
	*page
	base          int // the start of the range of token.Pos that is reserved for it
	checks        *report.Selection
	hasBodies     bool        // its bodies must be free of errors, since it is linted or summarised
	isLinted      bool        // its findings are wanted
	wasWhole      bool        // some round has type-checked it whole
	spellsItsPath func() bool // reports whether its text contains its own path, as a //line directive may

	// These describe the latest round.
	whole   bool         // it is type-checked with its bodies, and not as an outline
	lent    outline.Kept // the offsets of the bodies that stay in its outline, since their summaries are needed
	fset    *token.FileSet
	syntax  *ast.File
	deep    map[*ast.BlockStmt]string // bodies emptied for being nested too deeply, each with the limit it exceeds
	sources []*source.Func            // its functions that have bodies

	isTypeChecked bool // syntax has been through go/types, and must not go again
}

// usersName returns the name by which the user knows f. It differs from f.name if f is a copy that cgo has made.
func (f *file) usersName() string {
	if f.Outline.Cgo {
		return f.Outline.UsersName
	}
	return f.name
}

func outlinesOf(files []*file) (all []*outline.File) {
	for _, f := range files {
		all = append(all, f.Outline)
	}
	return all
}

// positionsPerByte leaves room for an outline, which can be longer than its file.
const positionsPerByte = 2

// parse parses text as f, in a file set of its own. Its positions start at f.base whichever file
// is parsed first, since the order of positions decides how go/types words the error for a cycle.
func (f *file) parse(text []byte) (err error) {
	f.fset = token.NewFileSet()
	f.deep = nil
	f.fset.AddFile("", f.base, 0) // only to advance the set's base
	f.syntax, err = parser.ParseFile(f.fset, f.name, text, parser.ParseComments|parser.SkipObjectResolution)
	return err
}

// parseWhole parses the whole text of f, and empties the bodies that are nested too deeply.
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

func (f *file) dropSyntax() {
	f.fset = nil
	f.syntax = nil
	f.deep = nil
	f.sources = nil
	f.isTypeChecked = false
}

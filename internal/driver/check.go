package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file is the check stage of a [job], which parses and type-checks the files for one round. It has nothing to do
// with the checks that make findings.

// mostErrors is how many errors of one package are shown, as with the compiler.
const mostErrors = 10

// checked is the result of type-checking one round.
type checked struct {
	fset   *token.FileSet
	files  []*ast.File
	kept   []outline.Kept // for each file, the bodies that might never return
	types  *types.Package
	info   *types.Info
	errors compileErrors
}

// compileErrors are the errors in the code of a unit, as opposed to internal errors or a cancelled run.
type compileErrors struct {
	messages []string    // the first [mostErrors], and then "too many errors"
	at       []token.Pos // the position of every error, even if its message is left out
}

func (e *compileErrors) Error() string { return strings.Join(e.messages, "\n") }

// orNil returns e as an error, unless it is empty.
func (e *compileErrors) orNil() error {
	if e.messages == nil {
		return nil
	}
	return e
}

// languageVersion returns the version of Go that u is compiled as. It is empty outside a module.
func languageVersion(u *unit) string {
	switch module := u.meta.Module; {
	case module == nil:
		return ""
	case module.GoVersion == "":
		return "go1.16" // what the go command assumes
	default:
		return "go" + module.GoVersion
	}
}

// check type-checks the files, as outlines unless they are whole. If there are type errors, it returns both them and
// the result. After a syntax error the result is nil.
func (j *job) check(ctx context.Context, files []*file) (*checked, error) {
	c := &checked{fset: token.NewFileSet(), kept: outline.Keep(outlinesOf(files), j.stoppers())}
	if err := j.parse(ctx, files, c.kept); err != nil {
		return nil, err
	}
	size := 0 // roughly the bytes of code, for sizing the maps of types.Info
	whole := map[*token.File]*file{}
	for _, f := range files {
		c.fset.AddExistingFiles(f.fset.File(f.syntax.FileStart))
		c.files = append(c.files, f.syntax)
		f.isTypeChecked = true
		length := int(f.syntax.FileEnd - f.syntax.FileStart)
		if f.whole {
			whole[c.fset.File(f.syntax.FileStart)] = f
		} else if f.lent == nil {
			length -= length / 2 // an outline is mostly comments, which have no types
		}
		size += length
	}
	c.info = newInfo(size)
	meta := j.unit.meta
	config := &types.Config{
		Importer: &importer{run: j.run, unit: j.unit, depends: map[*unit]bool{}},
		Sizes:    meta.TypesSizes, GoVersion: languageVersion(j.unit),
		Error: func(err error) {
			// An outline leaves imports unused and functions without bodies, which are soft errors.
			e, _ := errors.AsType[types.Error](err)
			isArtefact := e.Soft
			if f := whole[c.fset.File(e.Pos)]; f != nil {
				isArtefact = f.comesFromEmptying(e)
			}
			if !isArtefact {
				c.errors.add(c.fset, e.Pos, err.Error())
			}
		},
	}
	c.types, _ = config.Check(meta.PkgPath, c.fset, c.files, c.info)
	if len(c.files) == 0 { // a folder that holds only tests
		c.types.SetName(meta.Name)
	}
	return c, c.errors.orNil()
}

// parse gives each file its syntax tree for this round. A whole file reuses the tree from which its outline was made,
// if that has been kept and has not yet been type-checked.
func (j *job) parse(ctx context.Context, files []*file, kept []outline.Kept) error {
	for _, f := range files {
		if f.isTypeChecked || !f.whole {
			f.dropSyntax()
		}
	}
	errs := make([]error, len(files))
	err := j.run.cores.eachUntil(ctx, len(files), func(i int) {
		switch f := files[i]; {
		case !f.whole:
			errs[i] = f.parse(f.Outline.Text(f.text, kept[i], f.lent))
		case f.syntax == nil:
			errs[i] = f.parseWhole()
		}
	})
	return cmp.Or(err, syntaxErrors(errs))
}

// newInfo makes room for the types of so many bytes of source. Growing these maps would cost a fifth of the check.
func newInfo(size int) *types.Info {
	// The divisors are typical of Go source.
	return &types.Info{
		Types:        make(map[ast.Expr]types.TypeAndValue, size/12),
		Uses:         make(map[*ast.Ident]types.Object, size/22),
		Defs:         make(map[*ast.Ident]types.Object, size/100),
		Selections:   make(map[*ast.SelectorExpr]*types.Selection, size/120),
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		FileVersions: map[*ast.File]string{},
	}
}

// comesFromEmptying reports whether e may be due to a body that [file.parseWhole] has emptied: a missing return in
// that body, or an unused import.
func (f *file) comesFromEmptying(e types.Error) bool {
	for body := range f.deep {
		atImport := slices.ContainsFunc(f.syntax.Imports, func(spec *ast.ImportSpec) bool {
			return source.Contains(spec, e.Pos)
		})
		if source.Contains(body, e.Pos) || e.Soft && atImport {
			return true
		}
	}
	return false
}

// stoppers returns the bare names, without receiver, of the dependencies' functions and methods that never return. An
// outline keeps the bodies that depend on a call of one, since those may not return either.
func (j *job) stoppers() map[string]bool {
	names := map[string]bool{}
	for _, dep := range j.homes {
		for member := range dep.Halts {
			names[member[strings.LastIndexByte(member, '.')+1:]] = true
		}
	}
	return names
}

// add records an error at a position, which may be invalid. message must include the position already.
func (e *compileErrors) add(fset *token.FileSet, at token.Pos, message string) {
	e.at = append(e.at, at)
	if len(e.messages) < mostErrors {
		e.messages = append(e.messages, message)
	} else if len(e.messages) == mostErrors {
		e.messages = append(e.messages, fmt.Sprintf("%s: too many errors", fset.Position(at)))
	}
}

// syntaxErrors merges the parser's errors for several files into one *compileErrors. It returns nil if there are none.
func syntaxErrors(errs []error) error {
	var all compileErrors
	fset := token.NewFileSet() // the messages have their positions already
	for _, err := range errs {
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			for _, e := range list {
				all.add(fset, token.NoPos, e.Error())
			}
		} else if err != nil {
			all.add(fset, token.NoPos, err.Error())
		}
	}
	return all.orNil()
}

// declarationsAreSound reports whether all the errors lie in function bodies.
func (c *checked) declarationsAreSound() bool {
	return !slices.ContainsFunc(c.errors.at, func(at token.Pos) bool {
		return !at.IsValid() || !slices.ContainsFunc(c.files, func(file *ast.File) bool {
			return slices.ContainsFunc(file.Decls, func(decl ast.Decl) bool {
				fn, ok := decl.(*ast.FuncDecl)
				return ok && fn.Body != nil && source.Contains(fn.Body, at)
			})
		})
	})
}

package driver

import (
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

// mostErrors is how many errors of one package are shown, as with the compiler.
const mostErrors = 10

// checked is the type-check of one round.
type checked struct {
	fset  *token.FileSet
	files []*ast.File
	kept  []outline.Kept
	types *types.Package
	info  *types.Info

	errors   []string
	errorsAt []token.Pos
}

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

// check type-checks the files, as outlines unless they are whole.
func (j *job) check() {
	c := &checked{fset: token.NewFileSet()}
	for _, f := range j.files {
		if j.pkg != nil || !f.whole { // otherwise it has been parsed for its outline
			f.dropSyntax()
		}
		j.isPartial = j.isPartial || f.hasBodies && !f.whole
	}
	j.checked = c
	j.pkg = nil
	j.tasks = nil
	c.kept = outline.Keep(j.outlines(), j.stoppers())
	c.files = make([]*ast.File, len(j.files))
	errs := make([]error, len(j.files))
	j.cores.each(len(j.files), func(i int) {
		switch f := j.files[i]; {
		case !f.whole:
			errs[i] = f.parse(f.Outline.Text(f.text, c.kept[i], f.lent))
		case f.syntax == nil:
			errs[i] = f.parseWhole()
		}
	})
	c.noteSyntaxErrors(errs)
	if c.errors != nil {
		return
	}
	size, whole := 0, map[*token.File]*file{}
	for i, f := range j.files {
		c.fset.AddExistingFiles(f.fset.File(f.syntax.FileStart))
		c.files[i], size = f.syntax, size+int(f.syntax.FileEnd-f.syntax.FileStart)
		if f.whole {
			whole[c.fset.File(f.syntax.FileStart)] = f
		} else if f.lent == nil {
			size -= int(f.syntax.FileEnd-f.syntax.FileStart) / 2 // an outline is mostly comments
		}
	}

	// The divisors are typical of Go source. Growing these maps would cost a fifth of the check.
	c.info = &types.Info{
		Types:        make(map[ast.Expr]types.TypeAndValue, size/12),
		Uses:         make(map[*ast.Ident]types.Object, size/22),
		Defs:         make(map[*ast.Ident]types.Object, size/100),
		Selections:   make(map[*ast.SelectorExpr]*types.Selection, size/120),
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		FileVersions: map[*ast.File]string{},
	}
	config := &types.Config{
		Importer: &importer{run: j.run, unit: j.unit, depends: map[*unit]bool{}}, Sizes: j.meta.TypesSizes, GoVersion: languageVersion(j.unit),
		Error: func(err error) {
			// An outline leaves imports unused and functions without bodies, which are soft errors.
			e, _ := errors.AsType[types.Error](err)
			isOurDoing := e.Soft
			if f := whole[c.fset.File(e.Pos)]; f != nil {
				isOurDoing = f.comesFromEmptying(e)
			}
			if !isOurDoing {
				c.fail(e.Pos, err.Error())
			}
		},
	}
	c.types, _ = config.Check(j.meta.PkgPath, c.fset, c.files, c.info)
	if len(c.files) == 0 { // a folder that holds only tests
		c.types.SetName(j.meta.Name)
	}
}

// comesFromEmptying recognises the missing return and the unused imports that an emptied body leaves.
func (f *file) comesFromEmptying(e types.Error) bool {
	for body := range f.deep {
		atImport := slices.ContainsFunc(f.syntax.Imports, func(spec *ast.ImportSpec) bool { return source.Contains(spec, e.Pos) })
		if source.Contains(body, e.Pos) || e.Soft && atImport {
			return true
		}
	}
	return false
}

// stoppers returns the names of the functions and methods in the dependencies that never return.
func (j *job) stoppers() map[string]bool {
	names := map[string]bool{}
	for _, dep := range j.homes {
		for member := range dep.Halts {
			names[member[strings.LastIndexByte(member, '.')+1:]] = true
		}
	}
	return names
}

func (c *checked) fail(at token.Pos, message string) {
	c.errorsAt = append(c.errorsAt, at)
	if len(c.errors) < mostErrors {
		c.errors = append(c.errors, message)
	} else if len(c.errors) == mostErrors {
		c.errors = append(c.errors, fmt.Sprintf("%s: too many errors", c.fset.Position(at)))
	}
}

func (c *checked) noteSyntaxErrors(errs []error) {
	for _, err := range errs {
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			for _, e := range list {
				c.fail(token.NoPos, e.Error())
			}
		} else if err != nil {
			c.fail(token.NoPos, err.Error())
		}
	}
}

// declarationsAreSound reports whether all the errors lie in function bodies.
func (c *checked) declarationsAreSound() bool {
	return !slices.ContainsFunc(c.errorsAt, func(at token.Pos) bool {
		return !at.IsValid() || !slices.ContainsFunc(c.files, func(file *ast.File) bool {
			return slices.ContainsFunc(file.Decls, func(decl ast.Decl) bool {
				fn, ok := decl.(*ast.FuncDecl)
				return ok && fn.Body != nil && source.Contains(fn.Body, at)
			})
		})
	})
}

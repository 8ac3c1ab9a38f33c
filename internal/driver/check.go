package driver

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// mostErrors is how many errors of one package are shown, as with the compiler.
const mostErrors = 10

// checked is a parsed and type-checked unit.
type checked struct {
	fset    *token.FileSet
	sources []sourceFile
	files   []*ast.File
	outline []*ast.File // only what facts are made from
	whole   []bool      // which of the files are not outlines
	linted  []bool
	deep    []map[*ast.BlockStmt]string // for each file, the bodies that were emptied as too deep
	types   *types.Package
	info    *types.Info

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

// check type-checks u. Of a file that is neither linted nor summarised, or of all if bodies is not set, it checks only the outline.
func (r *run) check(u *unit, sources []sourceFile, bodies bool) *checked {
	c := &checked{fset: token.NewFileSet(), sources: sources}
	if c.parse(); c.errors != nil {
		return c
	}
	c.outline = outline(c.files, u.stoppers())
	size, whole := 0, map[*token.File]bool{}
	c.whole, c.linted = make([]bool, len(c.files)), make([]bool, len(c.files))
	for i, file := range c.files {
		origin := source.OriginOf(file)
		isLinted := sources[i].own && origin.IsLinted(r.Generated)
		isSummarised := !origin.Generated && r.infersSummaries(u) && (u.base == nil || isTestFile(sources[i].name))
		if c.linted[i] = bodies && isLinted; bodies && (isLinted || isSummarised) {
			size, c.whole[i], whole[c.fset.File(file.FileStart)] = size+len(sources[i].text), true, true
		} else {
			c.files[i] = c.outline[i]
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
		Importer: &importer{run: r, unit: u, depends: map[*unit]bool{}}, Sizes: u.meta.TypesSizes, GoVersion: languageVersion(u),
		Error: func(err error) {
			// An outline leaves imports unused and functions without bodies, which are soft errors.
			e, _ := errors.AsType[types.Error](err)
			if fromOutline := e.Soft && !whole[c.fset.File(e.Pos)]; !fromOutline && !c.comesFromEmptying(e) {
				c.fail(e.Pos, err.Error())
			}
		},
	}
	c.types, _ = config.Check(u.meta.PkgPath, c.fset, c.files, c.info)
	if len(c.files) == 0 { // a folder that holds only tests
		c.types.SetName(u.meta.Name)
	}
	return c
}

// comesFromEmptying recognises the missing return and the unused imports that an emptied body leaves.
func (c *checked) comesFromEmptying(e types.Error) bool {
	for i, file := range c.files {
		for body := range c.deep[i] {
			atImport := slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool { return source.Contains(spec, e.Pos) })
			if source.Contains(body, e.Pos) || e.Soft && atImport {
				return true
			}
		}
	}
	return false
}

func (c *checked) fail(at token.Pos, message string) {
	c.errorsAt = append(c.errorsAt, at)
	if len(c.errors) < mostErrors {
		c.errors = append(c.errors, message)
	} else if len(c.errors) == mostErrors {
		c.errors = append(c.errors, fmt.Sprintf("%s: too many errors", c.fset.Position(at)))
	}
}

// parse parses the files at once. Nothing depends on the order in which they join the file set.
func (c *checked) parse() {
	c.files = make([]*ast.File, len(c.sources))
	c.deep = make([]map[*ast.BlockStmt]string, len(c.sources))
	errs := make([]error, len(c.sources))
	var all sync.WaitGroup
	for i, file := range c.sources {
		all.Go(func() {
			c.files[i], errs[i] = parser.ParseFile(c.fset, file.name, file.text, parser.ParseComments|parser.SkipObjectResolution)
			c.deep[i] = source.DeepBodies(c.files[i])
			for body := range c.deep[i] {
				body.List = nil // go/types would take quadratic time
			}
		})
	}
	all.Wait()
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

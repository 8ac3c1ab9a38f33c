package oracle

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"sync"

	"github.com/mfplint/mfplint/internal/oracle/generate"
)

// A checker type-checks generated functions one at a time, so that shrinking can drop a candidate that does not compile
// without running the compiler.
type checker struct {
	fset    *token.FileSet
	config  types.Config
	callees *types.Scope // the declarations that the functions may use
	header  string       // the package clause and imports that precede each function
}

// fileHeader starts a file of functions from package generate.
const fileHeader = "package main\n\n" + generate.Imports

// The checkers are shared, so that the standard packages are loaded only once. They are not safe for concurrent use.
var (
	claimChecker    = sync.OnceValues(func() (*checker, error) { return newChecker(fileHeader, "world") })
	scenarioChecker = sync.OnceValues(func() (*checker, error) { return newChecker(scenarioHeader, "stage") })
)

// newChecker returns a checker for functions that follow header, and use the embedded package named callees.
func newChecker(header, callees string) (*checker, error) {
	c := &checker{header: header, fset: token.NewFileSet(), config: types.Config{Importer: importer.Default()}}
	var files []*ast.File
	for name, text := range asMain(callees) {
		file, err := parser.ParseFile(c.fset, name, text, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	pkg, err := c.config.Check("main", c.fset, files, nil)
	c.callees = pkg.Scope()
	return c, err
}

// check type-checks function and returns its syntax. It fills in info unless that is nil.
func (c *checker) check(function string, info *types.Info) (*ast.FuncDecl, error) {
	file, err := parser.ParseFile(c.fset, "", c.header+function, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	pkg := types.NewPackage("main", "main")
	for _, name := range c.callees.Names() {
		pkg.Scope().Insert(c.callees.Lookup(name))
	}
	err = types.NewChecker(&c.config, c.fset, pkg, info).Files([]*ast.File{file})
	return file.Decls[len(file.Decls)-1].(*ast.FuncDecl), err
}

// offset returns where pos is in the text of its function.
func (c *checker) offset(pos token.Pos) int { return c.fset.File(pos).Offset(pos) - len(c.header) }

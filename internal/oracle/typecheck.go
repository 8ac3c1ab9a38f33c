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

// A checker type-checks generated functions one at a time.
type checker struct {
	fset   *token.FileSet
	config types.Config
	world  *types.Scope
	header string
}

const fileHeader = "package main\n\n" + generate.Imports

// These spare loading the standard packages again. They are not for concurrent use.
var (
	sharedChecker   = sync.OnceValues(func() (*checker, error) { return newChecker(fileHeader, "world") })
	scenarioChecker = sync.OnceValues(func() (*checker, error) { return newChecker(scenarioHeader, "stage") })
)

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
	world, err := c.config.Check("main", c.fset, files, nil)
	c.world = world.Scope()
	return c, err
}

// check returns the syntax of function, and fills in info unless it is nil.
func (c *checker) check(function string, info *types.Info) (*ast.FuncDecl, error) {
	file, err := parser.ParseFile(c.fset, "", c.header+function, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	pkg := types.NewPackage("main", "main")
	for _, name := range c.world.Names() {
		pkg.Scope().Insert(c.world.Lookup(name))
	}
	return file.Decls[len(file.Decls)-1].(*ast.FuncDecl), types.NewChecker(&c.config, c.fset, pkg, info).Files([]*ast.File{file})
}

// offset returns where pos is in the text of its function.
func (c *checker) offset(pos token.Pos) int { return c.fset.File(pos).Offset(pos) - len(c.header) }

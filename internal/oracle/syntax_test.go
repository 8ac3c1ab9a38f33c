//go:build unix

package oracle

import (
	"go/ast"
	"go/importer"
	"go/types"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/oracle/generate"
)

// TestSyntaxTableIsTrue compares the table in docs/validation.md with what is found in generated functions.
func TestSyntaxTableIsTrue(t *testing.T) {
	seen := map[string]bool{}
	for seed := range uint64(2000) {
		detect(t, generate.Function(seed), seen)
	}
	known := nodeKinds(t)
	for name := range shapes {
		known = append(known, name)
	}
	table := syntaxTable(t)
	for _, name := range known {
		if written, listed := table[name]; !listed {
			t.Errorf("the table lacks %q", name)
		} else if written != seen[name] {
			t.Errorf("the table says that writing %q is %t, but it is %t", name, written, seen[name])
		}
	}
	for name := range table {
		if !slices.Contains(known, name) {
			t.Errorf("nothing detects %q", name)
		}
	}
}

// The column "not written" would be true of any shape whose detector never fires.
func TestUnwrittenShapesAreDetected(t *testing.T) {
	seen := map[string]bool{}
	detect(t, `func F(w *World, c complex128, a, b chan int, m map[int]int, pairs func(func(int, int) bool)) {
	const one = 1
	select {
	case <-a:
	case <-b:
	}
	for k := range m {
		w.See([]byte("a")[k])
	}
	for range pairs {
		;
	}
	new(sync.Mutex).Lock()
}
`, seen)
	for name, written := range syntaxTable(t) {
		if isParseError := strings.HasPrefix(name, "Bad"); !written && !seen[name] && !isParseError {
			t.Errorf("%q is not detected", name)
		}
	}
}

// detect adds the node kinds and shapes of function to seen.
func detect(t *testing.T, function string, seen map[string]bool) {
	c, err := claimChecker()
	if err != nil {
		t.Fatal(err)
	}
	info := &types.Info{
		Types:      map[ast.Expr]types.TypeAndValue{},
		Defs:       map[*ast.Ident]types.Object{},
		Uses:       map[*ast.Ident]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
	}
	decl, err := c.check(function, info)
	if err != nil {
		t.Fatalf("%v in\n%s", err, function)
	}
	pkg := &source.Package{Info: info}
	files := []*ast.File{{Name: ast.NewIdent("main"), Decls: []ast.Decl{decl}}}
	for cursor := range inspector.New(files).Root().Preorder() {
		seen[reflect.TypeOf(cursor.Node()).Elem().Name()] = true
		for name, matches := range shapes {
			seen[name] = seen[name] || matches(site{cursor, pkg, decl})
		}
	}
}

// nodeKinds asks the Go in use for its statements and expressions.
func nodeKinds(t *testing.T) (kinds []string) {
	pkg, err := importer.Default().Import("go/ast")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range pkg.Scope().Names() {
		obj, isType := pkg.Scope().Lookup(name).(*types.TypeName)
		for _, class := range []string{"Stmt", "Expr"} {
			if isType && types.AssignableTo(types.NewPointer(obj.Type()), pkg.Scope().Lookup(class).Type()) {
				kinds = append(kinds, name)
			}
		}
	}
	return kinds
}

// syntaxTable says of each entry whether it is in the column "written".
func syntaxTable(t *testing.T) map[string]bool {
	page, err := os.ReadFile("../../docs/validation.md")
	if err != nil {
		t.Fatal(err)
	}
	_, rows, _ := strings.Cut(string(page), "| syntax | written | not written |\n|---|---|---|\n")
	rows, _, _ = strings.Cut(rows, "\n\n")
	table := map[string]bool{}
	for row := range strings.Lines(rows) {
		for column, cell := range strings.Split(row, "|")[2:4] {
			for entry := range strings.SplitSeq(strings.ReplaceAll(cell, "`", ""), ";") {
				name := strings.TrimSpace(entry)
				if _, repeated := table[name]; repeated {
					t.Errorf("the table has %q twice", name)
				} else if name != "" {
					table[name] = column == 0
				}
			}
		}
	}
	return table
}

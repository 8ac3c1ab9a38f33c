package listing

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// This file says which files a package list depends on, and on how much of each.

func isModuleFile(entry fs.DirEntry) bool {
	return entry.Name() == "go.mod" && entry.Type().IsRegular()
}

// describesModules reports whether the named file takes part in the selection of modules.
func describesModules(name string) bool {
	return name == "go.mod" || name == "modules.txt" || slices.Contains([]string{".sum", ".work"}, filepath.Ext(name))
}

// sourceExtensions are the extensions of the files that the go command assigns to a package.
var sourceExtensions = strings.Fields(
	".go .c .cc .cpp .cxx .m .h .hh .hpp .hxx .f .F .for .f90 .s .S .sx .swig .swigcxx .syso")

func isSource(name string) bool { return slices.Contains(sourceExtensions, filepath.Ext(name)) }

// heading returns the prefix of a file's text that a package list depends on. For most Go files it ends with the
// imports.
func heading(name string, text []byte) []byte {
	if filepath.Ext(name) != ".go" {
		return text
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly|parser.SkipObjectResolution)
	if err != nil {
		return text
	}
	for _, spec := range file.Imports {
		// The go command resolves the //go:embed directives of a test file, which may be anywhere in it.
		path, _ := strconv.Unquote(spec.Path.Value)
		if path == "embed" && record.IsTestFile(name) {
			return text
		}
	}
	end := file.Name.End()
	if len(file.Decls) > 0 {
		end = file.Decls[len(file.Decls)-1].End()
	}
	return text[:end-file.FileStart]
}

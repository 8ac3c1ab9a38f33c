package main

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"hash/fnv"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// This file plants faults in source files on disk: at most one in each function, and only such that the package still
// type-checks.

// A fault is an edit with its position in a file.
type fault struct {
	edit
	file, function    string
	offset, length    int
	line, first, last int // the line of the fault, and the first and last lines of its function
}

// holds reports whether a line of a file is in the function of f.
func (f fault) holds(file string, line int) bool {
	return file == f.file && f.first <= line && line <= f.last
}

// plant overwrites the files of t, with one fault in each function that has room for one, and returns those faults.
func plant(t tree, seed uint64) (planted []fault, _ error) {
	config := &packages.Config{Mode: packages.LoadAllSyntax, Dir: t.dir, Env: append(os.Environ(), t.env...)}
	all, err := packages.Load(config, t.pattern)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(all, func(a, b *packages.Package) int { return cmp.Compare(a.ID, b.ID) })
	for _, pkg := range all {
		if len(pkg.Errors) > 0 {
			return nil, pkg.Errors[0]
		}
		if strings.HasPrefix(pkg.PkgPath, "vendor/") {
			continue // other modules' code, which the pattern std matches too
		}
		faults, err := plantPackage(pkg, seed)
		if err != nil {
			return nil, err
		}
		planted = append(planted, faults...)
	}
	return planted, nil
}

// plantPackage plants the first candidate of each function, and moves on to the next wherever one causes a type error.
// Once the package type-checks, it writes the files and returns the faults in them.
func plantPackage(pkg *packages.Package, seed uint64) ([]fault, error) {
	queues := candidates(pkg, seed)
	for len(queues) > 0 {
		var faults []fault
		for _, queue := range queues {
			faults = append(faults, queue[0])
		}
		texts, err := apply(faults)
		if err != nil {
			return nil, err
		}
		complaints, err := typeCheck(pkg, texts)
		if err != nil {
			return nil, err
		}
		if len(complaints) == 0 {
			for name, text := range texts {
				err = errors.Join(err, os.WriteFile(name, text, 0o666))
			}
			return faults, err
		}
		blamed := false
		for i, f := range faults {
			if slices.ContainsFunc(complaints, f.causes) {
				queues[i] = queues[i][1:]
				blamed = true
			}
		}
		if !blamed {
			return nil, fmt.Errorf("no fault accounts for %w", complaints[0])
		}
		queues = slices.DeleteFunc(queues, func(queue []fault) bool { return len(queue) == 0 })
	}
	return nil, nil
}

// causes reports whether a complaint is in the function of f, or about an import that f may have left unused.
func (f fault) causes(complaint types.Error) bool {
	at := complaint.Fset.PositionFor(complaint.Pos, false)
	isUnusedImport := at.Filename == f.file && strings.Contains(complaint.Msg, " imported ")
	return f.holds(at.Filename, at.Line) || isUnusedImport && f.usesImport
}

// candidates returns a queue for each function, of the faults that it has room for. The rare kinds come first, or few
// would be planted. Generated files get none, since mfplint reports nothing there.
func candidates(pkg *packages.Package, seed uint64) (queues [][]fault) {
	// Each package has its own random sequence, so that its faults do not depend on the other packages.
	hash := fnv.New64()
	hash.Write([]byte(pkg.PkgPath))
	random := rand.New(rand.NewPCG(seed, hash.Sum64()))
	for _, syntax := range pkg.Syntax {
		file := pkg.Fset.File(syntax.FileStart)
		for _, decl := range syntax.Decls {
			function, ok := decl.(*ast.FuncDecl)
			if !ok || function.Body == nil || ast.IsGenerated(syntax) {
				continue
			}
			var queue []fault
			for _, e := range (finder{pkg.TypesInfo}).edits(function.Body) {
				queue = append(queue, fault{
					edit: e, file: file.Name(), function: function.Name.Name,
					offset: file.Offset(e.node.Pos()), length: int(e.end - e.node.Pos()),
					line: file.Line(e.node.Pos()), first: file.Line(function.Pos()), last: file.Line(function.End()),
				})
			}
			random.Shuffle(len(queue), func(i, j int) { queue[i], queue[j] = queue[j], queue[i] })
			// The two commonest kinds, errorReturn and errorAssignment, keep their shuffled order.
			slices.SortStableFunc(queue, func(a, b fault) int {
				return cmp.Compare(min(a.kind, errorReturn), min(b.kind, errorReturn))
			})
			if queue != nil {
				queues = append(queues, queue)
			}
		}
	}
	return queues
}

// apply returns the new text of each file that has faults. It writes blanks over what it removes, so that nothing
// moves.
func apply(faults []fault) (texts map[string][]byte, err error) {
	texts = map[string][]byte{}
	for _, f := range faults {
		if texts[f.file] == nil {
			if texts[f.file], err = os.ReadFile(f.file); err != nil {
				return nil, err
			}
		}
		removed := texts[f.file][f.offset:][:f.length]
		for i, char := range removed {
			if char != '\n' {
				removed[i] = ' '
			}
		}
		copy(removed, f.with)
	}
	return texts, nil
}

// imports serves a package the dependencies that it was loaded with, whose types no fault changes.
type imports map[string]*packages.Package

func (m imports) Import(path string) (*types.Package, error) { return m[path].Types, nil }

// typeCheck returns the type errors of pkg when each file that is a key of texts has that text.
func typeCheck(pkg *packages.Package, texts map[string][]byte) (complaints []types.Error, err error) {
	files := slices.Clone(pkg.Syntax)
	for i, file := range files {
		name := pkg.Fset.File(file.FileStart).Name()
		if texts[name] != nil {
			files[i], err = parser.ParseFile(pkg.Fset, name, texts[name], parser.SkipObjectResolution)
			if err != nil {
				return nil, err
			}
		}
	}
	config := types.Config{Importer: imports(pkg.Imports), Sizes: pkg.TypesSizes}
	config.Error = func(err error) { complaints = append(complaints, err.(types.Error)) }
	_, _ = config.Check(pkg.PkgPath, pkg.Fset, files, nil) // its error is the first complaint
	return complaints, nil
}

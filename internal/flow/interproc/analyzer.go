package interproc

import (
	"go/token"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file solves a package under go/analysis, where summaries travel between packages as facts. The standalone driver
// has no need of the analyzer: it builds each [CallGraph] itself, from cached records.

// A Solution is the result of the analyzer. It solves the package when it is first called.
type Solution func() *CallGraph

// NewAnalyzer returns an analyzer that takes in the summaries of a package's imports, and passes on its own as facts.
// Its result is a [Solution]. sources is from [source.NewAnalyzer], and plan is called only when the analyzer runs.
func NewAnalyzer(sources *analysis.Analyzer, plan func() *Plan) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:       "mfpsummary",
		Doc:        "summarise what each function does for its callers",
		Requires:   []*analysis.Analyzer{sources},
		FactTypes:  []analysis.Fact{new(Summaries), new(packageFact)},
		ResultType: reflect.TypeFor[Solution](),
		Run: func(pass *analysis.Pass) (any, error) {
			return run(pass, pass.ResultOf[sources].(*source.Package), plan()), nil
		},
	}
}

// AFact makes Summaries a fact about a function.
func (*Summaries) AFact() {}

func (*Summaries) String() string { return "summaries" }

// A packageFact holds the encoded [Exports] of a package, apart from the functions that importers can name.
type packageFact struct{ Encoded string }

func (*packageFact) AFact()         {}
func (*packageFact) String() string { return "exports" }

// Shares reports whether the package with the given import path and folder exchanges summaries with others.
//
// It does if the user can edit it: its module, which may be nil, is a main one or is replaced by a folder. Summarising
// every dependency would cost more than all the rest of a run. Not every driver says how a module was resolved, so
// this goes by where the source lies.
func Shares(module *analysis.Module, importPath, dir string) bool {
	switch {
	case module == nil || module.Path == "" || module.Path == "std" || module.Path == "cmd":
		return false // it is in no module, or is part of Go itself
	case module.Version == "": // a main module
		return true
	}
	dir = filepath.ToSlash(dir)
	isDownloaded := downloadedFolder.MatchString(dir)
	isVendored := strings.HasSuffix(dir, "/vendor/"+importPath)
	return dir != "" && !isDownloaded && !isVendored
}

// downloadedFolder matches the version that the module cache puts into the name of a module's folder.
var downloadedFolder = regexp.MustCompile(`[^/]@v\d+\.\d+\.\d+[^/]*(/|$)`)

// run solves the package at once if it shares its summaries, since they must be exported as facts. Otherwise solving
// waits until the package is linted, which a dependency never is.
func run(pass *analysis.Pass, pkg *source.Package, plan *Plan) Solution {
	shares := !plan.IsEmpty() && Shares(pass.Module, pass.Pkg.Path(), folderOf(pkg))
	var imported map[string]*Exports
	if shares {
		imported = importFacts(pass) // now, since a pass's facts cannot be read once it has ended
	}
	solve := sync.OnceValue(func() *CallGraph {
		return solveAll(plan, pkg, shares, func(path string) *Exports { return imported[path] })
	})
	if shares {
		exportFacts(pass, solve())
	}
	return solve
}

// folderOf returns the folder of the user's files, and not that of the copies which cgo makes of them.
func folderOf(pkg *source.Package) string {
	for _, file := range pkg.Files {
		if !file.Glue {
			return filepath.Dir(pkg.Fset.PositionFor(file.Syntax.Package, file.Cgo).Filename)
		}
	}
	return ""
}

// solveAll solves a package whose bodies are all at hand, one component after another. If shares is set, the summaries
// of its exported functions are kept for its importers. imported is as in [Package].
func solveAll(plan *Plan, pkg *source.Package, shares bool, imported func(path string) *Exports) *CallGraph {
	input := Package{Imported: imported}
	if !plan.IsEmpty() {
		input.Declarations = DeclarationsOf(pkg)
	}
	for _, file := range pkg.Files {
		for _, fn := range file.Funcs {
			record := &Record{}
			if !plan.IsEmpty() {
				record = NewRecord(fn, imported)
			}
			// Linting a function needs the summaries of its callees. This analyzer cannot know whether generated
			// files will be linted, so it takes every function to be.
			f := &Function{Record: record, Source: fn, Linted: true, Kept: shares && record.Exported}
			input.Functions = append(input.Functions, f)
		}
	}
	g := NewCallGraph(plan, input)
	for _, c := range slices.Concat(g.Levels...) {
		c.Solve()
		c.Release()
	}
	g.SumIndexes()
	return g
}

// importFacts rebuilds, by import path, the exports of each package from which any fact has arrived.
func importFacts(pass *analysis.Pass) map[string]*Exports {
	imported := map[string]*Exports{}
	for _, fact := range pass.AllPackageFacts() {
		if encoded, ok := fact.Fact.(*packageFact); ok {
			imported[fact.Package.Path()] = decode[*Exports](encoded.Encoded)
		}
	}
	for _, fact := range pass.AllObjectFacts() {
		summaries, ok := fact.Fact.(*Summaries)
		if !ok {
			continue
		}
		path := fact.Object.Pkg().Path()
		if imported[path] == nil { // it is imported only indirectly
			imported[path] = &Exports{Functions: map[string]*Summaries{}}
		}
		imported[path].Functions[source.MemberName(fact.Object)] = summaries
	}
	return imported
}

// exportFacts exports a fact for each kept function, and a package fact for the rest of the exports.
func exportFacts(pass *analysis.Pass, g *CallGraph) {
	exports := g.Exports()
	for _, f := range g.Functions {
		if f.Kept {
			pass.ExportObjectFact(f.Source.Object(), exports.Functions[f.Name])
			// A method of an unexported type stays in the package fact as well. Importers may reach it only through
			// an interface, and then its own fact is not passed on.
			if token.IsExported(f.Name) {
				delete(exports.Functions, f.Name)
			}
		}
	}
	pass.ExportPackageFact(&packageFact{encode(exports)})
}

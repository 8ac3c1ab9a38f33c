package summary

import (
	"go/types"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// Analyzer brings in the summaries of a package's imports, and passes on its own. It does nothing in a dependency from another module.
var Analyzer = &analysis.Analyzer{
	Name:      "mfpsummary",
	Doc:       "summarise what each function does for its callers",
	Requires:  []*analysis.Analyzer{source.Analyzer},
	FactTypes: []analysis.Fact{new(Summary)},
	Run:       run,
}

// SharedIn returns the path of module if its packages can use one another's summaries: its source is at hand, and not a release.
func SharedIn(module *analysis.Module) string {
	if module == nil || module.Version != "" {
		return ""
	}
	if isStandard := module.Path == "std" || module.Path == "cmd"; isStandard {
		return ""
	}
	return module.Path
}

func run(pass *analysis.Pass) (any, error) {
	pkg := pass.ResultOf[source.Analyzer].(*source.Package)
	imported := map[Callee]*Summary{}
	s := &Solver{Package: pkg, Module: SharedIn(pass.Module), Habits: true, Outside: func(c Callee) *Summary { return imported[c] }}
	t := tables.Get(pkg)
	t.infer = sync.OnceFunc(func() {
		for _, file := range pkg.Files {
			for _, fn := range file.Funcs {
				// Nobody knows yet whether generated files will be linted, which needs their callees.
				sketch := SketchOf(fn, s.Module)
				s.Functions = append(s.Functions, &Function{Sketch: sketch, Source: fn, Wanted: true, Kept: sketch.Exported})
			}
		}
		s.Solve()
	})
	if s.Module == "" {
		return nil, nil
	}
	// A pass's facts cannot be read once it has ended.
	for obj := range pkg.Imported() {
		if fn, ok := obj.(*types.Func); ok {
			if fact := new(Summary); pass.ImportObjectFact(fn, fact) && fact.Module == s.Module {
				imported[calleeFor(pkg, fn)] = fact
			}
		}
	}
	t.infer()
	for _, f := range s.Functions {
		if f.Kept {
			pass.ExportObjectFact(objectOf(f.Source), f.Summary())
		}
	}
	return nil, nil
}

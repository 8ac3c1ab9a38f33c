package summary

import (
	"go/types"
	"iter"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// Analyzer brings in the summaries of a package's imports, and passes on its own. It does nothing in a dependency from another module.
var Analyzer = &analysis.Analyzer{
	Name:      "mfpsummary",
	Doc:       "summarise what each function does for its callers",
	Requires:  []*analysis.Analyzer{source.Analyzer},
	FactTypes: []analysis.Fact{new(Summary)},
	Run:       run,
}

// A Table holds the summaries that one package can use. It is safe for concurrent use.
type Table struct {
	pkg       *source.Package
	module    string
	inferred  sync.Once
	summaries map[*types.Func]*Summary
	habits    map[*types.Func]Habit // of this package's callers, for the functions of others
}

// Of returns the table for pkg. The package's own summaries are inferred when they are first asked for.
func Of(pkg *source.Package) *Table {
	t := tables.Get(pkg)
	t.inferred.Do(t.infer)
	return t
}

// Inherit gives pkg, before [Of] is asked, summaries of its own functions whose bodies the driver has left out.
func Inherit(pkg *source.Package, known func(*types.Func) *Summary) {
	for _, obj := range pkg.Info.Defs {
		if fn, ok := obj.(*types.Func); ok {
			if s := known(fn); s != nil {
				tables.Get(pkg).summaries[fn] = new(*s)
			}
		}
	}
}

// Own yields the summaries of the package's own functions.
func (t *Table) Own() iter.Seq2[*types.Func, *Summary] {
	return func(yield func(*types.Func, *Summary) bool) {
		for fn, s := range t.summaries {
			if fn.Pkg() == t.pkg.Types && !yield(fn, s) {
				return
			}
		}
	}
}

var tables = source.NewMemo(func(pkg *source.Package) *Table {
	return &Table{pkg: pkg, summaries: map[*types.Func]*Summary{}, habits: map[*types.Func]Habit{}}
})

// Forms returns the traced forms of fn and its literals. They are built once and must not be changed.
func (t *Table) Forms(fn *source.Func) []*valueflow.Func { return forms.Get(fn) }

var forms = source.NewMemo(func(fn *source.Func) []*valueflow.Func {
	t := tables.Get(fn.Pkg)
	return valueflow.Traced(fn, func(callee *types.Func, field string) bool { return t.Lookup(callee).mayWrite(field) })
})

// Lookup returns the summary of fn, or nil if there is none.
func (t *Table) Lookup(fn *types.Func) *Summary {
	if fn == nil {
		return nil
	}
	return t.summaries[fn.Origin()]
}

// IsShared reports whether other packages of a module can use the summaries of one in it: its source is at hand, and not a release.
func IsShared(module *analysis.Module) bool {
	if module == nil || module.Path == "" {
		return false
	}
	isStandard := module.Path == "std" || module.Path == "cmd"
	return module.Version == "" && !isStandard
}

func run(pass *analysis.Pass) (any, error) {
	pkg := pass.ResultOf[source.Analyzer].(*source.Package)
	t := tables.Get(pkg)
	if IsShared(pass.Module) {
		t.module = pass.Module.Path
	}
	t.adopt(pass)
	if t.module != "" {
		for fn, s := range Of(pkg).Own() {
			pass.ExportObjectFact(fn, s)
		}
	}
	return nil, nil
}

// adopt copies the facts that the package can need, since a pass's facts cannot be read once it has ended.
func (t *Table) adopt(pass *analysis.Pass) {
	for obj := range t.pkg.Imported() {
		if fn, ok := obj.(*types.Func); ok && t.module != "" {
			if s := new(Summary); pass.ImportObjectFact(fn.Origin(), s) && s.Module == t.module {
				t.summaries[fn.Origin()] = s
			}
		}
	}
}

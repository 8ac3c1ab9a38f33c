package source

import (
	"fmt"
	"go/types"
	"iter"
	"reflect"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/ctrlflow"

	"github.com/mfplint/mfplint/internal/flow/model"
)

// This file defines the marks on declarations, and the analyzer that carries them between packages as go/analysis
// facts. The standalone driver carries them in its cache instead, under each declaration's [MemberName].

// NewAnalyzer returns an analyzer whose result is the *[Package]. It asks for the models only when it runs,
// since go vet parses its flags after the analyzers have been made.
func NewAnalyzer(models func() *model.Table) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:       "mfpsource",
		Doc:        "find the calls that never return and the declarations that differ between builds",
		Requires:   []*analysis.Analyzer{ctrlflow.Analyzer},
		FactTypes:  []analysis.Fact{new(Mark)},
		ResultType: reflect.TypeFor[*Package](),
		Run:        func(pass *analysis.Pass) (any, error) { return run(pass, models()), nil },
	}
}

// A Mark is what is known of a declaration besides its type.
type Mark uint8

const (
	// NeverReturns marks a function that returns in no build. ctrlflow's own fact cannot serve for this, since it also
	// covers a stub that panics on this platform and returns on another.
	NeverReturns Mark = 1 << iota

	// StopsByConvention marks a function that is meant not to return, but that a program can make return, such as the
	// Fatal of a logger whose exit hook has been replaced.
	StopsByConvention

	// VariesByBuild marks a constant, type, function or variable that another build may declare differently.
	VariesByBuild
)

// AFact makes a Mark an analysis fact.
func (*Mark) AFact() {}

func (m *Mark) String() string { return fmt.Sprintf("mark %03b", *m) }

// run makes the package from the marks of its imports, withholds from the passes the functions that are nested too
// deeply to analyse, and exports the package's own marks.
func run(pass *analysis.Pass, models *model.Table) *Package {
	// Copy the imported marks now. The passes ask for them after this pass has ended, when its facts can no longer be
	// read.
	facts := pass.AllObjectFacts()
	imported := make(map[types.Object]Mark, len(facts))
	for _, fact := range facts {
		if mark, ok := fact.Fact.(*Mark); ok {
			imported[fact.Object] = *mark
		}
	}
	flow := pass.ResultOf[ctrlflow.Analyzer].(*ctrlflow.CFGs)
	pkg := New(pass, flow, models, func(obj types.Object) Mark { return imported[obj] })
	for _, file := range pkg.Files {
		file.SetAside(DeepBodies(file.Syntax, nil)) // nil: the file's text, which only saves time, is not at hand
	}
	for obj, mark := range pkg.Marks() {
		if IsVisible(obj) {
			pass.ExportObjectFact(obj, &mark)
		}
	}
	return pkg
}

// IsVisible reports whether the mark of a member can matter to other packages: it is exported, or is a type, which they
// can get at without naming it. A member is what [IsMember] accepts.
func IsVisible(member types.Object) bool {
	_, isType := member.(*types.TypeName)
	return isType || member.Exported()
}

// Marks yields each member of the package that has a mark, with its marks.
func (p *Package) Marks() iter.Seq2[types.Object, Mark] {
	return func(yield func(types.Object, Mark) bool) {
		for obj, mark := range p.marks {
			if mark != 0 && IsMember(obj) && !yield(obj, mark) {
				return
			}
		}
	}
}

// is reports whether obj, which may be nil, has the mark.
func (p *Package) is(mark Mark, obj types.Object) bool {
	switch {
	case obj == nil || obj.Pkg() == nil:
		return false
	case obj.Pkg() == p.Types:
		return p.marks[obj]&mark != 0
	}
	return IsMember(obj) && p.importedMark(obj)&mark != 0
}

func (p *Package) varies(obj types.Object) bool { return p.is(VariesByBuild, obj) }

// IsMember reports whether obj is a function or method, or is declared at package level.
func IsMember(obj types.Object) bool {
	_, isFunc := obj.(*types.Func)
	return obj.Pkg() != nil && (isFunc || obj.Parent() == obj.Pkg().Scope())
}

// MemberName returns the name of member within its package, such as F or T.M. It is the same in every type-check of the
// package, which a types.Object is not, so the cache and the summaries use it as a key.
//
// Members that can have a mark or a summary get distinct names, apart from init and _. The methods of interfaces have
// neither, and all those called M share the name interface.M.
func MemberName(member types.Object) string {
	fn, _ := member.(*types.Func)
	switch {
	case fn == nil || fn.Signature().Recv() == nil:
		return member.Name()
	case types.IsInterface(fn.Signature().Recv().Type()):
		// An interface T that a function declares must not lend its method the name of the package's own T.M.
		return "interface." + fn.Name()
	}
	return model.Receiver(fn) + "." + fn.Name()
}

// origin returns the generic function that obj is an instance of, or else obj.
func origin(obj types.Object) types.Object {
	if fn, ok := obj.(*types.Func); ok {
		return fn.Origin()
	}
	return obj
}

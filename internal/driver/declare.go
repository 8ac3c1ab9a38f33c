package driver

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/ctrlflow"
	"golang.org/x/tools/go/gcexportdata"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// An API is what the importers of a unit see of it, apart from its summaries. Members go by their [source.MemberName].
type API struct {
	Export  []byte // without positions, which move with every edit
	Marks   map[string]source.Mark
	Halts   map[string]bool // the functions that have ctrlflow's fact
	Exposes []string        // the paths of the imports that its declarations use, sorted
	Lacks   []string        // the functions that the noreturn setting would have in it
}

// hashAPI sets the hashes that the importers of u are keyed on. An import that only bodies use does not count.
func (r *run) hashAPI(u *unit) {
	h := sha256.New()
	fmt.Fprintf(h, "%q %x %v %v\n", u.meta.PkgPath, sha256.Sum256(u.Export), u.Marks, u.Halts)
	for _, path := range u.Exposes {
		h.Write(u.imports[path].apiHash[:])
	}
	u.apiHash = cache.Key(h.Sum(nil))
	for _, path := range u.Exposes {
		h.Write(u.imports[path].hash[:])
	}
	if r.sharesSummaries(u) {
		u.hashSummaries(h)
	}
	u.hash = cache.Key(h.Sum(nil))
}

// declare makes the package that the passes see, and the API, of what has been type-checked.
func (j *job) declare() {
	c, homes := j.checked, j.homes
	var files []*ast.File
	for _, f := range j.files {
		files = append(files, f.syntax)
	}
	// Importers may be reading the API of an earlier round, so none of that is changed.
	j.Declared = API{
		Export: j.Declared.Export, Marks: map[string]source.Mark{}, Halts: map[string]bool{},
		Exposes: j.exposed(), Lacks: source.Stopping.MissingFrom(c.types),
	}
	pass := &analysis.Pass{Fset: c.fset, Files: files, Pkg: c.types, TypesInfo: c.info, TypesSizes: j.meta.TypesSizes}
	j.pkg = source.New(pass, j.controlFlow(*pass), func(member types.Object) source.Mark {
		if home := homes[member.Pkg().Path()]; home != nil && len(home.Marks) > 0 {
			return home.Marks[source.MemberName(member)]
		}
		return 0
	})
	for i, file := range j.pkg.Files {
		f := j.files[i]
		file.SetAside(f.deep)
		f.sources = file.Funcs
		file.Outline = !f.isLinted || !f.whole
		if !f.whole {
			file.Funcs = nil
		}
		if f.whole && !f.wasWhole {
			f.wasWhole = true
			j.parsed++
		}
	}
	stops := map[string]source.Mark{}
	for member, mark := range j.pkg.Marks() {
		if source.IsVisible(member) {
			j.Declared.Marks[source.MemberName(member)] = mark
		}
		if mark&source.NeverReturns != 0 {
			stops[source.MemberName(member)] = mark
		}
	}
	j.reviseStops(stops)
	if j.isStale {
		j.Declared.Export = nil
		j.isStale = false
		if j.isImportable() {
			j.Declared.Export = export(c.types)
		}
	}
}

// controlFlow runs ctrlflow, and what that requires, on just the functions that might never return.
func (j *job) controlFlow(pass analysis.Pass) *ctrlflow.CFGs {
	// Their file has no extent, since the inspector would reserve memory in proportion to it.
	suspects := &ast.File{Name: &ast.Ident{}}
	for i, f := range j.files {
		offset := pass.Fset.File(f.syntax.FileStart).Offset
		for _, decl := range f.syntax.Decls {
			fn, ok := decl.(*ast.FuncDecl)
			if !ok {
				continue
			}
			isKept := fn.Body != nil && (!f.whole || j.checked.kept[i][offset(fn.Body.Lbrace)])
			if isKept || outline.IsStopperByName(fn.Name.Name) {
				suspects.Decls, suspects.Package = append(suspects.Decls, fn), fn.End()
			}
		}
	}
	pass.Files = []*ast.File{suspects}
	pass.ResultOf = map[*analysis.Analyzer]any{}
	pass.ImportObjectFact = func(fn types.Object, _ analysis.Fact) bool {
		return fn.Pkg() != nil && j.homes[fn.Pkg().Path()] != nil && j.homes[fn.Pkg().Path()].Halts[source.MemberName(fn)]
	}
	pass.ExportObjectFact = func(fn types.Object, _ analysis.Fact) {
		if fn.Exported() {
			j.Declared.Halts[source.MemberName(fn)] = true
		}
	}
	for _, a := range append(slices.Clone(ctrlflow.Analyzer.Requires), ctrlflow.Analyzer) {
		pass.Analyzer = a
		result, err := a.Run(&pass)
		if err != nil {
			panic(err)
		}
		pass.ResultOf[a] = result
	}
	return pass.ResultOf[ctrlflow.Analyzer].(*ctrlflow.CFGs)
}

func (j *job) exposed() []string {
	paths := map[string]bool{}
	for _, f := range j.files {
		for _, imported := range f.Outline.Imports {
			dep := j.imports[imported.Path]
			if dep != nil && (imported.Name == "." || slices.Contains(f.Outline.Qualifiers, cmp.Or(imported.Name, dep.meta.Name))) {
				paths[imported.Path] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(paths))
}

func export(pkg *types.Package) []byte {
	var data bytes.Buffer
	if err := gcexportdata.Write(&data, nil, pkg); err != nil {
		panic(err)
	}
	return data.Bytes()
}

// isImportable is false for tests, unless an external test needs them.
func (u *unit) isImportable() bool { return u.meta.ForTest == "" || u.isImported }

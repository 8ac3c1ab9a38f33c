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
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file is the declare stage of a [job]: it turns type-checked files into the package that the passes see, and the
// API that importers see.

// An API is what the importers of a unit see of it, apart from its summaries. Members go by their [source.MemberName].
type API struct {
	Export  []byte                 // without positions, which move with every edit
	Marks   map[string]source.Mark // facts about the visible members, such as that one never returns
	Halts   map[string]bool        // the functions that x/tools' ctrlflow takes never to return
	Exposes []string               // the paths of the imports that its declarations use, sorted
	Lacks   []string               // the functions that the noreturn setting names here, but that are not declared
}

// hashAPI sets u.apiHash and u.exportsHash, on which the ledgers and entries of its importers depend. An import that
// only function bodies use does not count.
func (r *run) hashAPI(u *unit) {
	h := sha256.New()
	fmt.Fprintf(h, "%q %t %x %v %v\n", u.meta.PkgPath, u.exchangesSummaries, sha256.Sum256(u.Export), u.Marks, u.Halts)
	for _, path := range u.Exposes {
		h.Write(u.imports[path].apiHash[:])
	}
	u.apiHash = cache.Key(h.Sum(nil))

	// Sum does not reset h, so u.exportsHash covers all of the above, and the summaries as well.
	for _, path := range u.Exposes {
		h.Write(u.imports[path].exportsHash[:])
	}
	if r.exportsSummaries(u) {
		u.exports().Over(u.base.exports()).Hash(h)
	}
	u.exportsHash = cache.Key(h.Sum(nil))
}

// declare builds the package that the passes see from the type-checked files c, and puts its API into the ledger. If it
// has changed whether a function returns, the files that may call that function lose their results.
func (j *job) declare(s *jobState, c *checked) *source.Package {
	models := j.run.Suite.Models
	pass := &analysis.Pass{
		Fset: c.fset, Files: c.files, Pkg: c.types, TypesInfo: c.info, TypesSizes: j.unit.meta.TypesSizes,
	}
	flow, halts := j.controlFlow(*pass, s.files, c.kept)
	homes := j.homes // the package must not keep the whole job alive
	pkg := source.New(pass, flow, models, func(member types.Object) source.Mark {
		if home := homes[member.Pkg().Path()]; home != nil && len(home.Marks) > 0 {
			return home.Marks[source.MemberName(member)]
		}
		return 0
	})
	for i, file := range pkg.Files {
		j.adopt(s.files[i], file)
	}

	// Importers may be reading the API of an earlier round, so this is a new one.
	api := API{
		Export: s.ledger.Declared.Export, Marks: map[string]source.Mark{}, Halts: halts,
		Exposes: j.unit.exposed(s.files), Lacks: models.MissingFrom(c.types),
	}
	stops := map[string]source.Mark{}
	for member, mark := range pkg.Marks() {
		if source.IsVisible(member) {
			api.Marks[source.MemberName(member)] = mark
		}
		if mark&source.NeverReturns != 0 {
			stops[source.MemberName(member)] = mark
		}
	}
	if s.apiStale {
		s.apiStale = false
		api.Export = nil
		if j.unit.isImportable() {
			api.Export = export(c.types)
		}
	}
	s.ledger.Declared = api
	if j.run.infersSummaries(j.unit) {
		s.ledger.Named = interproc.DeclarationsOf(pkg)
	}
	j.reviseStops(s.ledger, s.files, stops)
	return pkg
}

// adopt gives f the functions that package source has found in it, and hides from the passes what is not to be linted.
func (j *job) adopt(f *file, seen *source.File) {
	seen.SetAside(f.deep)
	seen.Outline = !f.isLinted || !f.whole
	f.sources = seen.Funcs
	if !f.whole {
		seen.Funcs = nil
	} else if !f.wasWhole {
		f.wasWhole = true
		j.unit.filesChecked++
	}
}

// controlFlow runs ctrlflow, and what that requires, on just the functions that might never return.
// It also returns the [API.Halts].
func (j *job) controlFlow(pass analysis.Pass, files []*file, kept []outline.Kept) (*ctrlflow.CFGs, map[string]bool) {
	halts := map[string]bool{}
	// Gather those functions in a synthetic file. It is given no extent, since the inspector, which ctrlflow requires,
	// would reserve memory in proportion to that.
	suspects := &ast.File{Name: &ast.Ident{}}
	for i, f := range files {
		offset := pass.Fset.File(f.syntax.FileStart).Offset
		for _, decl := range f.syntax.Decls {
			fn, ok := decl.(*ast.FuncDecl)
			if !ok {
				continue
			}
			// An outline has lost all the other bodies already; in a whole file, kept tells which they are.
			isKept := fn.Body != nil && (!f.whole || kept[i][offset(fn.Body.Lbrace)])
			if isKept || outline.IsStopperByName(fn.Name.Name) {
				suspects.Decls = append(suspects.Decls, fn)
				suspects.Package = fn.End() // the file ends with its last declaration, so let it start there too
			}
		}
	}
	pass.Files = []*ast.File{suspects}
	pass.ResultOf = map[*analysis.Analyzer]any{}
	// The only fact of ctrlflow is that a function never returns, so a set of names can stand for its facts.
	pass.ImportObjectFact = func(fn types.Object, _ analysis.Fact) bool {
		if fn.Pkg() == nil {
			return false
		}
		home := j.homes[fn.Pkg().Path()]
		return home != nil && home.Halts[source.MemberName(fn)]
	}
	pass.ExportObjectFact = func(fn types.Object, _ analysis.Fact) {
		if fn.Exported() {
			halts[source.MemberName(fn)] = true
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
	return pass.ResultOf[ctrlflow.Analyzer].(*ctrlflow.CFGs), halts
}

// exposed returns the [API.Exposes] of u.
func (u *unit) exposed(files []*file) []string {
	paths := map[string]bool{}
	for _, f := range files {
		for _, imported := range f.Outline.Imports {
			dep := u.imports[imported.Path]
			if dep == nil {
				continue
			}
			name := cmp.Or(imported.Name, dep.meta.Name)
			if name == "." || slices.Contains(f.Outline.Qualifiers, name) {
				paths[imported.Path] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(paths))
}

// export returns the export data of pkg. It passes no file set, so that the data has no positions.
func export(pkg *types.Package) []byte {
	var data bytes.Buffer
	if err := gcexportdata.Write(&data, nil, pkg); err != nil {
		panic(err)
	}
	return data.Bytes()
}

// isImportable reports whether u needs export data. A unit of tests does only if an external test imports it.
func (u *unit) isImportable() bool { return u.meta.ForTest == "" || u.isImported }

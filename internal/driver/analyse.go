package driver

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/report"
)

// A fact marks an object that other packages can name. The suite's facts have no fields.
type fact struct {
	Name, Receiver, Type string
}

func factOf(obj types.Object, f analysis.Fact) fact {
	named := fact{Name: obj.Name(), Type: reflect.TypeOf(f).Elem().Name()}
	if fn, ok := obj.(*types.Func); ok {
		named.Receiver = contract.Receiver(fn)
	}
	return named
}

func compareFacts(a, b fact) int {
	return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Receiver, b.Receiver), strings.Compare(a.Type, b.Type))
}

// summarise gives u its export data and facts, and returns it as the passes see it.
func (r *run) summarise(u *unit, c *checked) *source.Package {
	byPath := map[string]*unit{}
	for dep := range u.dependencies() {
		byPath[dep.meta.PkgPath] = dep
	}
	if u.tested != nil {
		byPath[u.tested.meta.PkgPath] = u.tested
	}
	results := map[*analysis.Analyzer]any{}
	// What source requires only finds the functions that never return. Their file
	// has no extent, since the inspector would reserve memory in proportion to it.
	functions := []*ast.File{{Name: &ast.Ident{}}}
	for _, file := range c.outline {
		for _, decl := range file.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok && (fn.Body != nil || isStopperByName(fn.Name.Name)) {
				functions[0].Decls, functions[0].Package = append(functions[0].Decls, fn), fn.End()
			}
		}
	}
	var execute func(a *analysis.Analyzer, files []*ast.File)
	execute = func(a *analysis.Analyzer, files []*ast.File) {
		for _, required := range a.Requires {
			execute(required, functions)
		}
		pass := c.newPass(a, u, results)
		pass.Files = files
		pass.ImportObjectFact = func(obj types.Object, f analysis.Fact) (found bool) {
			if obj.Pkg() != nil && byPath[obj.Pkg().Path()] != nil {
				_, found = slices.BinarySearchFunc(byPath[obj.Pkg().Path()].Facts, factOf(obj, f), compareFacts)
			}
			return found
		}
		pass.ExportObjectFact = func(obj types.Object, f analysis.Fact) {
			if _, isFunc := obj.(*types.Func); obj.Exported() || !isFunc {
				u.Facts = append(u.Facts, factOf(obj, f))
			}
		}
		result, err := a.Run(pass)
		if err != nil {
			panic(err)
		}
		results[a] = result
	}
	execute(source.Analyzer, c.files)
	slices.SortFunc(u.Facts, compareFacts)
	u.Export, u.unusable = export(c.types), false

	pkg := results[source.Analyzer].(*source.Package)
	for i, file := range pkg.Files {
		if c.whole[i] {
			file.SetAside(c.deep[i])
		} else {
			file.Funcs = nil
		}
		file.Outline = !c.linted[i]
	}
	if r.infersSummaries(u) {
		u.inferSummaries(c.newPass(summary.Analyzer, u, results), byPath)
	}
	return pkg
}

func (c *checked) newPass(a *analysis.Analyzer, u *unit, results map[*analysis.Analyzer]any) *analysis.Pass {
	return &analysis.Pass{
		Analyzer: a, Fset: c.fset, Files: c.files, Pkg: c.types, TypesInfo: c.info, TypesSizes: u.meta.TypesSizes, ResultOf: results,
		Module: u.module(),
	}
}

// lint runs the passes on the files that u owns, once for each selection of checks.
func (r *run) lint(u *unit, c *checked, pkg *source.Package) {
	var done []*report.Selection
	for _, file := range pkg.Files {
		if checks := r.checksOf(u, pkg, file); !slices.Contains(done, checks) {
			done = append(done, checks)
			r.lintWith(checks, u, c, pkg)
		}
	}
	for _, name := range source.Stopping.MissingFrom(c.types) {
		if u.meta.ForTest == "" {
			u.Notices = append(u.Notices, "mfplint: note: noreturn names "+name+", but its package declares no such function")
		}
	}
}

func (r *run) lintWith(checks *report.Selection, u *unit, c *checked, pkg *source.Package) {
	suite := &report.Suite{
		Checks: *checks, Generated: r.Generated, Strict: r.Strict,
		Covers: func(file *source.File) bool { return r.checksOf(u, pkg, file) == checks },
		Notify: func(_ *analysis.Pass, notice string) { u.Notices = append(u.Notices, notice) },
	}
	for _, a := range suite.Analyzers() {
		pass := c.newPass(a, u, map[*analysis.Analyzer]any{source.Analyzer: pkg})
		pass.Report = func(d analysis.Diagnostic) { u.Findings = append(u.Findings, c.finding(u, pkg, suite, a.Name, d)) }
		if _, err := a.Run(pass); err != nil {
			u.errors = append(u.errors, strings.Split(err.Error(), "\n")...)
		}
	}
}

func (c *checked) span(start, end token.Pos, message string) record.Span {
	return record.Span{Start: c.fset.Position(start), End: c.fset.Position(cmp.Or(end, start)), Message: message}
}

func (c *checked) finding(u *unit, pkg *source.Package, suite *report.Suite, pass string, d analysis.Diagnostic) record.Finding {
	f := record.Finding{Package: u.meta.ID, Pass: pass, Check: d.Category, Span: c.span(d.Pos, d.End, d.Message)}
	for _, related := range d.Related {
		f.Related = append(f.Related, c.span(related.Pos, related.End, related.Message))
	}
	for _, step := range stepsOf(d, suite, pkg) {
		f.Steps = append(f.Steps, c.span(step.Pos, step.End, step.Message))
	}
	file := c.fset.File(d.Pos)
	index := slices.IndexFunc(c.sources, func(s sourceFile) bool { return s.name == file.Name() })
	from := c.sources[index]
	f.File, f.Code = usersName(pkg, pkg.Files[index]), leadingCode(from.text[file.Offset(d.Pos):])
	f.Line = lineAround(from.text, file.Offset(d.Pos))
	if fn := pkg.FuncAt(d.Pos); fn != nil {
		f.Function = fn.Name
	}
	for _, suggested := range d.SuggestedFixes {
		fix := record.Fix{Message: suggested.Message, File: from.name, Hash: from.hash}
		for _, edit := range suggested.TextEdits {
			fix.Edits = append(fix.Edits, record.Edit{Start: file.Offset(edit.Pos), End: file.Offset(edit.End), New: string(edit.NewText)})
		}
		f.Fixes = append(f.Fixes, fix)
	}
	return f
}

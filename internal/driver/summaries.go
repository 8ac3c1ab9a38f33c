package driver

import (
	"fmt"
	"go/token"
	"go/types"
	"io"
	"maps"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/summary"
)

// infersSummaries reports whether u needs them for itself, or a package that is linted may need them.
func (r *run) infersSummaries(u *unit) bool {
	return r.followsPaths && (u.root || summary.IsShared(u.module()) && r.linted()[u.meta.Module.Path])
}

// lintedModules returns the paths of the modules that have a package to be linted.
func (p *Program) lintedModules() map[string]bool {
	paths := map[string]bool{}
	for _, u := range p.units {
		if u.root && u.meta.Module != nil {
			paths[u.meta.Module.Path] = true
		}
	}
	return paths
}

func (u *unit) module() *analysis.Module {
	if u.meta.Module == nil {
		return nil
	}
	return &analysis.Module{Path: u.meta.Module.Path, Version: u.meta.Module.Version}
}

// inferSummaries runs the analyzer of pass, and keeps the summaries of all of u's functions. byPath has its dependencies.
func (u *unit) inferSummaries(pass *analysis.Pass, byPath map[string]*unit) {
	pkg := pass.ResultOf[source.Analyzer].(*source.Package)
	if u.base != nil {
		summary.Inherit(pkg, func(fn *types.Func) *summary.Summary { return u.base.Summaries[summaryKey(fn)] })
	}
	pass.ImportObjectFact = func(obj types.Object, into analysis.Fact) bool {
		home := byPath[obj.Pkg().Path()]
		if home == nil || home.Summaries[summaryKey(obj.(*types.Func))] == nil {
			return false
		}
		*into.(*summary.Summary) = *home.Summaries[summaryKey(obj.(*types.Func))]
		return true
	}
	pass.ExportObjectFact = func(types.Object, analysis.Fact) {}
	if _, err := pass.Analyzer.Run(pass); err != nil {
		panic(err)
	}
	u.Summaries = map[string]*summary.Summary{}
	for fn, s := range summary.Of(pkg).Own() {
		if fn.Name() != "init" && fn.Name() != "_" { // there may be several, and nothing calls them
			u.Summaries[summaryKey(fn)] = s
		}
	}
}

func summaryKey(fn *types.Func) string { return fn.Name() + " " + contract.Receiver(fn) }

// hashSummaries writes those that other packages can use.
func (u *unit) hashSummaries(w io.Writer) {
	for _, key := range slices.Sorted(maps.Keys(u.Summaries)) {
		if s := u.Summaries[key]; token.IsExported(key) && s.Module != "" {
			fmt.Fprintf(w, "%s %+v\n", key, *s)
		}
	}
}

package driver

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// This file turns the packages that are listed into units. With tests, the go command lists a package p in up to four
// forms, whose IDs are:
//
//	p                 the plain package
//	p [p.test]        its test variant
//	p_test [p.test]   its external test
//	p.test            a generated main package, which is not linted

// inferTestsAndModules fills in what the protocol of a GOPACKAGESDRIVER cannot say: which test a package is for, and
// the module that sets its language version.
func inferTestsAndModules(roots []*packages.Package) {
	for p := range packages.Postorder(roots) {
		if p.Dir != "" { // the go command has listed it, so nothing is missing
			continue
		}
		_, suffix, _ := strings.Cut(p.ID, " [")
		if tested, marked := strings.CutSuffix(suffix, ".test]"); marked {
			p.ForTest = tested
		} else if slices.ContainsFunc(p.GoFiles, record.IsTestFile) {
			p.ForTest = strings.TrimSuffix(p.PkgPath, "_test")
		}
		// A package that imports one made for a test is a copy made for the same test: see [graph.plainUnit].
		for _, dep := range p.Imports {
			p.ForTest = cmp.Or(p.ForTest, dep.ForTest)
		}
	}
	for _, p := range roots {
		if p.Dir == "" && len(p.GoFiles) > 0 {
			p.Module = cmp.Or(p.Module, enclosingModule(filepath.Dir(p.GoFiles[0])))
		}
	}
}

// A graph turns listed packages into units.
type graph struct {
	units    []*unit          // dependencies first
	plain    map[string]*unit // the units without tests, by [plainID]
	variants map[string]*unit // test variants and external tests, by package ID
}

// unitsOf returns the units for the roots and all that they import. Each file of a root is linted by one of them.
// A root none of whose files is wanted is left out. But a package stays if one of its tests is wanted, so that the
// test gets the same findings whichever other files are.
func unitsOf(roots []*packages.Package, wantsAny func(files []string) bool) []*unit {
	g := &graph{plain: map[string]*unit{}, variants: map[string]*unit{}}
	tested := map[string]bool{}
	for _, p := range roots {
		tested[p.ForTest] = true
	}
	wanted := map[string]bool{}
	for _, p := range roots {
		if name := cmp.Or(p.ForTest, p.PkgPath); !wanted[name] {
			wanted[name] = wantsAny(p.GoFiles)
		}
	}
	// The plain packages come first, so that no test variant is taken for one.
	slices.SortStableFunc(roots, func(a, b *packages.Package) int { return strings.Compare(a.ForTest, b.ForTest) })
	lintedPlain := map[string]bool{} // the import paths of the plain units that are roots
	claimed := map[string]bool{}     // the files that some unit lints already
	for _, p := range roots {
		if name, isMain := strings.CutSuffix(p.PkgPath, ".test"); isMain && tested[name] && p.Name == "main" {
			continue // the main package that the go command generates for a test
		}
		tests := slices.DeleteFunc(slices.Clone(p.GoFiles), func(name string) bool { return !record.IsTestFile(name) })
		if !wanted[cmp.Or(p.ForTest, p.PkgPath)] || lintedPlain[p.ForTest] && !wantsAny(tests) {
			continue
		}
		var u *unit
		if p.ForTest == "" {
			u = g.plainUnit(p)
			lintedPlain[p.PkgPath] = true
		} else {
			u = g.testUnit(p)
		}
		u.root = true
		// The plain unit lints the files that a variant shares with it. claimed cannot tell all of those, since cgo's
		// copies have other names in the variant.
		onlyTests := p.ForTest != "" && lintedPlain[p.PkgPath]
		for _, name := range p.CompiledGoFiles {
			if shared := onlyTests && !record.IsTestFile(name); !shared && !claimed[name] {
				u.own[name] = true
				claimed[name] = true
			}
		}
	}
	for _, u := range g.units {
		for _, dep := range u.imports {
			dep.isImported = true
		}
	}
	return g.units
}

func newUnit(p *packages.Package) *unit {
	u := &unit{meta: p, imports: map[string]*unit{}, own: map[string]bool{}}
	u.exchangesSummaries = u.canExchangeSummaries()
	return u
}

// plainUnit returns the unit for the ordinary form of p. The go command lists a
// copy of every package between an external test and the package under test;
// those are the same source, and are not checked again.
func (g *graph) plainUnit(p *packages.Package) *unit {
	if u := g.plain[plainID(p)]; u != nil {
		return u
	}
	u := newUnit(p)
	for _, path := range slices.Sorted(maps.Keys(p.Imports)) {
		u.imports[path] = g.plainUnit(p.Imports[path])
	}
	g.plain[plainID(p)] = u
	g.units = append(g.units, u)
	return u
}

// testUnit returns the unit for p, which is a test variant or an external test.
func (g *graph) testUnit(p *packages.Package) *unit {
	if u := g.variants[p.ID]; u != nil {
		return u
	}
	u := newUnit(p)
	if base := g.plain[plainID(p)]; isVariant(p) && base != nil && base.root {
		u.base = base
		base.hasVariant = true
	}
	// An external test sees the test variant even if only its helpers import that.
	if variant := findVariant(p, map[*packages.Package]bool{}); variant != nil {
		u.tested = g.testUnit(variant)
		u.imports[variant.PkgPath] = u.tested
	}
	for _, path := range slices.Sorted(maps.Keys(p.Imports)) {
		if dep := p.Imports[path]; isVariant(dep) {
			u.imports[path] = g.testUnit(dep)
		} else {
			u.imports[path] = g.plainUnit(dep)
		}
	}
	g.variants[p.ID] = u
	g.units = append(g.units, u)
	return u
}

// isVariant reports whether p is a package together with its own test files.
func isVariant(p *packages.Package) bool { return p.ForTest != "" && p.ForTest == p.PkgPath }

// findVariant returns the test variant among the dependencies of p, or nil.
func findVariant(p *packages.Package, seen map[*packages.Package]bool) *packages.Package {
	for _, dep := range p.Imports {
		if isVariant(dep) {
			return dep
		}
		if dep.ForTest != "" && !seen[dep] {
			seen[dep] = true
			if variant := findVariant(dep, seen); variant != nil {
				return variant
			}
		}
	}
	return nil
}

// plainID strips the "[p.test]" that marks a variant.
func plainID(p *packages.Package) string {
	return strings.TrimSuffix(p.ID, " ["+p.ForTest+".test]")
}

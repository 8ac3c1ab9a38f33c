package driver

import (
	"bytes"
	"fmt"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/gcexportdata"
)

// This file gives go/types the imports of a unit. A unit exposes an import if its declarations use it, so that its
// importers can reach the types of that package without importing it.

// An importer gives one unit its imports, always from export data, so that it
// sees the same whether they came from the cache or not.
type importer struct {
	run  *run
	unit *unit

	// For an external test: the packages that refer to the one under test, and
	// so must be decoded again to refer to its test variant.
	private map[string]*types.Package
	depends map[*unit]bool // the memo of [importer.dependsOnTested]
}

func (im *importer) Import(path string) (*types.Package, error) {
	dep := im.unit.imports[path]
	switch {
	case dep == nil:
		return nil, fmt.Errorf("no package %s was listed", path)
	case im.unit.tested == nil || !im.dependsOnTested(dep):
		return im.run.shared(dep)
	}
	if im.private == nil {
		if err := im.preparePrivate(); err != nil {
			return nil, err
		}
	}
	return decode(dep, token.NewFileSet(), im.private)
}

// dependsOnTested reports whether u is the package under test, or its API refers to that, directly or not.
func (im *importer) dependsOnTested(u *unit) bool {
	depends, known := im.depends[u]
	if !known {
		depends = u.meta.PkgPath == im.unit.tested.meta.PkgPath
		for _, path := range u.Exposes {
			// Do not stop early: preparePrivate needs every exposed unit in the memo.
			depends = im.dependsOnTested(u.imports[path]) || depends
		}
		im.depends[u] = depends
	}
	return depends
}

// preparePrivate seeds im.private with the test variant, and with the shared form of each package that does not
// depend on it. Whatever is then decoded into that map refers to those.
func (im *importer) preparePrivate() error {
	for _, dep := range im.unit.imports {
		im.dependsOnTested(dep)
	}
	im.private = map[string]*types.Package{}
	for u, depends := range im.depends {
		if !depends {
			pkg, err := im.run.shared(u)
			if err != nil {
				return err
			}
			im.private[u.meta.PkgPath] = pkg
		}
	}
	_, err := decode(im.unit.tested, token.NewFileSet(), im.private)
	return err
}

// shared returns the one types.Package for u that all its importers use. The imports that its API exposes are decoded
// first, so that decoding u adds no object to a package that another goroutine is reading.
func (r *run) shared(u *unit) (*types.Package, error) {
	r.universe.Lock()
	defer r.universe.Unlock()
	var load func(u *unit) (*types.Package, error)
	load = func(u *unit) (*types.Package, error) {
		if pkg := r.imported[u.meta.PkgPath]; pkg != nil && pkg.Complete() {
			return pkg, nil
		}
		for _, path := range u.Exposes {
			if _, err := load(u.imports[path]); err != nil {
				return nil, err
			}
		}
		return decode(u, r.importedFset, r.imported)
	}
	return load(u)
}

// decode reads the export data of u into universe, a map by import path, unless the package is complete there already.
func decode(u *unit, fset *token.FileSet, universe map[string]*types.Package) (*types.Package, error) {
	if pkg := universe[u.meta.PkgPath]; pkg != nil && pkg.Complete() {
		return pkg, nil
	}
	return gcexportdata.Read(bytes.NewReader(u.Export), fset, universe, u.meta.PkgPath)
}

// findHomes returns, by import path, each unit that may declare a type or function that the code of u can reach:
// its imports and, transitively, those that their APIs expose.
func (u *unit) findHomes() map[string]*unit {
	homes := map[string]*unit{}
	seen := map[*unit]bool{}
	var visit func(dep *unit)
	visit = func(dep *unit) {
		if !seen[dep] {
			seen[dep] = true
			homes[dep.meta.PkgPath] = dep
			for _, path := range dep.Exposes {
				visit(dep.imports[path])
			}
		}
	}
	for _, dep := range u.imports {
		visit(dep)
	}
	if u.tested != nil {
		homes[u.tested.meta.PkgPath] = u.tested
	}
	return homes
}

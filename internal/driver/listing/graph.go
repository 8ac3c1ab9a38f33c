package listing

import (
	"go/types"

	"golang.org/x/tools/go/packages"
)

// Mode asks for what a kept list holds.
const Mode = packages.NeedName | packages.NeedFiles | packages.NeedCompiledGoFiles | packages.NeedImports | packages.NeedDeps |
	packages.NeedModule | packages.NeedTypesSizes | packages.NeedForTest

// A graph is a list of packages as plain data.
type graph struct {
	Nodes []node // imports first
	Roots []int
}

type node struct {
	ID, Name, PkgPath, Dir, ForTest                    string
	GoFiles, CompiledGoFiles, OtherFiles, IgnoredFiles []string
	Module                                             *packages.Module
	Imports                                            []edge
}

type edge struct {
	Path string
	Node int
}

func graphOf(roots []*packages.Package) (g graph) {
	index := map[*packages.Package]int{}
	for p := range packages.Postorder(roots) {
		n := node{p.ID, p.Name, p.PkgPath, p.Dir, p.ForTest, p.GoFiles, p.CompiledGoFiles, p.OtherFiles, p.IgnoredFiles, p.Module, nil}
		for path, dep := range p.Imports {
			n.Imports = append(n.Imports, edge{path, index[dep]})
		}
		index[p] = len(g.Nodes)
		g.Nodes = append(g.Nodes, n)
	}
	for _, p := range roots {
		g.Roots = append(g.Roots, index[p])
	}
	return g
}

func (g graph) roots(arch string) (roots []*packages.Package) {
	all := make([]*packages.Package, len(g.Nodes))
	sizes := types.SizesFor("gc", arch)
	for i, n := range g.Nodes {
		all[i] = &packages.Package{
			ID: n.ID, Name: n.Name, PkgPath: n.PkgPath, Dir: n.Dir, ForTest: n.ForTest,
			GoFiles: n.GoFiles, CompiledGoFiles: n.CompiledGoFiles, OtherFiles: n.OtherFiles, IgnoredFiles: n.IgnoredFiles,
			Module: n.Module, TypesSizes: sizes, Imports: make(map[string]*packages.Package, len(n.Imports)),
		}
		for _, e := range n.Imports {
			all[i].Imports[e.Path] = all[e.Node]
		}
	}
	for _, i := range g.Roots {
		roots = append(roots, all[i])
	}
	return roots
}

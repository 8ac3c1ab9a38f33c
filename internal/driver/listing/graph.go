package listing

import (
	"go/types"

	"golang.org/x/tools/go/packages"
)

// Mode is the go/packages load mode whose results a cached list can hold.
const Mode = packages.NeedName | packages.NeedFiles | packages.NeedCompiledGoFiles |
	packages.NeedImports | packages.NeedDeps |
	packages.NeedModule | packages.NeedTypesSizes | packages.NeedForTest

// A graph is a list of packages as plain data.
type graph struct {
	Nodes []node // each package comes after those that it imports
	Roots []int  // the indexes in Nodes of the packages that match the patterns
}

// A node holds the fields of a [packages.Package] that [Mode] asks for.
type node struct {
	ID, Name, PkgPath, Dir, ForTest                    string
	GoFiles, CompiledGoFiles, OtherFiles, IgnoredFiles []string
	Module                                             *packages.Module
	Imports                                            []edge
}

// An edge is an import: its path, and the index of the imported package in graph.Nodes.
type edge struct {
	Path string
	Node int
}

// graphOf converts the packages that are reachable from roots to plain data.
func graphOf(roots []*packages.Package) (g graph) {
	index := map[*packages.Package]int{}
	for p := range packages.Postorder(roots) {
		n := node{
			ID: p.ID, Name: p.Name, PkgPath: p.PkgPath, Dir: p.Dir, ForTest: p.ForTest,
			GoFiles: p.GoFiles, CompiledGoFiles: p.CompiledGoFiles,
			OtherFiles: p.OtherFiles, IgnoredFiles: p.IgnoredFiles,
			Module: p.Module,
		}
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

// roots is the inverse of graphOf. It rebuilds the packages, with the type sizes of the architecture arch.
func (g graph) roots(arch string) (roots []*packages.Package) {
	all := make([]*packages.Package, len(g.Nodes))
	sizes := types.SizesFor("gc", arch)
	for i, n := range g.Nodes {
		all[i] = &packages.Package{
			ID: n.ID, Name: n.Name, PkgPath: n.PkgPath, Dir: n.Dir, ForTest: n.ForTest,
			GoFiles: n.GoFiles, CompiledGoFiles: n.CompiledGoFiles,
			OtherFiles: n.OtherFiles, IgnoredFiles: n.IgnoredFiles,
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

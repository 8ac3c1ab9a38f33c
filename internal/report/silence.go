package report

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"
	"sync"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A mention is a name in a directive of some style.
type mention struct {
	style style
	name  string
}

// fileDirectives holds the directives of one file.
type fileDirectives struct {
	pkg     *source.Package
	own     []*directive
	covered map[mention]lineSet
}

func directivesOf(pkg *source.Package, file *source.File) *fileDirectives {
	return directives.Get(pkg)[file]()
}

var directives = source.NewMemo(func(pkg *source.Package) map[*source.File]func() *fileDirectives {
	byFile := map[*source.File]func() *fileDirectives{}
	for _, file := range pkg.Files {
		byFile[file] = sync.OnceValue(func() *fileDirectives { return readDirectives(pkg, file) })
	}
	return byFile
})

func readDirectives(pkg *source.Package, file *source.File) *fileDirectives {
	read := &fileDirectives{pkg: pkg, covered: map[mention]lineSet{}}
	if file.Outline {
		return read
	}
	var all []*directive
	for _, group := range file.Syntax.Comments {
		for _, comment := range group.List {
			for _, d := range parseDirectives(comment) {
				d.group, all = group, append(all, d)
			}
		}
	}
	if all == nil {
		return read
	}
	layout := newLayout(pkg, file.Syntax)
	for _, d := range all {
		d.lines = layout.reach(d)
		if d.style == ownStyle {
			read.own = append(read.own, d)
		}
		if d.problem != "" {
			continue
		}
		for _, name := range d.names {
			key := mention{d.style, name}
			read.covered[key] = append(read.covered[key], d.lines...)
		}
	}
	mergeAll(read.covered)
	return read
}

// cover reports whether a directive of this style, with one of the names, covers pos.
func (fd *fileDirectives) cover(pos token.Pos, style style, names ...string) bool {
	return pos.IsValid() && slices.ContainsFunc(names, func(name string) bool {
		return fd.covered[mention{style, strings.ToLower(name)}].has(fd.pkg.RawLine(pos))
	})
}

// silences reports whether a comment keeps f from being reported.
func (s *Suite) silences(fd *fileDirectives, f *Finding) bool {
	if len(fd.covered) == 0 {
		return false
	}
	at := f.Node.Pos()
	everyCheck := []string{"mfplint", "all"}
	if fd.cover(at, nolint, everyCheck...) {
		return !s.HostHonoursNolint
	}
	names := slices.Concat(f.names(), everyCheck, f.peers())
	for _, pos := range []token.Pos{at, f.Declaration} {
		byPeer := fd.cover(pos, nolint, names...) || fd.cover(pos, lintIgnore, names...)
		if byPeer || fd.cover(pos, ownStyle, f.names()...) {
			return true
		}
	}
	atOperator := peerReport{f.peers(), []token.Pos{operatorOf(f.Node)}}
	return fd.silence(atOperator) || slices.ContainsFunc(f.peerReports, fd.silence)
}

// A peerReport says where other linters report a fault.
type peerReport struct {
	peers []string
	at    []token.Pos
}

// silence reports whether comments leave the peers with nothing to say about r.
func (fd *fileDirectives) silence(r peerReport) bool {
	if len(r.peers) == 0 || len(r.at) == 0 {
		return false
	}
	for _, pos := range r.at {
		byNolint := fd.cover(pos, nolint, r.peers...) || fd.cover(pos, nolint, "all")
		if !byNolint && !fd.cover(pos, lintIgnore, r.peers...) {
			return false
		}
	}
	return true
}

// PeersReportAt notes that other linters, named as in [Check.Replaces] and set
// apart by spaces, report this fault at other places. Comments that silence
// them at all those places also silence f.
func (f *Finding) PeersReportAt(peers string, at ...token.Pos) {
	f.peerReports = append(f.peerReports, peerReport{strings.Fields(peers), at})
}

// names returns the checks and passes that a directive for f may name.
func (f *Finding) names() []string {
	names := []string{f.Check, f.pass}
	family := checkNamed(f.Check).Family
	for _, c := range Checks {
		if family != "" && c.Family == family {
			names = append(append(names, c.Name), c.Passes...)
		}
	}
	return names
}

func (f *Finding) peers() []string { return checkNamed(f.Check).Replaces }

// standFor makes f answer to the comments for the peers of another finding, if that is about the same fault.
func (f *Finding) standFor(dropped *Finding) {
	sameVariable := f.Unassigned != nil && f.Unassigned == dropped.Unassigned
	if sameVariable || f.Node == dropped.Node {
		f.peerReports = append(f.peerReports, dropped.peerReports...)
	}
	if f.Node == dropped.Node {
		f.peerReports = append(f.peerReports, peerReport{dropped.peers(), []token.Pos{f.Node.Pos()}})
	}
}

// operatorOf returns where linters that work on SSA report n, which may be a later line than its first.
func operatorOf(n ast.Node) token.Pos {
	switch n := n.(type) {
	case *ast.BinaryExpr:
		return n.OpPos
	case *ast.SelectorExpr:
		return n.Sel.Pos()
	case *ast.CallExpr:
		return n.Lparen
	case *ast.IndexExpr:
		return n.Lbrack
	case *ast.TypeAssertExpr:
		return n.Lparen
	}
	return n.Pos()
}

package report

import (
	"go/ast"
	"go/token"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file decides whether a directive, a suppression comment, silences a finding. A peer is a check of another linter
// that reports the same fault. Comments for peers count too, so that a project need not write its comments again.

// A mention is a name that a directive gives, together with the style of that directive.
type mention struct {
	style style
	name  string
}

// Directives holds the suppression comments of one file.
type Directives struct {
	pkg     *source.Package
	own     []*directive        // the directives in mfplint's style
	covered map[mention]lineSet // the lines that the well-formed directives cover
}

// DirectivesOf returns the directives of a file, which are read once.
func DirectivesOf(pkg *source.Package, file *source.File) *Directives {
	return directives.Get(pkg)[file]()
}

// directives holds, for each file of a package, a function that reads its directives on first use.
var directives = source.NewMemo(func(pkg *source.Package) map[*source.File]func() *Directives {
	byFile := map[*source.File]func() *Directives{}
	for _, file := range pkg.Files {
		byFile[file] = sync.OnceValue(func() *Directives { return readDirectives(pkg, file) })
	}
	return byFile
})

// HasOwn reports whether any directive is in mfplint's own style, and so must be checked for being stale.
func (ds *Directives) HasOwn() bool { return ds.own != nil }

// readDirectives parses the directives of file and finds the lines that they cover.
func readDirectives(pkg *source.Package, file *source.File) *Directives {
	read := &Directives{pkg: pkg, covered: map[mention]lineSet{}}
	if file.Outline { // nothing is reported in it
		return read
	}
	var all []*directive
	for _, group := range file.Syntax.Comments {
		for _, comment := range group.List {
			for _, d := range parseDirectives(comment) {
				d.group = group
				all = append(all, d)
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
func (ds *Directives) cover(pos token.Pos, style style, names ...string) bool {
	return pos.IsValid() && slices.ContainsFunc(names, func(name string) bool {
		line := ds.pkg.RawLine(pos)
		byName := ds.covered[mention{style, strings.ToLower(name)}].has(line)
		return byName || style == lintIgnore && ds.coverByPattern(line, name)
	})
}

// coverByPattern reports whether a pattern such as SA4* covers line, if name is one of staticcheck's codes.
func (ds *Directives) coverByPattern(line int, name string) bool {
	if !strings.HasPrefix(name, "SA") {
		return false
	}
	for pattern, lines := range ds.covered {
		matches, _ := path.Match(pattern.name, strings.ToLower(name))
		if pattern.style == lintIgnore && matches && lines.has(line) {
			return true
		}
	}
	return false
}

// Silence reports whether a comment keeps f from being reported. hostHonoursNolint says that the driver, as
// golangci-lint does, applies //nolint:mfplint itself. Silence then returns false for a finding under such a comment,
// so that the driver does not call the comment unused.
func (ds *Directives) Silence(f *Finding, hostHonoursNolint bool) bool {
	if len(ds.covered) == 0 {
		return false
	}
	at := f.Node.Pos()
	everyCheck := []string{"mfplint", "all"}
	if ds.cover(at, nolint, everyCheck...) {
		return !hostHonoursNolint
	}
	names := slices.Concat(f.names(), everyCheck, f.peers())
	for _, pos := range []token.Pos{at, f.Declaration} {
		byPeer := ds.cover(pos, nolint, names...) || ds.cover(pos, lintIgnore, names...)
		if byPeer || ds.cover(pos, ownStyle, f.names()...) {
			return true
		}
	}
	atOperator := peerReport{f.peers(), []token.Pos{operatorOf(f.Node)}}
	return ds.silencePeers(atOperator) || slices.ContainsFunc(f.peerReports, ds.silencePeers)
}

// A peerReport says where peers, which are the checks of other linters, report a fault.
type peerReport struct {
	peers []string
	at    []token.Pos
}

// silencePeers reports whether directives silence one of the peers of r at each of its positions.
func (ds *Directives) silencePeers(r peerReport) bool {
	if len(r.peers) == 0 || len(r.at) == 0 {
		return false
	}
	for _, pos := range r.at {
		byNolint := ds.cover(pos, nolint, r.peers...) || ds.cover(pos, nolint, "all")
		if !byNolint && !ds.cover(pos, lintIgnore, r.peers...) {
			return false
		}
	}
	return true
}

// PeersReportAt notes that other linters report this fault at the given positions. peers lists them, separated by
// spaces and named as in [Check.Replaces]. Comments that silence them at all those positions also silence f.
func (f *Finding) PeersReportAt(peers string, at ...token.Pos) {
	f.peerReports = append(f.peerReports, peerReport{strings.Fields(peers), at})
}

// names returns the checks and passes that a directive for f may name.
func (f *Finding) names() []string {
	names := []string{f.Check, f.pass}
	family := f.check().Family
	for _, c := range f.catalogue.Checks {
		if family != "" && c.Family == family {
			names = append(append(names, c.Name), c.Passes...)
		}
	}
	return names
}

// peers returns the checks of other linters that the check of f replaces.
func (f *Finding) peers() []string { return f.check().Replaces }

// StandFor records that another finding is dropped in favour of f. If both are about the same fault, a comment for
// other linters that would have silenced the dropped finding now silences f.
func (f *Finding) StandFor(dropped *Finding) {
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

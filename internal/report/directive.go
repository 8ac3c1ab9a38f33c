package report

import (
	"go/ast"
	"go/token"
	"path"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/source"
)

// A directive is a comment that silences findings.
type directive struct {
	comment  *ast.Comment
	style    style
	names    []string
	problem  string // why it silences nothing, if it is malformed
	from, to token.Pos
}

type style uint8

const (
	ownStyle   style = iota // //mfplint:ignore CHECK reason
	nolint                  // golangci-lint's //nolint:LINTER
	lintIgnore              // staticcheck's //lint:ignore CHECK reason
)

const usage = "write //mfplint:ignore CHECK[,CHECK] reason"

func (s *Suite) silences(d *directive, f *Finding) bool {
	return slices.ContainsFunc(d.names, func(name string) bool { return s.silencesAs(d, name, f) })
}

// silencesAs reports whether one of the names in d silences f.
func (s *Suite) silencesAs(d *directive, name string, f *Finding) bool {
	covers := func(pos token.Pos) bool { return d.from <= pos && pos < d.to }
	if d.problem != "" || !covers(f.Node.Pos()) && !covers(f.Declaration) {
		return false
	}
	switch {
	case name == f.Check || name == f.pass:
		return true
	case d.style == ownStyle:
		return false
	case name == "mfplint" || name == "all":
		return d.style != nolint || !s.HostHonoursNolint
	}
	return slices.ContainsFunc(Checks[rank(f.Check)].Replaces, func(peer string) bool {
		matches, _ := path.Match(strings.ToLower(name), strings.ToLower(peer))
		return matches
	})
}

func directivesOf(pkg *source.Package, file *source.File) []*directive {
	return directives.Get(pkg)[file]
}

var directives = source.NewMemo(func(pkg *source.Package) map[*source.File][]*directive {
	byFile := map[*source.File][]*directive{}
	for _, file := range pkg.Files {
		for _, group := range file.Syntax.Comments {
			for _, comment := range group.List {
				for _, d := range parseDirectives(comment) {
					if d.from == token.NoPos {
						d.from, d.to = reach(pkg, file.Syntax, group, comment)
					} else {
						d.from, d.to = file.Syntax.FileStart, file.Syntax.FileEnd
					}
					byFile[file] = append(byFile[file], d)
				}
			}
		}
	}
	return byFile
})

// parseDirectives reads a comment, in which each // may start a directive. One
// that covers the whole file comes back with a valid from.
func parseDirectives(comment *ast.Comment) (found []*directive) {
	if !strings.HasPrefix(comment.Text, "//") || !strings.Contains(comment.Text, "lint") {
		return nil
	}
	parts := strings.Split(comment.Text, "//")[1:]
	for i, text := range parts {
		// An indented line in a comment is an example, and so is a directive that prose leads up to.
		if i == 0 && strings.HasPrefix(text, "\t") {
			return nil
		}
		text = strings.TrimSpace(text)
		verb, rest, _ := strings.Cut(strings.Join(strings.Fields(text), " "), " ")
		names, reason := splitNames(rest)
		d := &directive{comment: comment, names: names}
		switch {
		case verb == "mfplint:ignore" && (i == 0 || len(found) > 0):
			if len(names) == 0 {
				d.problem = "this directive names no check: " + usage
			} else if reason == "" && !hasReasonAfter(parts[i+1:]) {
				d.problem = "this directive gives no reason: " + usage
			}
		case strings.HasPrefix(verb, "mfplint:") && verb != "mfplint:" && i == 0:
			d.problem = "unknown directive //" + verb + ": " + usage
		case verb == "nolint" && (rest == "" || i == 0 && strings.HasPrefix(comment.Text, "//nolint")):
			d.style, d.names = nolint, []string{"all"}
		case strings.HasPrefix(verb, "nolint:"):
			d.style = nolint
			d.names, _ = splitNames(strings.TrimSpace(strings.TrimPrefix(text, "nolint:")))
		case verb == "lint:ignore":
			d.style = lintIgnore
		case verb == "lint:file-ignore":
			d.style, d.from = lintIgnore, comment.Pos()
		default:
			continue
		}
		found = append(found, d)
	}
	return found
}

// hasReasonAfter accepts a reason set off by //, as golangci-lint users write it.
func hasReasonAfter(parts []string) bool {
	return len(parts) > 0 && strings.TrimSpace(parts[0]) != "" && !strings.HasPrefix(strings.TrimSpace(parts[0]), "nolint")
}

// splitNames takes a comma-separated list off the front of text.
func splitNames(text string) (names []string, rest string) {
	list, rest, _ := strings.Cut(strings.ReplaceAll(text, ", ", ","), " ")
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' }), rest
}

// reach returns the code that a directive covers: its own line if it follows
// code, and otherwise the statement or declaration below its group.
func reach(pkg *source.Package, file *ast.File, group *ast.CommentGroup, comment *ast.Comment) (from, to token.Pos) {
	if comment.Pos() < file.Package {
		return file.FileStart, file.FileEnd
	}
	own, below := pkg.RawLine(comment.Pos()), pkg.RawLine(group.End())+1
	line, trailing := below, false
	var next ast.Node
	ast.Inspect(file, func(n ast.Node) bool {
		if _, isComment := n.(*ast.CommentGroup); n == nil || isComment {
			return false
		}
		first, last := pkg.RawLine(n.Pos()), pkg.RawLine(n.End())
		if (first == own || last == own) && n.Pos() < comment.Pos() {
			line, trailing = own, true
		}
		_, isBlock := n.(*ast.BlockStmt)
		if first == own && n.Pos() < comment.Pos() && !isBlock && isSimple(n) && to < n.End() {
			to = n.End()
		}
		if first == below && next == nil {
			next = n
		}
		return first <= below && own <= last
	})
	lines := pkg.Fset.File(file.FileStart)
	if line > lines.LineCount() {
		return comment.Pos(), comment.End()
	}
	if !trailing && next != nil {
		to = next.End()
	}
	if line == lines.LineCount() {
		return lines.LineStart(line), file.FileEnd
	}
	return lines.LineStart(line), max(to, lines.LineStart(line+1))
}

// isSimple reports whether n is a statement with no others in it, which a
// comment at the end of its first line covers whole.
func isSimple(n ast.Node) bool {
	_, isStmt := n.(ast.Stmt)
	return isStmt && !source.Any(n, func(inner ast.Node) bool {
		_, nested := inner.(ast.Stmt)
		return nested && inner != n
	})
}

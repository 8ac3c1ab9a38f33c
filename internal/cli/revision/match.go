package revision

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// An outline holds what is needed of one version of a file to match findings.
type outline struct {
	lines []string
	words map[string]map[string]bool // the identifiers in each function, by its name; all others are under ""
}

func outlineOf(text []byte) *outline {
	o := &outline{lines: strings.Split(string(text), "\n"), words: map[string]map[string]bool{}}
	if text == nil {
		return o
	}
	// After a syntax error, the part that parses will do.
	file, _ := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	for _, decl := range file.Decls {
		name := nameOf(decl)
		if o.words[name] == nil {
			o.words[name] = map[string]bool{}
		}
		for n := range ast.Preorder(decl) {
			if id, ok := n.(*ast.Ident); ok {
				o.words[name][id.Name] = true
			}
		}
	}
	return o
}

var word = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

// nameOf spells a function as [record.Finding.Function] does.
func nameOf(decl ast.Decl) string {
	fn, ok := decl.(*ast.FuncDecl)
	if !ok {
		return ""
	} else if fn.Recv.NumFields() == 0 {
		return fn.Name.Name
	}
	return word.FindString(types.ExprString(fn.Recv.List[0].Type)) + "." + fn.Name.Name
}

// neighbours returns the lines before and after the given line, which tell apart findings that are otherwise alike.
func (o *outline) neighbours(line int) (around [2]string) {
	for i, at := range []int{line - 2, line} {
		if 0 <= at && at < len(o.lines) {
			around[i] = strings.TrimSpace(o.lines[at])
		}
	}
	return around
}

// A side is a finding with its surroundings, in the revision or in the work tree.
type side struct {
	record.Finding
	around  [2]string       // the lines before and after the finding
	words   map[string]bool // the identifiers in its function
	alone   bool            // the other version of its file has no function of that name
	matched bool
}

// sidesOf adds the surroundings to each finding. own gives the version of a file that the findings are in, and other
// the version that they are compared with.
func sidesOf(findings []record.Finding, own, other func(file string) *outline) (sides []*side) {
	for _, f := range findings {
		name := f.Function
		o := own(f.File)
		if o.words[name] == nil {
			name = ""
		}
		sides = append(sides, &side{
			Finding: f,
			around:  o.neighbours(f.Start.Line),
			words:   o.words[name],
			alone:   other(f.File).words[name] == nil,
		})
	}
	return sides
}

func samePlace(old, now *side) bool { return old.File == now.File && old.Function == now.Function }

func sameCode(old, now *side) bool { return old.File == now.File && old.Code == now.Code }

func unchanged(old, now *side) bool { return samePlace(old, now) && sameCode(old, now) }

// matchRules are the ways in which a current finding can match an old finding of the same check, the surest first.
var matchRules = []func(old, now *side) bool{
	func(old, now *side) bool { return unchanged(old, now) && old.around == now.around },
	func(old, now *side) bool { return unchanged(old, now) && old.around[0] == now.around[0] },
	func(old, now *side) bool { return unchanged(old, now) && old.around[1] == now.around[1] },
	unchanged,
	// The function has moved to another file or package, or its file has been renamed.
	func(old, now *side) bool { return old.alone && old.Function == now.Function && old.Code == now.Code },
	// The lines have moved to another function.
	func(old, now *side) bool {
		return sameCode(old, now) && old.around == now.around
	},
	// The function has been renamed, or something in the code has.
	func(old, now *side) bool { return old.alone && now.alone && old.Code == now.Code },
	func(old, now *side) bool { return samePlace(old, now) && isRenaming(old, now) },
	func(old, now *side) bool { return old.alone && now.alone && isRenaming(old, now) },
}

// isRenaming reports whether the code differs only in names that have taken the place of others throughout the
// function.
func isRenaming(old, now *side) bool {
	if word.ReplaceAllString(old.Code, "_") != word.ReplaceAllString(now.Code, "_") {
		return false
	}
	after := word.FindAllString(now.Code, -1)
	for i, before := range word.FindAllString(old.Code, -1) {
		if before != after[i] && (now.words[before] || old.words[after[i]]) {
			return false
		}
	}
	return true
}

// memoised returns a function that gives the outline of a file's text, and parses each file only once.
func memoised(text func(file string) []byte) func(file string) *outline {
	outlines := map[string]*outline{}
	return func(file string) *outline {
		if outlines[file] == nil {
			outlines[file] = outlineOf(text(file))
		}
		return outlines[file]
	}
}

// unmatched pairs each old finding with at most one of the given findings, and returns those left without a pair.
func (r *Revision) unmatched(findings []record.Finding) (fresh []record.Finding) {
	before := memoised(r.oldText)
	after := memoised(read)
	olds := sidesOf(r.result.Findings, before, after)
	nows := sidesOf(findings, after, before)
	for _, matches := range matchRules {
		for _, now := range nows {
			i := slices.IndexFunc(olds, func(old *side) bool { return old.Check == now.Check && matches(old, now) })
			if i >= 0 {
				olds = slices.Delete(olds, i, i+1)
				now.matched = true
			}
		}
		nows = slices.DeleteFunc(nows, func(now *side) bool { return now.matched })
	}
	for _, now := range nows {
		fresh = append(fresh, now.Finding)
	}
	return fresh
}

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

// This file pairs the current findings with those of the revision. Lines move and names change, so it goes by the
// function, the code and the lines around it. A finding that is left without a pair is new.

// A fileVersion holds what is needed of one version of a file to match findings.
type fileVersion struct {
	lines []string
	words map[string]map[string]bool // the identifiers in each function, by its name; all others are under ""
}

func parseVersion(text []byte) *fileVersion {
	v := &fileVersion{lines: strings.Split(string(text), "\n"), words: map[string]map[string]bool{}}
	if text == nil {
		return v
	}
	// After a syntax error, the part that parses will do.
	file, _ := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	for _, decl := range file.Decls {
		name := nameOf(decl)
		if v.words[name] == nil {
			v.words[name] = map[string]bool{}
		}
		for n := range ast.Preorder(decl) {
			if id, ok := n.(*ast.Ident); ok {
				v.words[name][id.Name] = true
			}
		}
	}
	return v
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
func (v *fileVersion) neighbours(line int) (around [2]string) {
	for i, at := range []int{line - 2, line} { // line counts from 1, and v.lines from 0
		if 0 <= at && at < len(v.lines) {
			around[i] = strings.TrimSpace(v.lines[at])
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
func sidesOf(findings []record.Finding, own, other func(file string) *fileVersion) (sides []*side) {
	for _, f := range findings {
		name := f.Function
		v := own(f.File)
		if v.words[name] == nil {
			name = ""
		}
		sides = append(sides, &side{
			Finding: f,
			around:  v.neighbours(f.Start.Line),
			words:   v.words[name],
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
//
//	old: n = f(n)
//	now: count = f(count) // if the function had no count, and now has no n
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

// memoised returns a function that gives the version of a file that text has, and parses each file only once.
func memoised(text func(file string) []byte) func(file string) *fileVersion {
	versions := map[string]*fileVersion{}
	return func(file string) *fileVersion {
		if versions[file] == nil {
			versions[file] = parseVersion(text(file))
		}
		return versions[file]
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

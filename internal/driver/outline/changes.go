package outline

import (
	"go/token"
	"slices"
	"unicode/utf8"
)

// Changes holds the names in a package that may mean something else than they did.
//
// Code can depend on a declaration only by naming it, or by naming another that
// does. So a file that spells none of these, and has not changed itself, checks as before.
type Changes map[string]bool

// Add adds names.
func (c Changes) Add(names ...string) {
	for _, name := range names {
		if name != "_" {
			c[name] = true
		}
	}
}

// Compare adds the names of the declarations that differ between two versions of a file. Either version may be nil.
func (c Changes) Compare(before, after *File) {
	versions := [...][]Decl{before.decls(), after.decls()}
	surplus := map[uint64]int{} // by hash, the number of declarations after minus the number before
	for i, decls := range versions {
		for _, d := range decls {
			surplus[d.Hash] += 2*i - 1 // -1 for before, +1 for after
		}
	}
	for _, d := range slices.Concat(versions[:]...) {
		if surplus[d.Hash] != 0 {
			c.Add(d.Names...)
		}
	}
}

func (f *File) decls() []Decl {
	if f == nil {
		return nil
	}
	return f.Decls
}

// AddUsers adds the names of the declarations of f that use one of the imports, which are given by their names in the
// file. Any declaration may use a dot import.
func (c Changes) AddUsers(f *File, text []byte, imports []string) {
	for _, d := range f.Decls {
		for kind, name := range f.tokens(text, d) {
			if kind == token.IDENT && slices.Contains(imports, name) || slices.Contains(imports, ".") {
				c.Add(d.Names...)
				break
			}
		}
	}
}

// Spread adds the names of the declarations that mention a changed name, until it reaches a fixed point. texts holds
// the contents of the files.
func (c Changes) Spread(files []*File, texts [][]byte) {
	if len(c) == 0 {
		return
	}
	users := map[string][]*Decl{}
	for i, f := range files {
		for j, d := range f.Decls {
			for kind, name := range f.tokens(texts[i], d) {
				if kind == token.IDENT {
					users[name] = append(users[name], &f.Decls[j])
				}
			}
		}
	}
	var spread func(name string)
	spread = func(name string) {
		affected := users[name]
		delete(users, name)
		for _, d := range affected {
			for _, declared := range d.Names {
				if !c[declared] && declared != "_" {
					c[declared] = true
					spread(declared)
				}
			}
		}
	}
	for name := range c {
		spread(name)
	}
}

// Reach reports whether text spells one of the names, if only in a comment or a string.
func (c Changes) Reach(text []byte) bool {
	if len(c) == 0 {
		return false
	}
	var starts [256]bool // the first bytes of the names, which save a map lookup for most words
	for name := range c {
		starts[name[0]] = true
	}
	for i := 0; i < len(text); i++ {
		from := i
		for i < len(text) && isInWord(text[i]) {
			i++
		}
		if starts[text[from]] && c[string(text[from:i])] {
			return true
		}
	}
	return false
}

// isInWord reports whether b can be a byte of an identifier.
func isInWord(b byte) bool {
	isLetter := 'a' <= b|0x20 && b|0x20 <= 'z' // 0x20 turns an ASCII letter to lower case
	isDigit := '0' <= b && b <= '9'
	isOther := b == '_' || b >= utf8.RuneSelf
	return isLetter || isDigit || isOther
}

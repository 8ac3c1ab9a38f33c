package outline

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"iter"
	"sort"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Decl is the signature of a function, a group of constants, or the declaration of one type or list of variables.
type Decl struct {
	From, To int    // byte offsets in the file
	Hash     uint64 // covers its tokens outside the gaps, and what kind of file it is in

	// Names holds the names by which other code can depend on it. An exported method can make
	// its type satisfy an interface that nobody here spells, so it counts as part of the type.
	Names []string
}

// Describe fills in f.Decls, which only [Changes] needs.
func (f *File) Describe(fset *token.FileSet, syntax *ast.File, text []byte) {
	offset := fset.File(syntax.FileStart).Offset
	// Each hash starts with the properties of the file that can change the meaning of a declaration.
	hashed := fmt.Appendf(nil, "%v %t %s %s\n",
		f.Origin, source.IsConstrained(fset, syntax), syntax.GoVersion, syntax.Name.Name)
	kindOfFile := len(hashed)
	add := func(keyword token.Token, from, to token.Pos, names ...string) {
		d := Decl{From: offset(from), To: offset(to), Names: names}
		hashed = append(hashed[:kindOfFile], byte(keyword))
		for kind, literal := range f.tokens(text, d) {
			hashed = append(hashed, byte(kind))
			if kind.IsLiteral() {
				hashed = append(append(hashed, literal...), 0)
			}
		}
		sum := sha256.Sum256(hashed)
		d.Hash = binary.LittleEndian.Uint64(sum[:])
		f.Decls = append(f.Decls, d)
	}
	for _, decl := range syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			receiver, _ := receiverOf(decl)
			if receiver != "" && decl.Name.IsExported() {
				add(token.FUNC, decl.Pos(), decl.Type.End(), decl.Name.Name, receiver)
			} else {
				add(token.FUNC, decl.Pos(), decl.Type.End(), decl.Name.Name)
			}
		case *ast.GenDecl:
			if decl.Tok == token.CONST { // kept whole, since a constant may repeat the expression before it
				add(token.CONST, decl.Pos(), decl.End(), namesIn(decl.Specs...)...)
			} else if decl.Tok != token.IMPORT {
				for _, spec := range decl.Specs {
					add(decl.Tok, spec.Pos(), spec.End(), namesIn(spec)...)
				}
			}
		}
	}
}

func namesIn(specs ...ast.Spec) (names []string) {
	for _, spec := range specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			names = append(names, spec.Name.Name)
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				names = append(names, name.Name)
			}
		}
	}
	return names
}

// tokens yields the kind and literal text of each token of d that is not in a gap.
func (f *File) tokens(text []byte, d Decl) iter.Seq2[token.Token, string] {
	return func(yield func(token.Token, string) bool) {
		gaps := f.Gaps[sort.Search(len(f.Gaps), func(i int) bool { return f.Gaps[i].From >= d.From }):]
		var s scanner.Scanner
		for from := d.From; from < d.To; {
			piece := text[from:d.To]
			if len(gaps) > 0 && gaps[0].From < d.To {
				piece = text[from:gaps[0].From]
				from = gaps[0].To
				gaps = gaps[1:]
			} else {
				from = d.To
			}
			s.Init(token.NewFileSet().AddFile("", -1, len(piece)), piece, nil, 0)
			for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
				if !yield(kind, literal) {
					return
				}
			}
		}
	}
}

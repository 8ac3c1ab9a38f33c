package oracle

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
)

// This file prepares generated functions for [Replay], which runs them on all their inputs. Package sham notes the
// faults that happen in those runs, and at which lines.

// shamImports replaces the imports of os and sync with package sham.
var shamImports = strings.NewReplacer(`"os"`, `os "subject/sham"`, `"sync"`, `sync "subject/sham"`)

// instrument rewrites the wanted functions to report what they do to package sham, and blanks the other functions.
// Every line keeps its number. It also returns the identifiers that each function mentions.
func instrument(subjects *listing, wanted func(function int) bool) (text []byte, reads [][]string, _ error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, subjects.file, subjects.text, parser.SkipObjectResolution)
	if err != nil {
		return nil, nil, err
	}
	offset := fset.File(file.FileStart).Offset
	var cuts []cut
	wrap := func(n ast.Node, before, after string) {
		cuts = append(cuts, cut{offset(n.Pos()), offset(n.Pos()), before}, cut{offset(n.End()), offset(n.End()), after})
	}
	wrap(file.Name, "", `; import "subject/sham"`)
	reads = make([][]string, len(subjects.lines))
	for _, decl := range file.Decls {
		function, ok := decl.(*ast.FuncDecl)
		if !ok {
			continue
		}
		i, _ := subjects.locate(fset.Position(function.Pos()).Line)
		if !wanted(i) {
			from, to := offset(function.Pos()), offset(function.End())
			cuts = append(cuts, cut{from, to, strings.Repeat("\n", bytes.Count(subjects.text[from:to], []byte("\n")))})
			continue
		}
		for n := range ast.Preorder(function.Body) {
			if name, ok := n.(*ast.Ident); ok && !slices.Contains(reads[i], name.Name) {
				reads[i] = append(reads[i], name.Name)
			}
			for _, stmt := range statementsOf(n) {
				before, after := probesFor(stmt, fset.Position(stmt.Pos()).Line)
				wrap(stmt, before, after)
			}
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return a.from - b.from })
	done := 0
	for _, c := range cuts {
		text = append(append(text, subjects.text[done:c.from]...), c.with...)
		done = c.to
	}
	return append(text, subjects.text[done:]...), reads, nil
}

// probesFor returns the text to put around the statement at the given line. A simple statement is wrapped so that the
// function continues if it panics, which distinguishes a fault that an earlier fault hides from a fault that cannot
// happen:
//
//	sham.Attempt(func() { p.N++ })
//
// A return or defer statement tells sham its line, so that a fault at the function's exit can be placed.
func probesFor(stmt ast.Stmt, line int) (before, after string) {
	switch stmt := stmt.(type) {
	case *ast.ReturnStmt:
		return "sham.Return(); ", ""
	case *ast.DeferStmt:
		return "defer sham.Leave(); ", fmt.Sprintf("; defer sham.Enter(%d)", line)
	case *ast.AssignStmt:
		if stmt.Tok == token.DEFINE {
			return "", "" // a literal around it would hide the new variables
		}
	case *ast.ExprStmt, *ast.IncDecStmt:
	default:
		return "", ""
	}
	return "sham.Attempt(func() { ", " })"
}

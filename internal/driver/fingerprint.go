package driver

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"go/scanner"
	"go/token"
	"path"
	"path/filepath"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// This file makes the fingerprint of a finding, by which a baseline or a code host knows it again. It hashes the
// package, file, function, check and code, but no line number, so that it survives edits elsewhere.

// importPath names the folder of u in the same way in any checkout, however the user has named it.
func (u *unit) importPath() string {
	if u.meta.Module != nil || len(u.meta.GoFiles) == 0 {
		return u.testedPath()
	}
	dir := filepath.Dir(u.meta.GoFiles[0])
	if module := enclosingModule(dir); module != nil { // files that were named one by one
		if relative, err := filepath.Rel(module.Dir, dir); err == nil {
			return path.Join(module.Path, filepath.ToSlash(relative))
		}
	}
	return u.testedPath()
}

// testedPath returns the import path of the package that u tests, or its own if it is no test.
func (u *unit) testedPath() string {
	if u.meta.ForTest != "" {
		return u.meta.ForTest
	}
	return u.meta.PkgPath
}

// leadingCode returns the tokens that text starts with, up to the end of the
// line or statement. Spacing does not count, nor does a comment after code.
func leadingCode(text []byte) string {
	const mostBytes = 256 // bounds the cost of a very long line
	text = text[:min(len(text), mostBytes)]
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, text, nil, scanner.ScanComments)
	var words []string
	for {
		pos, kind, literal := s.Scan()
		switch {
		case kind == token.EOF, kind == token.SEMICOLON, file.PositionFor(pos, false).Line > 1:
			return strings.Join(words, " ")
		case kind == token.COMMENT && words != nil: // skip a comment after code
		case literal != "":
			words = append(words, literal)
		default:
			words = append(words, kind.String())
		}
	}
}

// lineAround returns the start of the line that holds offset, with single spaces.
func lineAround(text []byte, offset int) string {
	const mostBytes = 120
	text = text[bytes.LastIndexByte(text[:offset], '\n')+1:]
	text = bytes.TrimLeft(text, " \t")
	line, _, _ := bytes.Cut(text[:min(len(text), mostBytes)], []byte("\n"))
	return strings.ToValidUTF8(strings.Join(strings.Fields(string(line)), " "), "")
}

// fingerprint sets the Fingerprint of each finding of u. They must be in order of position,
// since those that are alike in all else are told apart by their ordinal.
func (u *unit) fingerprint(findings []record.Finding) {
	if len(findings) == 0 {
		return
	}
	folder := u.importPath()
	seen := map[string]int{}
	for i, f := range findings {
		identity := fmt.Sprintf("%q %q %q %q %q", folder, filepath.Base(f.Start.Filename), f.Function, f.Check, f.Code)
		seen[identity]++
		hash := sha256.Sum256([]byte(identity))
		// The baseline format expects 24 hexadecimal digits, which is 12 bytes.
		findings[i].Fingerprint = fmt.Sprintf("%x:%d", hash[:12], seen[identity])
	}
}

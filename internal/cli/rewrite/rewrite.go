// Package rewrite applies fixes to source files. A file gets all its fixes or none.
package rewrite

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/format"
	"go/parser"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Change is the new text of one file.
type Change struct {
	File     string
	Old, New []byte
	Fixes    int
}

var errChanged = errors.New("it has changed since it was read; run mfplint again")

// fixesByFile groups the first fix of each finding by the file that it edits.
func fixesByFile(findings []record.Finding) map[string][]record.Fix {
	byFile := map[string][]record.Fix{}
	for _, f := range findings {
		if len(f.Fixes) > 0 {
			byFile[f.Fixes[0].File] = append(byFile[f.Fixes[0].File], f.Fixes[0])
		}
	}
	return byFile
}

// apply returns text with the fixes applied, and the number applied. A fix that overlaps an earlier fix is left out. It
// is an error if a fix was made for another text.
func apply(text []byte, fixes []record.Fix) (fixed []byte, count int, err error) {
	var edits []record.Edit
	hash := sha256.Sum256(text)
	touched := make([]bool, len(text)+1)
	// An insertion counts as touching the byte after it, so that two insertions at one place overlap.
	extent := func(e record.Edit) []bool { return touched[e.Start:max(e.End, e.Start+1)] }
	for _, fix := range fixes {
		if fix.Hash != hash {
			return nil, 0, errChanged
		}
		if slices.ContainsFunc(fix.Edits, func(e record.Edit) bool { return slices.Contains(extent(e), true) }) {
			continue
		}
		edits = append(edits, fix.Edits...)
		count++
		for _, edit := range fix.Edits {
			for i := range extent(edit) {
				touched[edit.Start+i] = true
			}
		}
	}
	slices.SortStableFunc(edits, func(a, b record.Edit) int { return a.Start - b.Start })
	done := 0
	for _, edit := range edits {
		fixed = append(append(fixed, text[done:edit.Start]...), edit.New...)
		done = edit.End
	}
	fixed = append(fixed, text[done:]...)

	syntax, err := parser.ParseFile(token.NewFileSet(), "", fixed, parser.SkipObjectResolution)
	if err != nil {
		return nil, 0, fmt.Errorf("internal error: the result would not parse: %w", err)
	}
	if len(source.DeepBodies(syntax, fixed)) > 0 { // too deep to format: the indentation would be quadratic
		return fixed, count, nil
	}
	// Format the result only if the original was formatted.
	before, _ := formatted(text)
	if bytes.Equal(before, text) {
		fixed, err = formatted(fixed)
	}
	return fixed, count, err
}

// formatted is gofmt, except that it keeps a byte-order mark and CRLF line endings.
func formatted(text []byte) ([]byte, error) {
	body := bytes.TrimPrefix(text, []byte("\ufeff"))
	tidy, err := format.Source(body)
	if bytes.Contains(body, []byte("\r\n")) {
		tidy = bytes.ReplaceAll(tidy, []byte("\n"), []byte("\r\n"))
	}
	return slices.Concat(text[:len(text)-len(body)], tidy), err
}

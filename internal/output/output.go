// Package output writes findings as text, JSON, SARIF or GitHub annotations.
package output

import (
	"bytes"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf16"
)

// Files names and reads the source files that findings refer to.
type Files struct {
	Dir   string // paths below it are shown relative to it
	texts map[string][]byte
}

// Path returns name as the user would type it.
func (f *Files) Path(name string) string {
	relative, err := filepath.Rel(f.Dir, name)
	if err != nil || !filepath.IsLocal(relative) && len(relative) >= len(name) {
		return name
	}
	return relative
}

// Shorten makes the path that starts a compiler-style message relative.
func (f *Files) Shorten(message string) string {
	return strings.ReplaceAll(message, strings.TrimSuffix(f.Dir, string(filepath.Separator))+string(filepath.Separator), "")
}

func (f *Files) text(name string) []byte {
	text, ok := f.texts[name]
	if !ok {
		// A //line directive can name anything, a pipe included.
		if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() {
			text, _ = os.ReadFile(name)
		}
		if f.texts == nil {
			f.texts = map[string][]byte{}
		}
		f.texts[name] = text
	}
	return text
}

// line returns a line of a file without its ending.
func (f *Files) line(name string, number int) (string, bool) {
	for line := range bytes.Lines(f.text(name)) {
		if number--; number == 0 {
			return strings.TrimRight(string(line), "\r\n"), true
		}
	}
	return "", false
}

// characterColumn converts Go's column, which counts bytes, to one in UTF-16 units.
func (f *Files) characterColumn(at token.Position) int {
	line, ok := f.line(at.Filename, at.Line)
	if !ok || at.Column < 1 || at.Column > len(line)+1 {
		return max(at.Column, 1)
	}
	return len(utf16.Encode([]rune(strings.TrimPrefix(line[:at.Column-1], "\ufeff")))) + 1
}

// positionAt returns the line and column of a byte offset.
func (f *Files) positionAt(name string, offset int) token.Position {
	text := f.text(name)
	before := text[:min(offset, len(text))]
	return token.Position{Filename: name, Line: bytes.Count(before, []byte("\n")) + 1, Column: len(before) - bytes.LastIndexByte(before, '\n')}
}

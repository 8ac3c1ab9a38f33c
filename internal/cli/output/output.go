// Package output writes findings as text, JSON, SARIF, GitHub annotations or a GitLab report.
package output

import (
	"bytes"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"
)

// Files names and reads the source files that findings refer to.
type Files struct {
	Dir string // paths below it are shown relative to it

	// Read returns the text that was linted, which may differ from the file on disk.
	Read func(name string) ([]byte, error)

	texts    map[string]*text
	checkout *checkout
}

// A text is the contents of a file with the offset of each line.
type text struct {
	bytes  []byte
	starts []int
}

// Path returns name as the user would type it: relative to f.Dir if it is below that, or if that is shorter.
func (f *Files) Path(name string) string {
	relative, err := filepath.Rel(f.Dir, name)
	if err != nil || !filepath.IsLocal(relative) && len(relative) >= len(name) {
		return name
	}
	return relative
}

// Shorten makes the paths in message that are below f.Dir relative to it.
func (f *Files) Shorten(message string) string {
	const separator = string(filepath.Separator)
	return strings.ReplaceAll(message, strings.TrimSuffix(f.Dir, separator)+separator, "")
}

// text returns the contents of the named file, which it reads only once.
func (f *Files) text(name string) *text {
	if f.texts[name] != nil {
		return f.texts[name]
	}
	t := &text{starts: []int{0}}
	if f.Read != nil {
		t.bytes, _ = f.Read(name) // a file that cannot be read gets no excerpt
	}
	for offset, b := range t.bytes {
		if b == '\n' {
			t.starts = append(t.starts, offset+1)
		}
	}
	if f.texts == nil {
		f.texts = map[string]*text{}
	}
	f.texts[name] = t
	return t
}

// line returns a line of a file, counted from 1, without its ending. It reports whether there is such a line.
func (f *Files) line(name string, number int) (string, bool) {
	t := f.text(name)
	if number < 1 || number > len(t.starts) {
		return "", false
	}
	rest := t.bytes[t.starts[number-1]:]
	line, _, _ := bytes.Cut(rest, []byte("\n"))
	return strings.TrimRight(string(line), "\r"), len(rest) > 0
}

// characterColumn converts Go's column, which counts bytes, to one in UTF-16 units. SARIF and GitHub annotations are
// given those.
func (f *Files) characterColumn(at token.Position) int {
	line, ok := f.line(at.Filename, at.Line)
	if !ok || at.Column < 1 || at.Column > len(line)+1 {
		return max(at.Column, 1)
	}
	return len(utf16.Encode([]rune(strings.TrimPrefix(line[:at.Column-1], "\ufeff")))) + 1
}

// positionAt returns the line and column of a byte offset.
func (f *Files) positionAt(name string, offset int) token.Position {
	starts := f.text(name).starts
	line, _ := slices.BinarySearch(starts, offset+1)
	return token.Position{Filename: name, Line: line, Column: offset - starts[line-1] + 1}
}

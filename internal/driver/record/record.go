// Package record is what a standalone run has found, as plain data that can be cached, printed and applied.
package record

import (
	"go/token"

	"github.com/mfplint/mfplint/internal/driver/cache"
)

// A Result is what a run has found, in a fixed order.
type Result struct {
	Findings []Finding
	Notices  []string
	Errors   []string        // in the compiler's style, if they have a position
	Files    map[string]bool // the files that were linted, by their [Canonical] names
	Packages int             // the number of packages that matched, not counting test variants

	// Exceeded counts the functions in which an analysis gave up, keyed by a description of the limit.
	Exceeded map[string]int
}

// A Finding is a diagnostic that no longer needs its file set.
type Finding struct {
	Package, Pass, Check string
	Span
	Related []Span
	Steps   []Span // the path of a witness in order, with the fault last
	Fixes   []Fix

	File     string // the [Canonical] name of the Go file, whatever a //line directive says
	Function string // the name of the enclosing function, if any
	Code     string // the source from the start of the finding to the end of that line
	Line     string // the whole of that line, by which people can recognise the finding

	// Fingerprint tells the finding from all others in a run, and stays the same
	// when lines move, messages are reworded or the checkout is elsewhere.
	Fingerprint string
}

// A Span is a message about a range of source.
type Span struct {
	Start, End token.Position
	Message    string
}

// A Fix is a set of edits to one file.
type Fix struct {
	Message string
	File    string
	Hash    cache.Key // the hash of the file contents that the edits apply to
	Edits   []Edit
}

// An Edit replaces the bytes [Start, End).
type Edit struct {
	Start, End int
	New        string
}

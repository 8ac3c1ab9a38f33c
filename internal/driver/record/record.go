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
	Errors   []string        // compiler-style where they have a position
	Files    map[string]bool // those that were linted, by their [Canonical] names
	Packages int             // how many matched, test variants apart

	// Exceeded counts the functions in which an analysis gave up, by the words for the limit that it passed.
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
	Function string // the one that it is in, if any
	Code     string // its source, from its start to the end of that line
	Line     string // that whole line, for people to recognise it by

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
	Hash    cache.Key // of the contents that the edits are for
	Edits   []Edit
}

// An Edit replaces the bytes [Start, End).
type Edit struct {
	Start, End int
	New        string
}

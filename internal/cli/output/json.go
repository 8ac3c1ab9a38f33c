package output

import (
	"encoding/json"
	"io"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// These follow the -json output of go/analysis's own drivers.
type (
	jsonDiagnostic struct {
		Category string `json:"category,omitempty"`
		jsonSpan
		Fixes   []jsonFix  `json:"suggested_fixes,omitempty"`
		Related []jsonSpan `json:"related,omitempty"`
	}
	jsonSpan struct {
		Posn    string `json:"posn"`
		End     string `json:"end"`
		Message string `json:"message"`
	}
	jsonFix struct {
		Message string     `json:"message"`
		Edits   []jsonEdit `json:"edits"`
	}
	jsonEdit struct {
		Filename string `json:"filename"`
		Start    int    `json:"start"`
		End      int    `json:"end"`
		New      string `json:"new"`
	}
)

func spanOf(s record.Span) jsonSpan { return jsonSpan{s.Start.String(), s.End.String(), s.Message} }

// JSON writes the findings by package and then by pass.
func JSON(w io.Writer, findings []record.Finding) error {
	tree := map[string]map[string][]jsonDiagnostic{}
	for _, f := range findings {
		d := jsonDiagnostic{Category: f.Check, jsonSpan: spanOf(f.Span)}
		for _, related := range f.Related {
			d.Related = append(d.Related, spanOf(related))
		}
		for _, fix := range f.Fixes {
			suggested := jsonFix{Message: fix.Message}
			for _, edit := range fix.Edits {
				suggested.Edits = append(suggested.Edits, jsonEdit{fix.File, edit.Start, edit.End, edit.New})
			}
			d.Fixes = append(d.Fixes, suggested)
		}
		if tree[f.Package] == nil {
			tree[f.Package] = map[string][]jsonDiagnostic{}
		}
		tree[f.Package][f.Pass] = append(tree[f.Package][f.Pass], d)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "\t")
	return encoder.Encode(tree)
}

package output

import (
	"go/token"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/record"
)

func TestCaretsFollowDisplayWidth(t *testing.T) {
	for before, width := range map[string]int{
		"ab": 2, "\t": 4, "日本": 4, "。「": 4, "ＡＢ": 4, "ー": 2, "ｶﾅ": 2, "e\u0301": 1, "✅": 2, "❤\ufe0f": 2,
		"👍🏽": 2, "👨\u200d👩\u200d👧": 2, "🇩🇪": 2, "\u1112\u1161\u11ab": 2, "\ufeff": 0,
	} {
		files := &Files{Read: func(string) ([]byte, error) { return []byte(before + "値 = 1\n"), nil }}
		start := token.Position{Filename: "a.go", Line: 1, Column: len(before) + 1}
		end := start
		end.Column += len("値")
		var text strings.Builder
		Text(&text, []record.Finding{{Span: record.Span{Start: start, End: end}}}, files, Style{Excerpts: true, Context: -1})
		if want := "│ " + strings.Repeat(" ", width) + "^^\n"; !strings.Contains(text.String(), want) {
			t.Errorf("after %q the caret is not %d columns in:\n%s", before, width, &text)
		}
	}
}

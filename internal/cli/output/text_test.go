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
		findings := []record.Finding{{Span: record.Span{Start: start, End: end}}}
		Text(&text, findings, files, Style{Excerpts: true, Context: -1})
		if want := "│ " + strings.Repeat(" ", width) + "^^\n"; !strings.Contains(text.String(), want) {
			t.Errorf("after %q the caret is not %d columns in:\n%s", before, width, &text)
		}
	}
}

func TestStepsAreNumberedAsTheyRun(t *testing.T) {
	files := &Files{Read: func(string) ([]byte, error) { return []byte("use(p)\np = nil\n"), nil }}
	span := func(line int, message string) record.Span {
		start := token.Position{Filename: "a.go", Line: line, Column: 1}
		return record.Span{Start: start, End: token.Position{Line: line, Column: 4}, Message: message}
	}
	steps := []record.Span{span(2, "here it is nil"), span(1, "it is used")}
	f := record.Finding{Check: "nilpath", Span: span(1, "p is nil"), Steps: steps}
	var text strings.Builder
	Text(&text, []record.Finding{f}, files, Style{Excerpts: true, Context: -1})
	const want = `a.go:1:1: p is nil (nilpath)
    2 │ p = nil
      │ --- 1. here it is nil
    1 │ use(p)
      │ ^^^ 2. it is used

`
	if text.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &text, want)
	}
}

//go:build unix

package oracle

import (
	"go/token"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/oracle/scenario"
	"github.com/mfplint/mfplint/internal/suite/claim"
)

// overlooked holds the seeds with a witness that no input takes, by what the path checks do not know.
// A row can go once they know it.
var overlooked = map[string][]int{
	"what an error's match with a sentinel says": {53},
	"a range with a hole":                        {139},
	"a needless test of what a callee has set":   {149, 160, 281},
	"two masks share a bit":                      {219, 234},
}

func TestWitnessesAreReachedInGeneratedFunctions(t *testing.T) {
	search := Search{Count: 300, Witnesses: true}
	tally, err := search.Run()
	if err != nil {
		t.Fatal(err)
	}
	known := slices.Concat(slices.Collect(maps.Values(overlooked))...)
	for _, c := range tally.Contradicted {
		if !slices.Contains(known, c.Function) {
			t.Error("no input reaches:", search.Describe(c))
		}
	}
	for check := range faultKinds {
		if tally.Executed[claim.Kind(check)] == 0 {
			t.Errorf("no finding of %s was reached", check)
		}
	}
}

// Each case is reported twice: rightly as it stands, and wrongly once its second test depends on the first.
// The finding is at the line marked "here", and cites the one marked "since".
func TestWrongWitnessesAreCaught(t *testing.T) {
	const open = "f, err := os.Open(\"name\") // since\nif err != nil {\nreturn err\n}\n"
	cases := []struct{ check, body string }{
		{"nilpath", "var p *Item\nif a {\np = &Item{}\n}\nif SECOND {\np.N++ // here\n}"},
		{"nilpath", "var p *Item\nif a {\np = &Item{}\n}\nif SECOND {\ndefer Use(p) // here\n}"},
		{"errpath", "v, err := Load()\nif a && err != nil {\nreturn err\n}\nif SECOND {\nUse(v) // here\n}"},
		{"nilresult", "p := Find()\nif a {\np = OrNew(p)\n}\nif SECOND {\np.Bump() // here\n}"},
		{"boundspath", "if a && len(xs) < 3 {\nreturn nil\n}\nif SECOND {\n_ = xs[2] // here\n}"},
		{"doublelock", "if !a {\ns.Mu.Lock()\n}\nif SECOND {\ns.Count() // here\n}"},
		{"badunlock", "s.Mu.Lock()\nif !a {\ns.Mu.Unlock()\n}\nif SECOND {\ndefer s.Mu.Unlock() // here\n}"},
		{"lockleak", "s.Mu.Lock() // since\nif a {\ndefer s.Mu.Unlock()\n}\nif SECOND {\nreturn nil // here\n}"},
		{"leak", open + "if a {\ndefer f.Close()\n}\nif SECOND {\nreturn nil // here\n}"},
	}
	var functions []string
	var findings []record.Finding
	var wrong []int
	start := 1 + strings.Count(scenarioHeader, "\n")
	for _, c := range cases {
		for _, second := range []string{"b", "a"} {
			text := scenario.Signature + " {\n" + strings.Replace(c.body, "SECOND", second, 1) + "\nreturn nil\n}\n"
			marked := func(mark string) record.Span {
				before, _, _ := strings.Cut(text, "// "+mark)
				return record.Span{Start: token.Position{Line: start + strings.Count(before, "\n")}}
			}
			finding := record.Finding{Check: c.check, Span: marked("here"), Related: []record.Span{marked("since")}}
			findings = append(findings, finding)
			functions, start = append(functions, text), start+strings.Count(text, "\n")
		}
		wrong = append(wrong, len(functions)-1)
	}
	tally, err := replay(functions, func(module) ([]record.Finding, error) { return findings, nil })
	if err != nil {
		t.Fatal(err)
	}
	var caught []int
	for _, c := range tally.Contradicted {
		caught = append(caught, c.Function)
	}
	if !slices.Equal(caught, wrong) {
		t.Errorf("caught functions %v, want %v", caught, wrong)
	}
	for check, reported := range tally.Planted {
		if tally.Executed[check] != reported/2 {
			t.Errorf("%d of %d findings of %s were reached, want half", tally.Executed[check], reported, check)
		}
	}
}

//go:build unix

package oracle

import "testing"

func TestClaimsAndFixesHoldInGeneratedFunctions(t *testing.T) {
	search := Search{Count: 500}
	tally, err := search.Run()
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range Distinct(tally.Contradicted) {
		t.Error("contradicted:", search.Describe(c))
	}
	if tally.Fixed < search.Count/5 {
		t.Errorf("only %d of %d functions got fixes", tally.Fixed, search.Count)
	}
	const kinds = 15
	for kind, planted := range tally.Planted {
		if tally.Executed[kind] == 0 {
			t.Errorf("none of the %d claims of kind %s was executed", planted, kind)
		}
	}
	if len(tally.Planted) != kinds {
		t.Errorf("only these kinds were planted: %v", tally.Planted)
	}
}

// Go may run a literal before it evaluates the operands to the left of its call.
func TestClaimsHoldWhereTheOrderIsOpen(t *testing.T) {
	tally, err := Check([]string{`func F(w *World) (n int, err error) {
	p := w.Struct()
	p.B = p.B + func() int { p.B = n; return 1 }()
	return
}
`})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range tally.Contradicted {
		t.Error("contradicted:", c)
	}
}

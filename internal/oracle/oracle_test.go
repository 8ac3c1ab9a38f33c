//go:build unix

package oracle

import "testing"

func TestClaimsHoldInGeneratedFunctions(t *testing.T) {
	tally, err := Random(0, 400, nil)
	if err != nil {
		t.Fatal(err)
	}
	const kinds = 10
	for kind, planted := range tally.Planted {
		if tally.Executed[kind] == 0 {
			t.Errorf("none of the %d claims of kind %s was executed", planted, kind)
		}
	}
	if len(tally.Planted) != kinds {
		t.Errorf("only these kinds were planted: %v", tally.Planted)
	}
}

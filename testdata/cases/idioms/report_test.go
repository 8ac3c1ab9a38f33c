package idioms

import "testing"

// TestNoWildcard never raises found, so it cannot fail.
func TestNoWildcard(t *testing.T) {
	var found bool
	for _, target := range Targets("a", nil) {
		if target == "*" {
			break
		}
		t.Log(target)
	}
	if found { // want `constcond: found is always false: nothing assigns it after line 7, so the body never runs`
		t.Error("the wildcard was kept")
	}
}

// BenchmarkAdmit raises the burst on a copy that the measured call never sees.
func BenchmarkAdmit(b *testing.B) {
	base := limits{mode: "strict"}
	tuned := base
	tuned.burst = 9 // want `lostwrite: tuned\.burst is never read after this write, which changes only the local variable tuned \(line 22\)`
	b.Log(tuned.mode)
	for b.Loop() {
		admit(base)
	}
}

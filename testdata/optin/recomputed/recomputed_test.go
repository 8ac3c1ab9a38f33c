package recomputed

import (
	"strings"
	"testing"
)

// BenchmarkEqual needs two strings that do not share their bytes.
func BenchmarkEqual(b *testing.B) {
	first := strings.Repeat("x", 1<<10)
	second := strings.Repeat("x", 1<<10)
	for b.Loop() {
		_ = first == second
	}
}

package output

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// Closing returns the last line for a terminal. known findings were held back, and mendable ones have a fix.
func Closing(result *record.Result, known, mendable int) string {
	counts := map[string]int{}
	for _, f := range result.Findings {
		counts[f.Check]++
	}
	var byCheck []string
	for _, check := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }) {
		byCheck = append(byCheck, fmt.Sprint(counts[check], " ", check))
	}
	line := Count(len(result.Findings), "finding") + " in " + Count(result.Packages, "package")
	if byCheck != nil {
		line += " (" + strings.Join(byCheck, ", ") + ")"
	}
	if len(result.Errors) > 0 {
		line += ", and " + Count(len(result.Errors), "error")
	}
	if mendable > 0 {
		line += fmt.Sprintf("; -fix would mend %d", mendable)
	}
	if known > 0 {
		line += "; " + Count(known, "old finding") + " not shown"
	}
	return line
}

package output

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// Closing returns the summary line for a terminal. known is the number of old findings that are not shown, and fixable
// the number of findings that -fix would fix.
func Closing(result *record.Result, known, fixable int) string {
	counts := map[string]int{}
	for _, f := range result.Findings {
		counts[f.Check]++
	}
	var byCheck []string
	commonestFirst := func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }
	for _, check := range slices.SortedFunc(maps.Keys(counts), commonestFirst) {
		byCheck = append(byCheck, fmt.Sprint(counts[check], " ", check))
	}
	line := Count(len(result.Findings), "finding") + " in " + Count(result.Packages, "package")
	if byCheck != nil {
		line += " (" + strings.Join(byCheck, ", ") + ")"
	}
	if len(result.Errors) > 0 {
		line += ", and " + Count(len(result.Errors), "error")
	}
	if fixable > 0 {
		line += fmt.Sprintf("; -fix would mend %d", fixable)
	}
	if known > 0 {
		line += "; " + Count(known, "old finding") + " not shown"
	}
	return line
}

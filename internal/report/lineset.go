package report

import (
	"slices"
	"sort"
)

// A lineRange holds the lines from first to last, inclusive. Its numbers ignore //line directives.
type lineRange struct{ first, last int }

// A lineSet is a union of ranges. It must be merged before it is searched.
type lineSet []lineRange

// merged returns the same lines as sorted ranges that do not overlap.
func (s lineSet) merged() (merged lineSet) {
	for _, r := range slices.SortedFunc(slices.Values(s), func(a, b lineRange) int { return a.first - b.first }) {
		last := len(merged) - 1
		if last >= 0 && r.first <= merged[last].last {
			merged[last].last = max(merged[last].last, r.last)
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

func (s lineSet) overlaps(r lineRange) bool {
	i := sort.Search(len(s), func(i int) bool { return s[i].last >= r.first })
	return i < len(s) && s[i].first <= r.last
}

func (s lineSet) has(line int) bool { return s.overlaps(lineRange{line, line}) }

func mergeAll[Key comparable](sets map[Key]lineSet) {
	for key, set := range sets {
		sets[key] = set.merged()
	}
}

package report

import (
	"fmt"
	"slices"
	"strings"
)

// UnknownCheck returns the error for a name that is neither a check nor a pass. The error suggests what may have been
// meant: a check, a pass, or one of others, the further words that are valid in that place.
func (c *Catalogue) UnknownCheck(name string, others ...string) error {
	var replacing []string
	for _, check := range c.Checks {
		if slices.ContainsFunc(check.Replaces, func(peer string) bool { return strings.EqualFold(peer, name) }) {
			replacing = append(replacing, check.Name)
		}
	}
	if replacing != nil {
		slices.Sort(replacing)
		return fmt.Errorf("unknown check %q; it is another linter's, and here is %s", name, List(replacing, "or"))
	}
	near := nearest(strings.ToLower(name), slices.Concat(c.CheckNames(), c.PassNames, others))
	if near != nil {
		return fmt.Errorf("unknown check %q; did you mean %s?", name, List(near, "or"))
	}
	return fmt.Errorf("unknown check %q; 'mfplint help' lists the checks", name)
}

// nearest returns the words with the least edit distance from name, if that is at most about a third of its length.
// Failing that, it returns the words that contain name. It reorders words.
func nearest(name string, words []string) (near []string) {
	const shortestPart = 3 // a shorter name is part of too many words
	slices.Sort(words)
	words = slices.Compact(words)
	least := (len(name) + 1) / 3
	for _, word := range words {
		distance := editDistance(name, word)
		if distance < least {
			near = []string{word}
			least = distance
		} else if distance == least {
			near = append(near, word)
		}
	}
	if near != nil || len(name) < shortestPart {
		return near
	}
	for _, word := range words {
		if strings.Contains(word, name) {
			near = append(near, word)
		}
	}
	return near
}

// editDistance counts the bytes to insert, delete or replace to turn a into b.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			above := row[j+1]
			row[j+1] = min(diagonal, row[j]+1, above+1)
			diagonal = above
		}
	}
	return row[len(b)]
}

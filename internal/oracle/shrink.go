package oracle

import (
	"go/format"
	"slices"
	"strings"
)

// This file shrinks a generated function that contradicts a claim, so that a person can read it. It tries many smaller
// versions in one batch, keeps the smallest that still fails, and repeats.

// A cut replaces the bytes [from, to) of a text.
type cut struct {
	from, to int
	with     string
}

// A step is a set of cuts that must be made together.
type step []cut

// saves returns the number of bytes by which s shortens the text.
func (s step) saves() (bytes int) {
	for _, c := range s {
		bytes += c.to - c.from - len(c.with)
	}
	return bytes
}

func (s step) overlaps(other step) bool {
	return slices.ContainsFunc(s, func(a cut) bool {
		return slices.ContainsFunc(other, func(b cut) bool { return max(a.from, b.from) < min(a.to, b.to) })
	})
}

// shrink simplifies function for as long as a claim of the same pass and kind as failed is still contradicted. It
// returns the smallest version, and the contradiction in that. If a batch of candidates cannot be run, it returns how
// far it got, and why.
func (how approach) shrink(function string, failed Planted) (_ string, _ Planted, trouble error) {
	c, err := how.checker()
	if err != nil {
		return function, failed, err
	}
	// try applies each candidate to base, and returns the indexes of those that still fail. It also updates function
	// and failed to the smallest of them.
	try := func(base string, candidates []step) (failing []int) {
		var texts []string
		var indexes []int
		for i, cuts := range candidates {
			text := c.apply(base, cuts)
			isSmaller := text != "" && len(text) < len(base)
			if isSmaller && !slices.Contains(texts, text) {
				texts = append(texts, text)
				indexes = append(indexes, i)
			}
		}
		if texts == nil {
			return nil
		}
		tally, err := how.check(texts)
		if err != nil {
			trouble = err
			return nil
		}
		for _, still := range Distinct(tally.Contradicted) {
			// A contradicted fix names several passes, as "a or b", and shrinking may leave fewer.
			if still.Kind != failed.Kind || !strings.Contains(failed.Pass, still.Pass) {
				continue
			}
			failing = append(failing, indexes[still.Function])
			if len(texts[still.Function]) < len(function) {
				function = texts[still.Function]
				failed = still
			}
		}
		return failing
	}
	for _, simplify := range []bool{false, true} { // first only statements, and then expressions too
		for base := ""; base != function; {
			base = function
			steps := c.steps(base, simplify)
			slices.SortStableFunc(steps, func(a, b step) int { return b.saves() - a.saves() })
			// Steps that work alone mostly work together, which saves many rounds.
			var together []step
			var chosen step
			failing := try(base, steps)
			for _, i := range failing {
				more := slices.Concat(chosen, steps[i])
				if !chosen.overlaps(steps[i]) && c.apply(base, more) != "" {
					chosen = more
					together = append(together, more)
				}
			}
			try(base, together)
		}
	}
	return function, failed, trouble
}

// apply returns function with the cuts made and formatted, or "" if that does not compile. The cuts must not overlap.
func (c *checker) apply(function string, cuts step) string {
	for _, next := range slices.SortedFunc(slices.Values(cuts), func(a, b cut) int { return b.from - a.from }) {
		rest := function[next.to:]
		if next.with == "" {
			rest = strings.TrimLeft(rest, "\n\t")
		}
		function = function[:next.from] + next.with + rest
	}
	text, err := format.Source([]byte(function))
	if err == nil {
		_, err = c.check(string(text), nil)
	}
	if err != nil {
		return ""
	}
	return string(text)
}

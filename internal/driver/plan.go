package driver

import (
	"slices"

	"github.com/mfplint/mfplint/internal/driver/outline"
)

// This file is the plan stage of a [job], which picks the bodies that each round type-checks.

// A roundSize bounds the bytes of source whose bodies one round type-checks, since their syntax and types take up to
// 50 times as much memory.
type roundSize struct {
	atOnce int // a package that needs no more is done in one round, which does no work twice
	batch  int // otherwise each round takes this much
}

var defaultRoundSize = roundSize{atOnce: 5 << 20, batch: 2 << 20}

// speculativeRounds is the number of rounds in which the solver, where it lacks the body of a function, assumes that
// its summary is unchanged. That is usually so, and then one more round can bring all the bodies that are needed.
const speculativeRounds = 2

// isUnchecked reports whether the bodies of f are needed, and are not yet known to be free of type errors.
func (f *file) isUnchecked() bool { return f.hasBodies && !f.Checked }

// plan picks what the next round type-checks, and reports whether anything is left to do.
// lacking holds the functions whose bodies the last analysis lacked, in groups that must come together.
func (j *job) plan(s *jobState, lacking [][]*task) (isNeeded bool) {
	holdsLacking := map[*file]bool{}
	for _, t := range slices.Concat(lacking...) {
		holdsLacking[t.file] = true
	}
	needed := filesWhere(s.files, func(f *file) bool {
		return f.isUnchecked() || holdsLacking[f] || j.reportsOn(f) && !f.LintResult.IsSet
	})
	size := 0
	for _, f := range needed {
		size += len(f.text)
	}
	s.inBatches = s.inBatches || size > j.run.roundSize.atOnce

	// Without batches, a file stays whole once it has been. With them, each round starts afresh, to bound memory.
	for _, f := range s.files {
		isVisited := f.isLinted && j.run.Visit != nil
		f.whole = isVisited || f.whole && !s.inBatches
		f.lent = nil
	}
	// Batches go in three phases: type-check every file, finish the summaries, and lint the files that are left.
	switch unchecked := filesWhere(s.files, (*file).isUnchecked); {
	case !s.inBatches:
		for _, f := range needed {
			f.whole = true
		}
	case unchecked != nil:
		j.run.roundSize.takeFiles(unchecked)
	case lacking != nil:
		j.run.roundSize.lendBodies(lacking)
	default:
		j.run.roundSize.takeFiles(needed)
	}
	return needed != nil
}

func filesWhere(files []*file, holds func(*file) bool) (chosen []*file) {
	for _, f := range files {
		if holds(f) {
			chosen = append(chosen, f)
		}
	}
	return chosen
}

// takeFiles marks files as whole, from the first on, until they fill a batch.
func (limit roundSize) takeFiles(files []*file) {
	for size := 0; len(files) > 0 && size < limit.batch; files = files[1:] {
		files[0].whole = true
		size += len(files[0].text)
	}
}

// lendBodies marks the bodies of the first groups, until they fill a batch, to stay in their files' outlines.
// That is enough to summarise a function, though not to lint it.
func (limit roundSize) lendBodies(groups [][]*task) {
	for size := 0; len(groups) > 0 && size < limit.batch; groups = groups[1:] {
		for _, t := range groups[0] {
			if t.file.lent == nil {
				t.file.lent = outline.Kept{}
			}
			t.file.lent[t.stored.Body] = true
			size += t.stored.Size
		}
	}
}

package driver

import (
	"slices"

	"github.com/mfplint/mfplint/internal/driver/outline"
	"github.com/mfplint/mfplint/internal/flow/summary"
)

// A budget bounds the bytes of source whose bodies one round type-checks. Their syntax and types take up to 50 times as much.
type budget struct {
	atOnce int // what needs no more is done in one round, which does no work twice
	batch  int // otherwise each round takes this much
}

var defaultBudget = budget{atOnce: 5 << 20, batch: 2 << 20}

// guessingRounds is how many rounds go on with the last summary of a function whose body they lack. Mostly it has not changed.
const guessingRounds = 2

// isUnchecked reports whether f has bodies that no round has type-checked as things stand.
func (f *file) isUnchecked() bool { return f.hasBodies && !f.Checked }

// planRound picks what the next round type-checks, and reports whether anything is left to do.
// wanting is as from [summary.Solver.Solve].
func (j *job) planRound(wanting [][]*summary.Function) (isNeeded bool) {
	holders := map[*file]bool{}
	for _, fn := range slices.Concat(wanting...) {
		holders[j.tasks[fn].file] = true
	}
	isAwaited := func(f *file) bool { return f.isLinted && j.Visit == nil && !f.Verdict.IsSet }
	needed := j.filesWhere(func(f *file) bool { return f.isUnchecked() || holders[f] || isAwaited(f) })
	size := 0
	for _, f := range needed {
		size += len(f.text)
	}
	j.inBatches = j.inBatches || size > j.budget.atOnce
	for _, f := range j.files {
		isVisited := f.isLinted && j.Visit != nil
		stays := f.whole && !j.inBatches
		f.whole = isVisited || stays
		f.lent = nil
	}
	switch unchecked := j.filesWhere((*file).isUnchecked); {
	case !j.inBatches:
		for _, f := range needed {
			f.whole = true
		}
	case unchecked != nil:
		j.takeBatch(unchecked)
	case wanting != nil:
		j.lendBatch(wanting)
	default:
		j.takeBatch(needed)
	}
	return needed != nil
}

func (j *job) filesWhere(holds func(*file) bool) (files []*file) {
	for _, f := range j.files {
		if holds(f) {
			files = append(files, f)
		}
	}
	return files
}

// takeBatch makes the first of the files whole.
func (j *job) takeBatch(files []*file) {
	for size := 0; len(files) > 0 && size < j.budget.batch; files = files[1:] {
		files[0].whole = true
		size = size + len(files[0].text)
	}
}

// lendBatch keeps in the outlines the bodies of the first of the groups. That is enough for a summary, though not for linting.
func (j *job) lendBatch(groups [][]*summary.Function) {
	for size := 0; len(groups) > 0 && size < j.budget.batch; groups = groups[1:] {
		for _, fn := range groups[0] {
			t := j.tasks[fn]
			if t.file.lent == nil {
				t.file.lent = outline.Kept{}
			}
			t.file.lent[t.record.Body] = true
			size = size + t.record.Size
		}
	}
}

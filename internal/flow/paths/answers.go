package paths

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file keeps a witness from contradicting itself, as a path that takes the first branch but not the second would:
//
//	if x.ready() { mu.Lock() }
//	if x.ready() { mu.Unlock() }
//
// A [valueflow.Question] is a condition that several branches ask. Its fields say how they are matched:
//
//   - Number is the same at all the branches that ask it.
//   - Exact says that the answer follows from the operands, as for a < b. Otherwise it comes from a call or from
//     memory, and is only expected to stay the same.
//   - Equals is the constant in an inexact question such as x.kind() == 1. Number then stands for x.kind() alone, so
//     that x.kind() == 2 has the same Number and another Equals.
//
// A branch can ask two questions: an exact one by the values that it compares, and an inexact one by the way that its
// condition is written. Each may match different branches.
//
// The facts do not suffice. They do not relate two calls of one function, and they take a comparison to repeat an
// earlier one only if that one lies on every path to it. So the search for a witness also carries answers, and takes no
// edge that contradicts one. A simulation carries none: a second call can really give another result, and passes also
// simulate a function to infer its summary, which must hold for all its executions.

// answers holds the latest outcome of each question that one path has asked. A list is never changed once made.
type answers []answer

// An answer is the outcome of a question at one branch.
type answer struct {
	question *valueflow.Question
	asker    *valueflow.Block // the block that ends in the branch
	holds    bool             // the outcome, with any negation in the branch undone
}

// common returns the answers that both lists have, and whether that is fewer than a has. It is the join of answers,
// which the search for a witness uses only to compare two paths that meet, and never to merge them. If none of the
// earlier path's answers is lost, the later path has them all, so they let it take no edge that the earlier cannot.
func (a answers) common(other answers) (_ answers, shrank bool) {
	isOnlyInA := func(one answer) bool { return !slices.Contains(other, one) }
	if !slices.ContainsFunc(a, isOnlyInA) {
		return a, false
	}
	return slices.DeleteFunc(slices.Clone(a), isOnlyInA), true
}

// cross returns the answers after the edge e, and whether a path can take e without contradicting them.
func (a answers) cross(f *valueflow.Trace, e monotone.Edge) (_ answers, isConsistent bool) {
	from := f.Blocks[e.From]
	questions := f.Questions(from)
	for i, q := range questions {
		now := answer{&questions[i], from, (e.Index == 0) != q.Negated} // edge 0 is taken if the condition is true
		if slices.ContainsFunc(a, now.contradicts) {
			return nil, false
		}
		isSameQuestion := func(earlier answer) bool {
			return earlier.question.Number == q.Number && earlier.question.Equals == q.Equals
		}
		a = append(slices.DeleteFunc(slices.Clone(a), isSameQuestion), now)
	}
	if f.Flow.Retreats(e) && len(a) > 0 {
		a = slices.DeleteFunc(slices.Clone(a), func(earlier answer) bool { return earlier.expiresOver(f, e) })
	}
	return a, true
}

// contradicts reports whether a cannot be believed after an earlier answer, as when x.ready is found true at one branch
// and false at another.
func (a answer) contradicts(earlier answer) bool {
	switch {
	case a.question.Number != earlier.question.Number:
		return false
	case a.question.Equals != earlier.question.Equals: // nothing equals two constants
		return a.holds && earlier.holds
	}
	// A loop's own test, such as rows.Next(), is asked again in order to get another answer. So a branch may differ
	// from itself, unless the answer follows from operands that have not changed.
	return a.holds != earlier.holds && (a.question.Exact || a.asker != earlier.asker)
}

// expiresOver reports whether the question has other operands in the iteration that the retreating edge e starts.
func (a answer) expiresOver(f *valueflow.Trace, e monotone.Edge) bool {
	head := f.Blocks[e.To]
	isInLoop := func(v *valueflow.Value) bool { return v.Op != valueflow.Const && f.Dominates(head, v.Block) }
	isIrreducible := !f.Dominates(head, f.Blocks[e.From]) // there is then no telling what is in the loop
	return isIrreducible || slices.ContainsFunc(a.question.Operands, isInLoop)
}

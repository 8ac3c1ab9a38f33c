package locks

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// This file has the lattice of the summary [locking]: what a function does to each mutex that its callers can name.

// A mode is a way to hold a mutex.
type mode uint8

const (
	noMode    mode = iota
	exclusive      // by Lock
	shared         // by RLock
)

// A hold is the state of a mutex. The two held states have the numbers of their modes, so each converts to the other.
type hold uint8

const (
	asBefore hold = iota // as on entry, whatever that was
	heldExclusive
	heldShared
	free
	unknown
)

// mode returns the way in which the mutex is held, or noMode if it is not known to be.
func (h hold) mode() mode {
	if h == heldExclusive || h == heldShared {
		return mode(h)
	}
	return noMode
}

// An effect is what a call does to one mutex. The zero effect is to leave it alone.
type effect struct {
	Takes  mode     `json:",omitzero"`  // every path locks it first
	Needs  mode     `json:",omitzero"`  // every path unlocks it first
	Leaves hold     `json:",omitzero"`  // its state when the call returns
	Tries  bool     `json:",omitzero"`  // the effect happens only if the call returns true
	Via    []string `json:",omitempty"` // the further calls that lead to the lock or unlock, for the message
}

// unknownEffect is the top of the lattice of effects: the mutex may be left either way.
var unknownEffect = effect{Leaves: unknown}

// unlocks reports whether e can release a mutex that was held before.
func (e effect) unlocks() bool { return e.Needs != noMode || e.Leaves == unknown }

// changes reports whether e may leave the mutex otherwise than it found it.
func (e effect) changes() bool { return e.unlocks() || e.Leaves.mode() != noMode }

// isNothing reports whether e neither locks the mutex nor changes its state.
func (e effect) isNothing() bool { return e.Takes == noMode && e.Leaves == asBefore }

// join returns the effect of a call that has one of two effects.
func (e effect) join(other effect) effect {
	if e.Leaves != other.Leaves || e.Needs != other.Needs || e.Tries != other.Tries {
		return unknownEffect
	}
	if e.Takes != other.Takes {
		e.Takes = noMode
	}
	switch {
	case e.Takes == noMode && e.Needs == noMode:
		e.Via = nil
	case cmp.Or(len(other.Via)-len(e.Via), slices.Compare(other.Via, e.Via)) < 0:
		e.Via = other.Via // either chain is true, and to keep the least makes the join commutative
	}
	return e
}

// isLike reports whether two effects differ at most in the calls that lead to them.
func (e effect) isLike(other effect) bool {
	return e.Takes == other.Takes && e.Needs == other.Needs && e.Leaves == other.Leaves && e.Tries == other.Tries
}

func (e effect) equals(other effect) bool { return e.isLike(other) && slices.Equal(e.Via, other.Via) }

// A mutexName names a mutex as the callers of a function see it: a path of fields from an operand or a global.
// With neither, it stands for any mutex in a field of that name.
type mutexName struct {
	Operand int    // its index, or noOperand
	Global  string `json:",omitzero"`
	Path    string `json:",omitzero"`
	Owner   string `json:",omitzero"` // the type that has the last field; set only if there is no operand or global
}

// noOperand is the Operand of a mutex that is reached from none.
const noOperand = -1

func (n mutexName) compare(other mutexName) int {
	return cmp.Or(
		n.Operand-other.Operand,
		cmp.Compare(n.Global, other.Global),
		cmp.Compare(n.Path, other.Path),
		cmp.Compare(n.Owner, other.Owner),
	)
}

// A lock is the effect on one named mutex.
type lock struct {
	Mutex mutexName

	// Owner is the name of the type that has the mutex as a field. It is empty if the targets of a call differ in the
	// owner or in the effect.
	Owner string `json:",omitzero"`

	Effect effect
}

func (l lock) equals(other lock) bool {
	return l.Mutex == other.Mutex && l.Owner == other.Owner && l.Effect.equals(other.Effect)
}

// A summary says what a function does to mutexes, on the paths that return.
type summary struct {
	Returns bool   // false only at bottom
	Locks   []lock `json:",omitempty"` // sorted by mutex; a mutex that is left alone is left out
}

// leavesAlone is the summary of a function that touches no mutex, which is also assumed of an unknown one.
var leavesAlone = summary{Returns: true}

// lockOf returns the entry for one mutex, which is the zero lock if the mutex is left alone.
func (s summary) lockOf(mutex mutexName) lock {
	if i := slices.IndexFunc(s.Locks, func(l lock) bool { return l.Mutex == mutex }); i >= 0 {
		return s.Locks[i]
	}
	return lock{}
}

// newSummary sorts locks, and drops the repeats and those that do nothing.
func newSummary(locks []lock) summary {
	locks = slices.DeleteFunc(locks, func(l lock) bool { return l.Effect.isNothing() })
	slices.SortFunc(locks, func(a, b lock) int { return a.Mutex.compare(b.Mutex) })
	return summary{Returns: true, Locks: slices.CompactFunc(locks, func(a, b lock) bool { return a.Mutex == b.Mutex })}
}

// These bound what a summary can spell, which makes the lattice finite.
const (
	deepestPath = 4 // fields; a mutex that lies deeper goes by its last field
	longestVia  = 4 // calls; a longer chain loses its first
)

// summaries is the lattice of [summary]. It joins mutex by mutex.
type summaries struct{}

func (summaries) Bottom() summary             { return summary{} }
func (summaries) Copy(_, src summary) summary { return src } // Join never changes a list in place

func (summaries) Join(dst, src summary) (summary, bool) {
	switch {
	case !src.Returns:
		return dst, false
	case !dst.Returns:
		return src, true
	}
	locks := slices.Concat(dst.Locks, src.Locks)
	for i, l := range locks {
		a, b := dst.lockOf(l.Mutex), src.lockOf(l.Mutex)
		locks[i].Effect = a.Effect.join(b.Effect)
		if a.Owner != b.Owner || !a.Effect.isLike(b.Effect) {
			locks[i].Owner = ""
		}
	}
	joined := newSummary(locks)
	isSame := slices.EqualFunc(joined.Locks, dst.Locks, lock.equals)
	return joined, !isSame
}

// describe puts a summary into words, given the names of the operands.
func describe(s summary, operands []string) (clauses []string) {
	for _, l := range s.Locks {
		root := l.Mutex.Global[strings.LastIndex(l.Mutex.Global, "/")+1:]
		if l.Mutex.Operand >= 0 {
			root = operands[l.Mutex.Operand]
		}
		say := func(holds bool, format string) {
			if holds {
				clauses = append(clauses, fmt.Sprintf(format, root+l.Mutex.Path))
			}
		}
		say(l.Effect.Takes != noMode, "always locks %s")
		say(l.Effect.Needs != noMode, "unlocks %s for its caller")
		say(l.Effect.Leaves.mode() != noMode, "returns with %s held")
		say(l.Effect.Leaves == unknown, "may leave %s either way")
	}
	return clauses
}

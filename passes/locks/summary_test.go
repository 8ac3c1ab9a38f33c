package locks

import (
	"math/rand/v2"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
)

func TestSummariesSayWhatTheirCommentsDo(t *testing.T) { fixture.CheckSummaries(t, Analysis) }

func TestLaws(t *testing.T) {
	// These are the effects that a path can have.
	effects := []effect{
		{}, unknownEffect,
		{Takes: exclusive}, {Takes: shared},
		{Takes: exclusive, Via: []string{"a"}}, {Takes: exclusive, Via: []string{"b"}},
		{Takes: exclusive, Via: []string{"a", "b"}},
		{Leaves: heldExclusive}, {Takes: exclusive, Leaves: heldExclusive},
		{Takes: shared, Leaves: heldShared, Via: []string{"a"}},
		{Takes: exclusive, Leaves: heldExclusive, Tries: true},
		{Needs: exclusive, Leaves: free}, {Needs: exclusive, Leaves: free, Via: []string{"b"}},
		{Needs: shared, Leaves: heldShared},
	}
	mutexes := []mutexName{{Operand: 0, Path: ".mu"}, {Operand: 1}, {Operand: -1, Global: "p.mu"}}
	fixture.CheckLattice(t, locking.Lattice, func(random *rand.Rand) summary {
		var locks []lock
		for _, mutex := range mutexes {
			owner := []string{"", "A", "B"}[random.IntN(3)]
			locks = append(locks, lock{mutex, owner, effects[random.IntN(len(effects))]})
		}
		return newSummary(locks)
	})
}

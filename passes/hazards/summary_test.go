package hazards

import (
	"math/rand/v2"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/model"
)

func TestSummariesSayWhatTheirCommentsDo(t *testing.T) { fixture.CheckSummaries(t, Analysis) }

func TestLaws(t *testing.T) {
	fixture.CheckLattice(t, nilness.Lattice, func(random *rand.Rand) summary {
		set := func() model.Positions { return model.Positions(random.IntN(4)) }
		return summary{set(), set(), random.IntN(2) == 0, set(), set(), set(), set()}
	})
	fixture.CheckLattice(t, heeding.Lattice, func(random *rand.Rand) bool { return random.IntN(2) == 0 })
}

func TestSumIsCommutativeAndAssociative(t *testing.T) {
	a, b, c := callerCounts{1, 0}, callerCounts{2, 5}, callerCounts{0, 3}
	sum := nilTests.Sum
	if sum(a, b) != sum(b, a) || sum(sum(a, b), c) != sum(a, sum(b, c)) || sum(a, callerCounts{}) != a {
		t.Error("the sum depends on the order of the functions")
	}
}

package obligations

import (
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/suite"
)

func TestSummariesSayWhatTheirCommentsDo(t *testing.T) { fixture.CheckSummaries(t, Analysis) }

func TestLaws(t *testing.T) {
	set := func(random *rand.Rand) model.Positions { return model.Positions(random.IntN(4)) }
	fixture.CheckLattice(t, owning.Lattice, func(random *rand.Rand) ownership {
		return ownership{set(random), set(random), set(random), set(random), set(random)}
	})
	fixture.CheckLattice(t, owing.Lattice, func(random *rand.Rand) debt {
		toss := func() bool { return random.IntN(2) == 0 }
		methods := slices.DeleteFunc([]string{"Close", "Commit", "Rollback"}, func(string) bool { return toss() })
		return debt{set(random), methods, absence(random.IntN(3)), toss()}
	})
	fixture.CheckLattice(t, replying.Lattice, func(random *rand.Rand) reply { return reply(random.IntN(4)) })
}

func TestAnotherVerbNeedsOnlyAModel(t *testing.T) {
	models := model.Builtin
	for name, clauses := range map[string]string{
		"summaries/verbs.Store.Begin": "owes Commit Rollback",
		"summaries/verbs.Store.Watch": "owes ()",
		"summaries/verbs.Store.Adopt": "takes unit",
	} {
		var err error
		models, err = models.Declare(name, clauses)
		if err != nil {
			t.Fatal(err)
		}
	}
	s := suite.New(Analysis).WithModels(models)
	analysistest.Run(t, analysistest.TestData(), s.Linter(suite.Options{Checks: s.Default()}).Analyzers()[0], "./verbs")
}

package interproc_test

import (
	"go/constant"
	"go/types"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/fixture"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

// letters is the powerset of letters, each set being a sorted string.
type letters struct{}

func (letters) Bottom() string            { return "" }
func (letters) Copy(_, src string) string { return src }

func (letters) Join(dst, src string) (string, bool) {
	joined := string(slices.Compact(slices.Sorted(slices.Values([]rune(dst + src)))))
	return joined, joined != dst
}

// marks holds the letters that a function may mark, and ? if it may call something unknown.
var marks = &interproc.Summary[string]{
	Name: "marks", Lattice: letters{}, Unknown: "?",
	Infer: func(p *interproc.Pass, self *interproc.Summary[string]) (all string) {
		for call := range p.Trace(valueflow.NoDetails).Steps(valueflow.Invoke) {
			e := call.Event()
			marked := self.At(p, e)
			if e.Name() == "mark" {
				marked = constant.StringVal(e.Operands[0].Value.Constant())
			}
			all, _ = letters{}.Join(all, marked)
		}
		return all
	},
	Describe: func(marked string, _ []string) []string { return strings.Fields(marked) },
}

func analysisOf(run func(*suite.Pass), uses ...interproc.Input) *suite.Analysis {
	return &suite.Analysis{Name: "test", Checks: []report.Check{{Name: "check"}}, Uses: uses, Func: run}
}

func TestSummariesFollowEveryKindOfCall(t *testing.T) {
	fixture.CheckSummaries(t, analysisOf(nil, marks))
}

// lint returns the messages and errors of an analysis on the cases, and the limits that it has passed.
func lint(t *testing.T, a *suite.Analysis) (said []string, exceeded map[string]int) {
	result, err := driver.Run(t.Context(), driver.Config{Suite: suite.New(a), Dir: "testdata", Patterns: []string{"."}})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range result.Findings {
		said = append(said, f.Message)
	}
	return append(said, result.Errors...), result.Exceeded
}

func TestIndexSumsOverThePackageAndTheImport(t *testing.T) {
	calls := &interproc.Index[int]{
		Name: "calls", Sum: func(a, b int) int { return a + b },
		Collect: func(p *interproc.Pass, add func(types.Object, int)) {
			for _, obj := range p.Func.Mentions() {
				add(obj, 1)
			}
		},
	}
	said, _ := lint(t, analysisOf(func(p *suite.Pass) {
		if p.Func.Name == "Imported" || p.Func.Name == "Literal" {
			callee := p.Func.Mentions()[0]
			p.Add("check", p.Func.Body).Say("%s %d", callee.Name(), calls.Of(p.Calls, callee))
		}
	}, calls))
	if want := []string{"L 2", "A 4"}; !slices.Equal(said, want) {
		t.Errorf("got %q, want %q", said, want)
	}
}

func TestPassingACapIsCounted(t *testing.T) {
	_, exceeded := lint(t, analysisOf(func(*suite.Pass) {}, marks))
	if len(exceeded) != 1 || exceeded["a call has too many implementations to join their summaries"] != 1 {
		t.Errorf("got %v", exceeded)
	}
}

type unexported struct{ set bool }

type unexportedLattice struct{}

func (unexportedLattice) Bottom() unexported                { return unexported{} }
func (unexportedLattice) Copy(_, src unexported) unexported { return src }

func (unexportedLattice) Join(dst, src unexported) (unexported, bool) {
	return unexported{dst.set || src.set}, src.set && !dst.set
}

func TestAuthorsMistakesAreErrors(t *testing.T) {
	lossy := &interproc.Summary[unexported]{
		Name: "lossy", Lattice: unexportedLattice{},
		Infer: func(*interproc.Pass, *interproc.Summary[unexported]) unexported { return unexported{true} },
	}
	readsMarks := func(p *suite.Pass) {
		for range marks.Callees(p.Calls) {
		}
	}
	for want, a := range map[string]*suite.Analysis{
		"the summary lossy does not survive encoding/json": analysisOf(func(*suite.Pass) {}, lossy),
		"marks is read, but is not among the Uses":         analysisOf(readsMarks, interproc.Callbacks),
	} {
		if said, _ := lint(t, a); !strings.Contains(strings.Join(said, "\n"), want) {
			t.Errorf("got %q, want %q", said, want)
		}
	}
}

func TestLaws(t *testing.T) {
	fixture.CheckLattice(t, interproc.Callbacks.Lattice, func(random *rand.Rand) interproc.CallbackUse {
		return interproc.CallbackUse{Calls: model.Positions(random.IntN(8)), Keeps: model.Positions(random.IntN(8))}
	})
	fixture.CheckLattice(t, interproc.EffectsLattice, func(random *rand.Rand) interproc.Effects {
		e := interproc.Effects{SetsAny: random.IntN(8) == 0, MayStop: random.IntN(2) == 0}
		for name := 'a'; name <= 'z' && !e.SetsAny; name++ { // two such sets can pass the bound together
			if random.IntN(3) > 0 && len(e.Sets) < 20 {
				e.Sets = append(e.Sets, string(name))
			}
		}
		return e
	})
}

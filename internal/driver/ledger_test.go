package driver

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mfplint/mfplint"
	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
)

var seeds = flag.Uint64("seeds", 4, "how many modules to make random edits to")

// lintAgain lints as a new process would, except that it goes through the standard library only once.
func (p *Program) lintAgain(texts map[string][]byte) *record.Result {
	result, _ := p.Lint(context.Background(), texts)
	p.units = slices.DeleteFunc(p.units, func(u *unit) bool { return u.meta.Module == nil })
	for _, u := range p.units {
		u.outcome = outcome{}
	}
	return result
}

func describe(r *record.Result) string {
	lines := slices.Concat(r.Errors, r.Notices)
	for _, f := range r.Findings {
		lines = append(lines, fmt.Sprintf("%+v", f))
	}
	return strings.Join(lines, "\n")
}

// A pair lints one module with a cache and without.
type pair struct {
	*module
	cached, cold *Program
	latest       Progress // of the package that has most of the pieces
}

func newPair(t *testing.T, m *module, shared *cache.Cache, checks string, wanted func(string) bool) *pair {
	p := &pair{module: m}
	config := Config{Suite: mfplint.Suite, Checks: mfplint.Suite.Default(), Dir: m.dir, Patterns: []string{"./..."}, Tests: true, Strict: checks == "all", Wanted: wanted}
	err := config.Checks.Set(checks)
	if err == nil {
		p.cold, err = Load(t.Context(), config)
	}
	config.Cache, config.Progress = shared, func(progress Progress) {
		if progress.ID == "m/top" {
			p.latest = progress
		}
	}
	if err == nil {
		p.cached, err = Load(t.Context(), config)
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// compare returns what both runs say.
func (p *pair) compare(t *testing.T, occasion string) string {
	t.Helper()
	got := describe(p.cached.lintAgain(p.texts()))
	want := describe(p.cold.lintAgain(p.texts()))
	if got != want || strings.Contains(got, "internal error") {
		t.Fatalf("now that %s\nthe cache gives\n%s\n\nand a cold run\n%s", occasion, got, want)
	}
	return got
}

// tinyBudget treats the package as if it were very large.
var tinyBudget = budget{atOnce: 500, batch: 300}

func TestCacheNeverChangesAnAnswer(t *testing.T) {
	const edits = 80
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 19))
			m := newModule(t, 6)
			shared := cache.At(t.TempDir())
			// Runs with other checks, or for some files, take turns at the cache.
			isOneOfFew := func(name string) bool { return strings.Contains(name, "f1") }
			pairs := []*pair{
				newPair(t, m, shared, []string{"default", "all"}[seed%2], nil),
				newPair(t, m, shared, []string{"-hazards,-locks,-obligations", "default"}[seed%2], isOneOfFew),
			}
			if seed%4 >= 2 {
				pairs[0].cached.budget = tinyBudget
				pairs[1].cached.budget = tinyBudget
			}
			partial, answers := 0, map[string]bool{}
			for range edits {
				p := pairs[random.IntN(10)/9]
				answers[p.compare(t, m.edit(random))] = true
				if !p.latest.Cached && p.latest.Files < m.files[home{folder: "top"}]/2 {
					partial++
				}
			}
			if partial < edits/5 || len(answers) < edits/5 {
				t.Errorf("that shows little: %d partial runs and %d different answers", partial, len(answers))
			}
		})
	}
}

// With a file for each piece, nothing is done again by luck. Two checkouts take turns.
func TestEachEditReachesWhatDependsOnIt(t *testing.T) {
	t.Parallel()
	shared := cache.At(t.TempDir())
	here := newPair(t, newModule(t, 1), shared, "all", nil)
	there := newPair(t, newModule(t, 1), shared, "all", nil)
	if errors := here.cold.lintAgain(nil).Errors; errors != nil {
		t.Fatalf("the first forms do not compile: %q", errors)
	}
	for i, p := range here.pieces {
		for form := 1; form < len(p.forms); form++ {
			// The remark keeps the package from being found whole in the cache, so that its ledger goes back too.
			there.pieces[i].above = fmt.Sprintf("/* %d */ ", form)
			there.cached.lintAgain(there.texts())
			p.form = form
			here.compare(t, p.name(p.file)+" has\n"+p.forms[form])
			p.form = 0
		}
	}
}

func TestAnEditCostsItsFileAndTheCallersOfAChangedSummary(t *testing.T) {
	t.Parallel()
	shared := cache.At(t.TempDir())
	newPair(t, newModule(t, 1), shared, "default", nil).cached.lintAgain(nil)
	p := newPair(t, newModule(t, 1), shared, "default", nil)
	p.compare(t, "the checkout is another")
	if !p.latest.Cached {
		t.Errorf("another checkout is linted again: %+v", p.latest)
	}
	for _, test := range []struct {
		start            string
		form             int
		files, functions int
	}{
		{"func (s *store) two(", 1, 1, 1},
		{"func init(", 1, 1, 1},
		{"func fetch(", 1, 3, 3},    // and its two callers
		{"func dieLater(", 0, 1, 1}, // only a remark
		{"const floor", 2, 3, 1},    // and step, and divides
	} {
		edited := p.pieces[slices.IndexFunc(p.pieces, func(p *piece) bool { return strings.HasPrefix(p.forms[0], test.start) })]
		edited.form = test.form
		edited.above = "// remark\n"
		p.compare(t, test.start+" has changed")
		if p.latest.Files != test.files || p.latest.Functions != test.functions {
			t.Errorf("%s: got %+v, want %d files and %d functions", test.start, p.latest, test.files, test.functions)
		}
	}
}

func TestFilesHaveTheirPositionsInOrder(t *testing.T) {
	p := newPair(t, newModule(t, 1), nil, "default", nil).cold
	visited := false
	p.Visit = func(pkg *source.Package, _ *interproc.CallGraph) {
		if pkg.Types.Path() != "m/top" || pkg.Files[0].Outline {
			return
		}
		// go/types words a cycle from its first position, which must not depend on which file was parsed first.
		visited = true
		if !slices.IsSortedFunc(pkg.Files, func(a, b *source.File) int { return int(a.Syntax.FileStart - b.Syntax.FileStart) }) {
			t.Error("the positions of the files are not in their order")
		}
	}
	p.lintAgain(nil)
	if !visited {
		t.Error("the package was not visited")
	}
}

package driver

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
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
	p.forgetOutcomes()
	return result
}

// forgetOutcomes leaves only the cache to the next run, and the standard library, which must have been gone through.
func (p *Program) forgetOutcomes() {
	p.units = slices.DeleteFunc(p.units, func(u *unit) bool { return u.meta.Module == nil })
	for _, u := range p.units {
		u.outcome = outcome{}
	}
}

func describe(r *record.Result) string {
	lines := slices.Concat(r.Errors, r.Notices)
	for _, f := range r.Findings {
		lines = append(lines, fmt.Sprintf("%+v", f))
	}
	return strings.Join(append(lines, fmt.Sprint("limits: ", r.Exceeded)), "\n")
}

// isFoundIn reports whether r has the finding that p decides.
func (p *piece) isFoundIn(r *record.Result) bool {
	isDecided := func(f record.Finding) bool { return f.Check+" in "+f.Function == p.decides }
	return slices.ContainsFunc(r.Findings, isDecided)
}

func (m *module) config() Config {
	return Config{
		Suite: mfplint.Suite, Checks: mfplint.Suite.Default(),
		Dir: filepath.Join(m.dir, "m"), Patterns: []string{"./..."}, Tests: true,
	}
}

// A pair lints one module with a cache and without.
type pair struct {
	*module
	cached, cold *Program
	latest       Progress // of the package that has most of the pieces
}

func newPair(t *testing.T, m *module, shared *cache.Cache, checks string, wanted func(string) bool) *pair {
	p := &pair{module: m}
	config := m.config()
	config.Strict = checks == "all"
	config.Wanted = wanted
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
func (p *pair) compare(t *testing.T, occasion string) *record.Result {
	t.Helper()
	result := p.cached.lintAgain(p.texts())
	got := describe(result)
	want := describe(p.cold.lintAgain(p.texts()))
	if got != want || strings.Contains(got, "internal error") {
		t.Fatalf("now that %s\nthe cache gives\n%s\n\nand a cold run\n%s", occasion, got, want)
	}
	return result
}

// tinyRoundSize treats the package as if it were very large.
var tinyRoundSize = roundSize{atOnce: 500, batch: 300}

func TestCacheNeverChangesAnAnswer(t *testing.T) {
	for seed := range *seeds {
		// To save time the two kinds of sibling take turns, so that each meets both selections and both round sizes.
		siblings := []scene{workspace, replacement, replacement, workspace}[seed%4]
		for _, s := range []scene{declarations, implementations, siblings} {
			t.Run(fmt.Sprint(s.name, " seed ", seed), func(t *testing.T) {
				t.Parallel()
				editAtRandom(t, s, seed)
			})
		}
	}
}

func editAtRandom(t *testing.T, s scene, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 19))
	m := newModule(t, s, s.piecesAFile)
	shared := cache.At(t.TempDir())
	// Runs with other checks, or for some files, take turns at the cache.
	isOneOfFew := func(name string) bool { return strings.Contains(name, "f1") }
	pairs := []*pair{
		newPair(t, m, shared, []string{"default", "all"}[seed%2], nil),
		newPair(t, m, shared, []string{"-hazards,-locks,-obligations", "default"}[seed%2], isOneOfFew),
	}
	if seed%4 >= 2 {
		pairs[0].cached.roundSize = tinyRoundSize
		pairs[1].cached.roundSize = tinyRoundSize
	}
	partial, answers := 0, map[string]bool{}
	for range s.edits {
		p := pairs[random.IntN(10)/9]
		answers[describe(p.compare(t, m.edit(random)))] = true
		if !p.latest.Cached && p.latest.Files < m.files[home{folder: "top"}]/2 {
			partial++
		}
	}
	if partial < s.edits/5 || len(answers) < s.edits/5 {
		t.Errorf("that shows little: %d partial runs and %d different answers", partial, len(answers))
	}
	pairs[0].flipEachFinding(t, random)
}

// flipEachFinding edits each piece that decides a finding until that has come and gone, which chance does not ensure.
func (p *pair) flipEachFinding(t *testing.T, random *rand.Rand) {
	t.Helper()
	// A form elsewhere, or a mark of generated code, could hide the finding.
	clear(p.headers)
	for _, edited := range p.pieces {
		edited.form = 0
	}
	for _, i := range random.Perm(len(p.pieces)) {
		edited := p.pieces[i]
		if edited.decides == "" {
			continue
		}
		wasFound := edited.isFoundIn(p.compare(t, "every piece has its first form"))
		for flips, tries := 0, 0; flips < 2; tries++ {
			if tries == 100 {
				t.Fatalf("%s does not come and go; at last %s", edited.decides, edited)
			}
			edited.reform(random)
			result := p.compare(t, edited.String())
			// An error takes away findings whether or not the summaries are right.
			if !edited.isBroken() && edited.isFoundIn(result) != wasFound {
				wasFound = !wasFound
				flips++
			}
		}
		edited.form = 0
	}
}

// With a file for each piece, nothing is done again by luck. Two checkouts take turns.
func TestEachEditReachesWhatDependsOnIt(t *testing.T) {
	t.Parallel()
	for _, s := range []scene{declarations, implementations, workspace, replacement} {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			makeEachEdit(t, s)
		})
	}
}

func makeEachEdit(t *testing.T, s scene) {
	shared := cache.At(t.TempDir())
	here := newPair(t, newModule(t, s, 1), shared, "all", nil)
	there := newPair(t, newModule(t, s, 1), shared, "all", nil)
	if errors := here.cold.lintAgain(nil).Errors; errors != nil {
		t.Fatalf("the first forms do not compile: %q", errors)
	}
	for i, p := range here.pieces {
		for form := 1; form < len(p.forms); form++ {
			// The remark keeps the package from being found whole in the cache, so that its ledger goes back too.
			there.pieces[i].above = fmt.Sprintf("/* %d */ ", form)
			there.cached.lintAgain(there.texts())
			p.form = form
			here.compare(t, p.String())
			p.form = 0
		}
	}
}

func TestAnEditCostsItsFileAndTheCallersOfAChangedSummary(t *testing.T) {
	t.Parallel()
	shared := cache.At(t.TempDir())
	other := newPair(t, newModule(t, declarations, 1), shared, "default", nil)
	other.cached.lintAgain(other.texts())
	p := newPair(t, newModule(t, declarations, 1), shared, "default", nil)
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
	p := newPair(t, newModule(t, declarations, 1), nil, "default", nil).cold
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

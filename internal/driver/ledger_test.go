package driver

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	_ "github.com/mfplint/mfplint" // registers the passes
	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/record"
)

var seeds = flag.Uint64("seeds", 4, "how many modules to make random edits to")

// lintAgain lints as a new process would, except that it goes through the standard library only once.
func (p *Program) lintAgain(texts map[string][]byte) *record.Result {
	result := p.Lint(texts)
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

func TestCacheNeverChangesAnAnswer(t *testing.T) {
	const edits = 150
	shared := cache.At(t.TempDir()) // so each module also starts from the ledgers of another checkout
	for seed := range *seeds {
		random := rand.New(rand.NewPCG(seed, 19))
		m := newModule(t, random)
		partial, answers := 0, map[string]bool{}

		// Runs with other checks, or for one file, take turns at the cache.
		type pair struct{ cached, cold *Program }
		load := func(checks string, wanted func(string) bool) (p pair) {
			config := Config{Dir: m.dir, Patterns: []string{"./..."}, Tests: true, Strict: checks == "all", Wanted: wanted}
			err := config.Checks.Set(checks)
			if err == nil {
				p.cold, err = Load(config)
			}
			config.Cache, config.Progress = shared, func(p Progress) {
				if p.ID == "m/top" && !p.Cached && p.Files < filesOfKind[""]/2 {
					partial++
				}
			}
			if err == nil {
				p.cached, err = Load(config)
			}
			if err != nil {
				t.Fatal(err)
			}
			if seed%4 >= 2 { // as if the package were very large
				p.cached.budget = budget{atOnce: 500, batch: 200}
			}
			return p
		}
		usual := load([]string{"default", "all"}[seed%2], nil)
		others := []pair{load("-hazards,-locks,-obligations", nil), load("all", func(name string) bool { return strings.HasSuffix(name, "f1.go") })}
		if errors := usual.cold.lintAgain(nil).Errors; errors != nil {
			t.Fatalf("the first forms do not compile: %q", errors)
		}
		for i := range edits {
			edit, p := m.edit(random), usual
			if random.IntN(12) == 0 {
				p = others[random.IntN(len(others))]
			}
			got, want := describe(p.cached.lintAgain(m.texts())), describe(p.cold.lintAgain(m.texts()))
			if got != want || strings.Contains(got, "internal error") {
				t.Fatalf("seed %d, edit %d: now that %s\nthe cache gives\n%s\n\nand a cold run\n%s", seed, i, edit, got, want)
			}
			answers[got] = true
		}
		if partial < edits/5 || len(answers) < edits/5 {
			t.Errorf("seed %d shows little: %d partial runs and %d different answers", seed, partial, len(answers))
		}
	}
}

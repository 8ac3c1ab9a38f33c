// Package passtest gives the passes' tests real functions and sample states for the law checkers.
package passtest

import (
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mfplint/mfplint/internal/cache"
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/monotone/laws"
	"github.com/mfplint/mfplint/internal/source"
	"github.com/mfplint/mfplint/internal/valueflow"
	"github.com/mfplint/mfplint/internal/varflow"
)

// Load returns the functions of the packages that match in dir.
func Load(t testing.TB, dir string, patterns ...string) (funcs []*source.Func) {
	t.Helper()
	var mu sync.Mutex
	result, err := driver.Run(driver.Config{Dir: dir, Patterns: patterns, Cache: cache.At(t.TempDir()), Visit: func(pkg *source.Package) {
		mu.Lock()
		defer mu.Unlock()
		for _, file := range pkg.Files {
			funcs = append(funcs, file.Funcs...)
		}
	}})
	if err != nil || result.Errors != nil || funcs == nil {
		t.Fatalf("loading %s: %v %v", patterns, err, result)
	}
	slices.SortStableFunc(funcs, func(a, b *source.Func) int { return strings.Compare(a.Pkg.Types.Path(), b.Pkg.Types.Path()) })
	return funcs
}

// Cases returns the functions of the acceptance cases.
func Cases(t testing.TB) []*source.Func {
	_, file, _, _ := runtime.Caller(0)
	return Load(t, filepath.Join(filepath.Dir(file), "..", "..", "testdata", "cases"), "./...")
}

// CheckDistributive checks the laws, on random sets, for the problems of each graph in the cases.
func CheckDistributive(t *testing.T, problems func(*varflow.Graph) []*monotone.Problem[monotone.Bits]) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, fn := range Cases(t) {
		for _, g := range varflow.Graphs(fn) {
			for _, p := range problems(g) {
				size := 0
				switch l := p.Lattice.(type) {
				case monotone.May:
					size = l.Size
				case monotone.Must:
					size = l.Size
				}
				samples := func(int) (sets []monotone.Bits) {
					for range 4 {
						set := monotone.NewBits(size)
						for range size {
							set.Add(random.IntN(size))
						}
						sets = append(sets, set)
					}
					return sets
				}
				for _, err := range []error{laws.Lattice(p.Lattice, samples(0)), laws.Monotone(p, samples), laws.Distributive(p, samples)} {
					if err != nil {
						t.Errorf("%s: %v", fn.Name, err)
					}
				}
			}
		}
	}
}

// CheckMonotone checks the laws for the problem of each function in the cases,
// on the states that its paths bring to each block. It fails if they all turn
// out distributive too, since then the samples show nothing.
func CheckMonotone[T comparable](t *testing.T, problem func(*valueflow.Func) *monotone.Problem[valueflow.State[T]]) {
	distributive := true
	for _, fn := range Cases(t) {
		for _, f := range valueflow.Watched(fn) {
			p := problem(f)
			paths, _ := monotone.MOP(p, &monotone.Budget{StatesPerNode: 6, Steps: 10_000})
			samples := func(block int) (states []valueflow.State[T]) {
				paths.Replay(block, func(step int, state valueflow.State[T]) {
					if step == 0 || step == p.Steps(block)-1 {
						states = append(states, monotone.Clone(p.Lattice, state))
					}
				}, nil)
				return states
			}
			for _, block := range f.Flow.Order() {
				if err := laws.Lattice(p.Lattice, samples(block)); err != nil {
					t.Errorf("%s: %v", fn.Name, err)
				}
			}
			if err := laws.Monotone(p, samples); err != nil {
				t.Errorf("%s: %v", fn.Name, err)
			}
			distributive = distributive && laws.Distributive(p, samples) == nil
		}
	}
	if distributive {
		t.Error("no sample shows that the framework is not distributive")
	}
}
